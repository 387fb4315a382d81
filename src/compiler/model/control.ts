// The bounds of a control.
import type { Range } from "../../syntax/positions.js";
import { Uses, type Ref } from "../expression/node.js";
import type { Control } from "../symbols/program.js";
import { shown, type Context } from "./context.js";
import type { Expressions } from "./expressions.js";
import { asField } from "./shapes.js";
import { SITES } from "./site.js";

export type Bounds = Record<"lower" | "upper", { value: Ref; at: Range }>;

export function evaluateBounds(evaluator: Expressions, { name, uniform, steady, statement }: Control): Bounds {
  const context: Context = evaluator.context;
  const { graph, report } = context;
  const at = statement.bounds ?? statement;
  if (!statement.bounds) {
    return { lower: { value: graph.constant(-Infinity), at }, upper: { value: graph.constant(Infinity), at } };
  }

  const { bounds } = statement;
  const isPlace =
    bounds.kind === "text" || (bounds.kind === "name" && context.program.declarations.get(bounds.name)?.kind !== "let");
  if (isPlace)
    context.mismatch(
      at,
      "bounds such as [0, 1]",
      `a place comes after on: control ${name.text} on ${context.brief(at)}`,
    );
  const value = evaluator.value(bounds, SITES.bound);
  if (value.kind === "list" && value.uses & ((uniform ? Uses.position : 0) | (steady ? Uses.time : 0))) {
    context.mismatch(
      at,
      "bounds that vary no more than the control",
      `${name.text} is ${uniform && value.uses & Uses.position ? "uniform" : "steady"}`,
    );
  }
  if (value.kind !== "list" || value.items.length !== 2) {
    context.mismatch(at, "two bounds in square brackets", "write [lower, upper], with -inf or inf for no bound");
  }
  const [lower, upper] = value.items.map((item) => asField(context, item));
  const [low, high] = [lower, upper].map(({ ref }) => graph.number(ref));
  if (Number.isNaN(low) || Number.isNaN(high)) report.add("not-finite", { detail: "a bound is not a number" }, at);
  else if (low === Infinity || high === -Infinity) {
    report.add(
      "crossed-bounds",
      { detail: "no control lies above a lower bound of inf, or below an upper bound of -inf" },
      at,
    );
  } else if (low !== undefined && high !== undefined && low > high && !differByRounding(low, high)) {
    const show = shown(low) === shown(high) ? String : shown;
    report.add("crossed-bounds", { detail: `the lower bound ${show(low)} is above the upper bound ${show(high)}` }, at);
  }
  return {
    lower: { value: lower.ref, at: lower.at },
    upper: { value: upper.ref, at: upper.at },
  };
}

/** As 0.1 + 0.2 and 0.3 do. The addon makes such bounds meet. */
function differByRounding(a: number, b: number): boolean {
  return Math.abs(a - b) <= 4 * Number.EPSILON * Math.abs(a + b);
}
