// Refuses a value that depends on something which its place does not allow.
import type { Expression } from "../../../grammar/tree.js";
import { OPERATORS, UNKNOWN, Uses } from "../expression/node.js";
import { isCoordinateInData } from "../symbols/coordinate-slip.js";
import type { Context } from "./context.js";
import type { Site } from "./site.js";

const DERIVATIVES = [
  [Uses.flux, "flux"],
  [Uses.divergence, "div"],
  [Uses.rate, "dt"],
  [Uses.delta, "delta"],
  [Uses.gradient, "grad"],
] as const;

export function checkUses(context: Context, uses: number, at: Expression, site: Site): void {
  const forbidden = uses & site.forbids;
  if (forbidden === 0) return;
  const { report, stateName: state, controlName: control } = context;
  const text = context.brief(at);
  const declared = at.kind === "name" ? context.program.declarations.get(at.name)?.kind : undefined;
  if (forbidden & (OPERATORS | Uses.gradient)) {
    const name = at.kind === "call" ? at.callee.name : (DERIVATIVES.find(([bit]) => forbidden & bit)?.[1] ?? text);
    const within = !(site.forbids & Uses.flux)
      ? "condition"
      : !(site.forbids & Uses.divergence)
        ? "equation"
        : undefined;
    report.refuse("misplaced-derivative", { name, site: site.name, within, state }, at);
  }
  if (forbidden & UNKNOWN) {
    const isCoordinate = at.kind === "name" && isCoordinateInData(context, at.name, at);
    const kind = forbidden & Uses.state ? "state" : "control";
    const name = declared === kind ? text : kind === "state" ? state : control;
    report.refuse("unknown-in-data", { name, kind, site: site.name, isCoordinate }, at);
  }
  if (site.forbids & Uses.position) report.refuse("not-constant", { text, site: site.name }, at);
  if (forbidden & Uses.jump) report.refuse("jump-in-unknown", { text }, at);
  if (forbidden & Uses.kink) report.refuse("unsupported-norm1", { control }, at);
  if (forbidden & Uses.number)
    report.refuse("misplaced-integral", { name: at.kind === "call" ? at.callee.name : text, site: site.name }, at);
  const on =
    forbidden & Uses.response
      ? "response"
      : forbidden & Uses.input
        ? "input"
        : forbidden & Uses.boundaryPart
          ? "boundary part"
          : "time";
  report.refuse("misplaced-dependence", { text, on, site: site.name }, at);
}
