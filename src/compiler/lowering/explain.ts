// Gives what the addon found a place in the source and a hint.
import { diagnostic } from "../../diagnostics/catalogue.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { FaultCode, Finding, NoticeCode } from "../../plan/outcome.js";
import type { Range } from "../../syntax/positions.js";
import type { Context } from "../model/context.js";

type Code = FaultCode | NoticeCode;

/** The result keeps hold of the places alone, and not of the graph. */
export function explainer(
  context: Context,
  equation: Range,
  available: string[],
): (finding: Finding<Code>) => Diagnostic {
  const { program, origins, stateName: state, controlName: control } = context;
  const { source, file } = context.report;
  const tables = context.tables.list;
  const usualPlaces: Partial<Record<Code, Range>> = {
    "singular-problem": equation,
    "not-elliptic": equation,
    "not-symmetric": equation,
    "negative-reaction": equation,
    "not-convex-in-state": program.cost,
    "not-convex-in-control": program.cost,
    "negative-sparsity": program.cost,
    "crossed-bounds": program.controls.at(0)?.statement,
    "no-control-unknowns": program.controls.at(0)?.statement,
    "bad-mesh": program.domain,
    "too-many-nodes": program.mesh.at(0) ?? program.domain,
    "too-many-ranks": program.mesh.at(0) ?? program.domain,
    "out-of-memory": program.mesh.at(0) ?? program.domain,
    unsupported: program.solver.at(0),
  };
  return ({ code, detail, origin }) => {
    const at = (code === "outside-samples" ? tables[origin]?.at : origins[origin]) ?? usualPlaces[code];
    return diagnostic(code, { detail, state, control, available }, at && { file, span: source.span(at) });
  };
}
