// Where each table is evaluated, and at what.
import type { PartRef } from "../../plan/values.js";
import type { Graph } from "../expression/graph.js";
import { operandsOf, OPERATORS, Uses, type Ref } from "../expression/node.js";
import type { Model } from "../model/model.js";

export interface CurveUse {
  curve: number;
  /** NaN where the table has no effect, as in the branch for another material. */
  argument: Ref;
  part: PartRef;
}

export function curveUses({ context, parts, equation, dirichlet, fluxes, cost, constraints }: Model): CurveUse[] {
  const { graph } = context;
  if (context.curves.list.length === 0) return [];
  const places: { value: Ref; part: PartRef }[] = [
    ...[equation, ...dirichlet, ...fluxes],
    ...[...equation.flux, ...cost.terms.map(({ core }) => core)].map((value) => ({ value, part: parts.domain })),
    ...constraints.flatMap(({ limits }) =>
      limits.flatMap(({ value, nodes }) => (nodes?.isFinal ? [] : { value, part: nodes?.part ?? parts.domain })),
    ),
    ...context.numbers.list.flatMap(({ request: { rule, where, integrand } }) =>
      rule === "quadrature" ? { value: integrand, part: where } : [],
    ),
  ];
  const found = new Map<string, CurveUse>();
  for (const { value, part } of places) {
    for (const [ref, matters] of whereEachMatters(graph, value)) {
      const node = graph.nodes[ref];
      if (node[0] !== "curve" || matters === graph.zero) continue;
      const argument = graph.select(matters, node[1], graph.constant(NaN));
      found.set(`${node[2]} ${argument} ${part}`, { curve: node[2], argument, part });
    }
  }
  return [...found.values()];
}

/** For each node above a table, the condition on data under which it counts towards the root. */
function whereEachMatters(graph: Graph, root: Ref): Map<Ref, Ref> {
  const { zero, one } = graph;
  const conditions = new Map([[root, one]]);
  const isData = (ref: Ref) =>
    graph.degree(ref) === 0 && !(graph.uses(ref) & (Uses.curve | Uses.number | Uses.whole | OPERATORS));
  for (const ref of graph.within(root, Uses.curve).sort((a, b) => b - a)) {
    const [op] = graph.nodes[ref];
    const operands = operandsOf(graph.nodes[ref]);
    const outer = conditions.get(ref) ?? one;
    operands.forEach((operand, i) => {
      if (!(graph.uses(operand) & Uses.curve)) return;
      const gate = op === "mul" ? operands[1 - i] : op === "select" && i > 0 ? operands[0] : one;
      const isAtPoint = op === "mul" && graph.uses(gate) & Uses.delta;
      const own = isAtPoint
        ? zero
        : isData(gate)
          ? graph.binary(op === "select" && i === 2 ? "eq" : "ne", gate, zero)
          : one;
      const [here, elsewhere] = [graph.select(outer, own, zero), conditions.get(operand) ?? zero];
      conditions.set(operand, graph.select(elsewhere, one, here));
    });
  }
  return conditions;
}
