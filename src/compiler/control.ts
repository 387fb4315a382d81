// The control statement.
import type { AssemblyPlan, PartRef } from "../plan/assembly-plan.js";
import { nodesOf, type ControlStatement } from "../syntax/tree.js";
import { asField } from "./algebra.js";
import type { Context } from "./context.js";
import type { Evaluator } from "./evaluate.js";
import { shown } from "./integrals.js";
import { SITES } from "./site.js";

export function resolveControlPart({ context, parts }: Evaluator, { name, part }: ControlStatement): PartRef {
  if (!part) return parts.domain;
  const isInCondition = context.program.relations.some(
    ({ left, right, part }) =>
      part && [left, right ?? left].flatMap(nodesOf).some((node) => node.kind === "name" && node.name === name.name),
  );
  return parts.resolve(part, { prefer: isInCondition ? "facets" : "cells" });
}

export function lowerBounds(
  evaluator: Evaluator,
  statement: ControlStatement,
): Pick<AssemblyPlan["control"], "lower" | "upper"> {
  const context: Context = evaluator.context;
  const { graph, report } = context;
  const at = statement.bounds ?? statement;
  const origin = context.origin(at);
  if (!statement.bounds) {
    return { lower: { value: graph.constant(-Infinity), origin }, upper: { value: graph.constant(Infinity), origin } };
  }

  const { bounds } = statement;
  const isPlace =
    bounds.kind === "text" || (bounds.kind === "name" && context.program.declarations.get(bounds.name)?.kind !== "let");
  if (isPlace)
    context.mismatch(
      at,
      "bounds such as [0, 1]",
      `a place comes after on: control ${statement.name.text} on ${context.brief(at)}`,
    );
  const value = evaluator.value(bounds, SITES.bound);
  if (value.kind !== "list" || value.items.length !== 2) {
    context.mismatch(at, "two bounds in square brackets", "write [lower, upper], with -inf or inf for no bound");
  }
  const [lower, upper] = value.items.map((item) => asField(context, item, item.at));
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
    lower: { value: lower.ref, origin: context.origin(lower.at) },
    upper: { value: upper.ref, origin: context.origin(upper.at) },
  };
}

/** As 0.1 + 0.2 and 0.3 do. The addon makes such bounds meet. */
function differByRounding(a: number, b: number): boolean {
  return Math.abs(a - b) <= 4 * Number.EPSILON * Math.abs(a + b);
}
