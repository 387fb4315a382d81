// Whether a model is linear, quadratic or convex, as far as its form shows.
import { operandsOf, Uses, type Ref } from "../expression/node.js";
import { signOf, type Sign } from "../expression/sign.js";
import type { Model } from "../model/model.js";

/** Bits: a value with both is affine. */
const [CONVEX, CONCAVE, AFFINE] = [1, 2, 3];

export function hasLinearEquation({ context, equation, dirichlet, fluxes, initial }: Model): boolean {
  const values = [
    ...equation.flux,
    ...[equation, ...dirichlet, ...fluxes].map(({ value }) => value),
    initial?.value ?? context.graph.zero,
  ];
  return values.every((value) => context.graph.degree(value) <= 1);
}

/** Whether the equation and the constraints are linear, and the cost is quadratic but for its L1 terms. */
export function isQuadratic(model: Model): boolean {
  const { graph } = model.context;
  return (
    hasLinearEquation(model) &&
    model.constraints.every(({ limits }) => limits.every(({ value }) => graph.degree(value) <= 1)) &&
    model.cost.terms.every(({ core, factor }) => factor === 0 || graph.degree(core) <= 2)
  );
}

export function isConvex(model: Model): boolean {
  const { cost, constraints } = model;
  const shapeOf = shapes(model);
  return (
    hasLinearEquation(model) &&
    cost.terms.every(
      ({ core, factor }) => factor === 0 || shapeOf(core) & (cost.sign * factor > 0 ? CONVEX : CONCAVE),
    ) &&
    constraints.every(({ limits, equality }) =>
      limits.every(({ value }) => (equality ? shapeOf(value) === AFFINE : shapeOf(value) & CONVEX)),
    )
  );
}

/** The rules of disciplined convex programming. */
function shapes({ context, time }: Model): (root: Ref) => number {
  const { graph } = context;
  const [knownShapes, knownSigns] = [new Map<Ref, number>(), new Map<Ref, Sign>()];
  const integrandOf = (ref: Ref) => {
    const node = graph.nodes[ref];
    return node[0] === "number" ? context.number(node[1]).integrand : undefined;
  };
  const ofLeaf = (leaf: Ref): Sign => {
    const integrand = integrandOf(leaf);
    if (integrand !== undefined) return sign(integrand);
    return graph.nodes[leaf][0] === "time" && time && time.times[0] >= 0 ? 1 : 0;
  };
  const sign = (root: Ref): Sign => signOf(graph, root, ofLeaf, knownSigns);
  const times = (shape: number, by: Sign) =>
    shape === AFFINE || by > 0 ? shape : by < 0 && shape !== 0 ? AFFINE - shape : 0;
  const combine = (ref: Ref, [a, b, c]: number[]): number => {
    const node = graph.nodes[ref];
    const [x, y] = operandsOf(node);
    switch (node[0]) {
      case "number":
        return shapeOf(integrandOf(ref) ?? ref);
      case "magnitude":
        return CONVEX;
      case "total":
      case "final":
        return a;
      case "neg":
        return times(a, -1);
      case "add":
        return a & b;
      case "sub":
        return a & times(b, -1);
      case "mul":
        if (x === y) return a === AFFINE || times(a, sign(x)) === CONVEX ? CONVEX : 0;
        return graph.degree(x) === 0 ? times(b, sign(x)) : graph.degree(y) === 0 ? times(a, sign(y)) : 0;
      case "div":
        return graph.degree(y) === 0 ? times(a, sign(y)) : 0;
      case "select":
        return graph.degree(x) === 0 ? b & c : 0;
      case "max":
        return a & b & CONVEX;
      case "min":
        return a & b & CONCAVE;
      case "exp":
        return a & CONVEX;
      case "log":
      case "sqrt":
        return a & CONCAVE;
      case "abs":
      case "cosh":
        return a === AFFINE ? CONVEX : 0;
      case "norm":
        return graph.degree(x) <= 2 ? CONVEX : 0;
      default:
        return 0;
    }
  };
  const shapeOf = (root: Ref): number =>
    graph.reduce(
      root,
      (ref) => (graph.degree(ref) <= 1 && !(graph.uses(ref) & Uses.kink) ? AFFINE : undefined),
      combine,
      knownShapes,
    );
  return shapeOf;
}
