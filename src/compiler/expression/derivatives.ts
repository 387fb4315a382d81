// Symbolic derivatives, by the unknowns and along the axes.
import type { Graph } from "./graph.js";
import { operandsOf, OPERATORS, UNKNOWN, Uses, type Ref } from "./node.js";
import { tangentOf } from "./rules.js";
import type { Sign } from "./sign.js";

/** By the leaf that each is taken by. None is zero. */
export type Partials = ReadonlyMap<Ref, Ref>;

/** One that counts only where a condition holds has that too. */
type Summand = [value: Ref, negative: boolean, condition?: Ref];

const LONG_CHAIN = 8;

const NONE: Partials = new Map();

export class Derivatives {
  private readonly known = new Map<Ref, Partials>();
  private readonly signs = new Map<Ref, Sign>();

  constructor(private readonly graph: Graph) {}

  /** By every leaf that is an unknown, or an operator such as div. */
  partials(root: Ref): Partials {
    const { graph, known } = this;
    for (const pending = [root]; pending.length > 0;) {
      const ref = pending[pending.length - 1];
      const isDone = known.has(ref) || !(graph.uses(ref) & (UNKNOWN | OPERATORS));
      const summands = isDone ? undefined : (this.summandsOf(ref) ?? this.branchesOf(ref));
      const operands = isDone ? [] : (summands?.map(([operand]) => operand) ?? operandsOf(graph.nodes[ref]));
      const waiting = pending.length;
      for (const operand of operands) {
        if (!known.has(operand) && graph.uses(operand) & (UNKNOWN | OPERATORS)) pending.push(operand);
      }
      if (pending.length > waiting) continue;
      if (!isDone) known.set(ref, summands ? this.ofSum(summands) : this.ofNode(ref, operands));
      pending.pop();
    }
    return known.get(root) ?? NONE;
  }

  by(root: Ref, leaf: Ref): Ref {
    return this.partials(root).get(leaf) ?? this.graph.zero;
  }

  /** The derivative along an axis within a cell, where gradients and measured data count as constant. */
  along(root: Ref, axis: number): Ref {
    const { graph } = this;
    const ofLeaf = (ref: Ref) => {
      const node = graph.nodes[ref];
      const uses = graph.uses(ref);
      if (!(uses & Uses.position)) return graph.zero;
      if (node[0] === "x") return node[1] === axis ? graph.one : graph.zero;
      if (node[0] !== "field" && node[0] !== "input" && node[0] !== "response") return undefined;
      return node[2] ? graph.zero : graph.node([node[0], node[1], axis + 1], uses | Uses.gradient, graph.degree(ref));
    };
    return graph.reduce(root, ofLeaf, (ref, tangents) => tangentOf(graph, ref, tangents, this.signs));
  }

  /** A long sum is taken at once, since each partial sum would otherwise copy the partials of the one before. */
  private summandsOf(root: Ref): Summand[] | undefined {
    const { graph } = this;
    const summands: Summand[] = [];
    let [ref, negative] = [root, false];
    for (
      let node = graph.nodes[ref];
      (node[0] === "add" || node[0] === "sub") && !this.known.has(ref);
      node = graph.nodes[ref]
    ) {
      const sides: Summand[] = [
        [node[1], negative],
        [node[2], negative !== (node[0] === "sub")],
      ];
      if (graph.size(node[1]) < graph.size(node[2])) sides.reverse();
      [ref, negative] = sides[0];
      summands.push(sides[1]);
    }
    return summands.length > 0 ? [[ref, negative], ...summands.reverse()] : undefined;
  }

  /** Likewise a long chain of else if, as the sum of its branches, each where it is taken. */
  private branchesOf(root: Ref): Summand[] | undefined {
    const { graph } = this;
    const links: [condition: Ref, then: Ref][] = [];
    let ref = root;
    for (let node = graph.nodes[ref]; node[0] === "select" && !this.known.has(ref); node = graph.nodes[ref]) {
      links.push([node[1], node[2]]);
      ref = node[3];
    }
    if (links.length < LONG_CHAIN) return undefined;
    let reached = graph.one;
    const branches = links.map(([condition, then]): Summand => {
      const taken = graph.select(reached, condition, graph.zero);
      reached = graph.select(reached, graph.unary("not", condition), graph.zero);
      return [then, false, taken];
    });
    return [...branches, [ref, false, reached]];
  }

  private ofSum(summands: Summand[]): Partials {
    const { graph } = this;
    const sums = new Map<Ref, Ref>();
    for (const [summand, negative, condition = graph.one] of summands) {
      for (const [leaf, partial] of this.known.get(summand) ?? NONE) {
        const sum = graph.binary(
          negative ? "sub" : "add",
          sums.get(leaf) ?? graph.zero,
          graph.select(condition, partial, graph.zero),
        );
        if (sum === graph.zero) sums.delete(leaf);
        else sums.set(leaf, sum);
      }
    }
    return sums;
  }

  private ofNode(ref: Ref, operands: Ref[]): Partials {
    const { graph } = this;
    if (operands.length === 0) return new Map([[ref, graph.one]]);
    const inner = operands.map((operand) => this.known.get(operand) ?? NONE);
    const partials = new Map<Ref, Ref>();
    for (const leaf of new Set(inner.flatMap((each) => [...each.keys()]))) {
      const partial = tangentOf(
        graph,
        ref,
        inner.map((each) => each.get(leaf) ?? graph.zero),
        this.signs,
      );
      if (partial !== graph.zero) partials.set(leaf, partial);
    }
    return partials;
  }
}
