// Terms that cancel only once they are multiplied out, as in (y + 1)^2 - y^2.
import type { Derivatives } from "./derivatives.js";
import type { Graph } from "./graph.js";
import { operandsOf, OPERATORS, UNKNOWN, Uses, type Ref } from "./node.js";

const VARIABLE = UNKNOWN | OPERATORS;

/** A value whose second derivatives fold to zero, in a form that shows it to be affine. Any other is left as it is. */
export function withoutCancelled(graph: Graph, derivatives: Derivatives, root: Ref): Ref {
  if (graph.degree(root) > 2 || graph.uses(root) & Uses.whole) return root;
  const isLeaf = (ref: Ref) => operandsOf(graph.nodes[ref]).length === 0;
  const slopes = [...derivatives.partials(root)];
  const isPlain = graph.degree(root) <= 1 && graph.within(root, VARIABLE).filter(isLeaf).length === slopes.length;
  if (isPlain || slopes.some(([, slope]) => derivatives.partials(slope).size > 0)) return root;
  const known = new Map<Ref, Ref>();
  const atZero = (value: Ref) =>
    graph.substitute(value, VARIABLE, (_, ref) => (isLeaf(ref) ? graph.zero : undefined), known);
  return graph.sum([atZero(root), ...slopes.map(([leaf, slope]) => graph.binary("mul", atZero(slope), leaf))]);
}
