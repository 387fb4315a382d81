// Where flux conditions overlap, the later one wins.
import type { Ref } from "../expression/node.js";
import type { Rest } from "../model/equation.js";
import type { Model } from "../model/model.js";

/** Each condition, switched off on those that follow it. `overridden` is 1 there. */
export function fluxesInForce({ context, parts, fluxes }: Model): (Rest & { written: Ref; overridden: Ref })[] {
  const { graph } = context;
  let later = graph.zero;
  const laterSides = new Set<number | undefined>();
  const inForce = fluxes.toReversed().map((condition) => {
    const sides = parts.sidesOf(condition.part);
    const isApart = !laterSides.has(undefined) && sides.every((side) => side !== undefined && !laterSides.has(side));
    const overridden = isApart ? graph.zero : later;
    const inside = parts.list[condition.part].select === "all" ? graph.one : parts.inside(condition.part);
    if (later !== graph.one)
      later = later === graph.zero || inside === graph.one ? inside : graph.binary("or", later, inside);
    for (const side of sides) laterSides.add(side);
    return {
      ...condition,
      value: graph.select(overridden, graph.zero, condition.value),
      written: condition.value,
      overridden,
    };
  });
  return inForce;
}
