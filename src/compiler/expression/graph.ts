// Every value of a problem, as one graph in which equal terms are one node and constants are folded.
// A node refers to earlier nodes only, so that no pass over the graph needs recursion.
import type { BinaryOp, UnaryOp } from "../../plan/values.js";
import { foldBinary, foldUnary } from "./fold.js";
import { degreeOf, operandsOf, usesOf, withOperands, type Node, type Ref } from "./node.js";

const COMMUTATIVE = new Set<BinaryOp>(["add", "mul", "min", "max", "eq", "ne", "and", "or"]);
/** About as many as a Map can hold. */
const MOST_NODES = 2 ** 24;
const LARGEST_UNROLLED_POWER = 16;

export class GraphTooLarge extends Error {}

export class Graph {
  readonly nodes: Node[] = [];
  private readonly usesAt: number[] = [];
  private readonly sizeAt: number[] = [];
  private readonly degreeAt: number[] = [];
  private readonly known = new Map<Node[0], Map<number | string, Ref>>();
  readonly zero: Ref;
  readonly one: Ref;

  constructor(private readonly mostNodes = Infinity) {
    this.zero = this.constant(0);
    this.one = this.constant(1);
  }

  /** `uses` and `degree` are those of a leaf. */
  node(node: Node, uses = 0, degree = 0): Ref {
    const [table, key] = this.slotOf(node);
    const known = table.get(key);
    if (known !== undefined) return known;
    if (this.nodes.length >= Math.min(this.mostNodes, MOST_NODES)) throw new GraphTooLarge();
    const operands = operandsOf(node);
    let size = 1;
    for (const operand of operands) {
      uses |= this.usesAt[operand];
      size += this.sizeAt[operand];
    }
    this.usesAt.push(usesOf(node, uses));
    this.sizeAt.push(size);
    this.degreeAt.push(
      operands.length === 0
        ? degree
        : degreeOf(
            node,
            operands.map((ref) => this.degreeAt[ref]),
          ),
    );
    table.set(key, this.nodes.length);
    return this.nodes.push(node) - 1;
  }

  uses(ref: Ref): number {
    return this.usesAt[ref];
  }

  /** As a polynomial in the unknowns; infinite if it is none. */
  degree(ref: Ref): number {
    return this.degreeAt[ref];
  }

  /** The operations that the value would have if nothing were shared. */
  size(ref: Ref): number {
    return this.sizeAt[ref];
  }

  /** The node with other operands, folded anew. */
  rebuilt(ref: Ref, operands: Ref[]): Ref {
    const node = this.nodes[ref];
    const [a, b, c] = operands;
    if (node[0] === "select") return this.select(a, b, c);
    if (operands.length === 2) return this.binary(node[0] as BinaryOp, a, b);
    if (node[0] === "norm" || node[0] === "total" || node[0] === "final" || node[0] === "jump" || node.length > 2) {
      return this.node(withOperands(node, operands));
    }
    return this.unary(node[0] as UnaryOp, a);
  }

  /** Gives each node below `root` a result from those of its operands, unless `known` has one or `leaf` gives one. */
  reduce<T>(
    root: Ref,
    leaf: (ref: Ref) => T | undefined,
    combine: (ref: Ref, operands: T[]) => T,
    known = new Map<Ref, T>(),
  ): T {
    for (const pending = [root]; pending.length > 0;) {
      const ref = pending[pending.length - 1];
      const result = known.get(ref) ?? leaf(ref);
      const operands = result === undefined ? operandsOf(this.nodes[ref]) : [];
      const missing = operands.filter((operand) => !known.has(operand));
      if (missing.length > 0) pending.push(...missing);
      else
        known.set(
          pending.pop() as Ref,
          result ??
            combine(
              ref,
              operands.map((operand) => known.get(operand) as T),
            ),
        );
    }
    return known.get(root) as T;
  }

  /** Replaces each node that has any of `uses`, and for which `replacement` gives another. */
  substitute(
    root: Ref,
    uses: number,
    replacement: (node: Node, ref: Ref) => Ref | undefined,
    known?: Map<Ref, Ref>,
  ): Ref {
    return this.reduce<Ref>(
      root,
      (ref) => (this.uses(ref) & uses ? replacement(this.nodes[ref], ref) : ref),
      (ref, operands) => (operands.length === 0 ? ref : this.rebuilt(ref, operands)),
      known,
    );
  }

  /** The nodes below `root`, itself included, that have any of `uses`. */
  within(root: Ref, uses: number): Ref[] {
    const found: Ref[] = [];
    this.reduce(
      root,
      (ref) => (this.uses(ref) & uses ? undefined : 0),
      (ref) => found.push(ref),
    );
    return found;
  }

  /** In pairs, which keeps a long sum shallow. */
  sum(terms: Ref[]): Ref {
    if (terms.length <= 1) return terms[0] ?? this.zero;
    const half = terms.length >> 1;
    return this.binary("add", this.sum(terms.slice(0, half)), this.sum(terms.slice(half)));
  }

  dot(a: Ref[], b: Ref[]): Ref {
    return this.sum(a.map((entry, i) => this.binary("mul", entry, b[i])));
  }

  constant(value: number): Ref {
    return this.node(["const", value === 0 ? 0 : value]);
  }

  /** The value, if it is a constant. */
  number(ref: Ref): number | undefined {
    const node = this.nodes[ref];
    return node[0] === "const" ? node[1] : undefined;
  }

  unary(op: UnaryOp, a: Ref): Ref {
    const node = this.nodes[a];
    if (node[0] === "const") return this.constant(foldUnary(op, node[1]));
    return op === "neg" && node[0] === "neg" ? node[1] : this.node([op, a]);
  }

  binary(op: BinaryOp, a: Ref, b: Ref): Ref {
    const [x, y] = [this.number(a), this.number(b)];
    if (x !== undefined && y !== undefined) return this.constant(foldBinary(op, x, y));
    return this.simplified(op, a, b) ?? this.node(COMMUTATIVE.has(op) && a > b ? [op, b, a] : [op, a, b]);
  }

  select(condition: Ref, then: Ref, otherwise: Ref): Ref {
    const known = this.number(condition);
    if (known !== undefined) return Number.isNaN(known) ? condition : known !== 0 ? then : otherwise;
    return then === otherwise ? then : this.node(["select", condition, then, otherwise]);
  }

  /** a × times / over, merged with a constant factor that `a` has already. This may round differently. */
  scale(a: Ref, times: number, over = 1): Ref {
    const [factor, rest] = this.factored(a);
    return this.binary("mul", this.constant((factor * times) / over), rest);
  }

  /** As a constant and what it multiplies. */
  factored(a: Ref): [number, Ref] {
    const node = this.nodes[a];
    if (node[0] === "const") return [node[1], this.one];
    if (node[0] === "neg") {
      const [factor, rest] = this.factored(node[1]);
      return [-factor, rest];
    }
    if (node[0] === "mul") {
      const [left, right] = [this.number(node[1]), this.number(node[2])];
      if (left !== undefined) return [left, node[2]];
      if (right !== undefined) return [right, node[1]];
    }
    return [1, a];
  }

  /** Most nodes have a key that is a number, which is several times faster than text. */
  private slotOf(node: Node): [Map<number | string, Ref>, number | string] {
    const [op, a = 0, b] = node;
    let table = this.known.get(op);
    if (!table) this.known.set(op, (table = new Map<number | string, Ref>()));
    return [table, node.length > 3 ? node.join() : b === undefined ? a : a + (b + 1) * MOST_NODES];
  }

  private simplified(op: BinaryOp, a: Ref, b: Ref): Ref | undefined {
    const { zero, one } = this;
    switch (op) {
      case "add":
        if (a === zero || b === zero) return a === zero ? b : a;
        return this.isNegation(a, b) || this.isNegation(b, a) ? zero : undefined;
      case "sub":
        return b === zero ? a : a === zero ? this.unary("neg", b) : a === b ? zero : undefined;
      case "mul":
        if (a === zero || b === zero) return zero;
        if (a === one || b === one) return a === one ? b : a;
        if (this.number(a) === -1) return this.unary("neg", b);
        return this.number(b) === -1 ? this.unary("neg", a) : undefined;
      case "div":
        return a === zero || b === one ? a : this.number(b) === -1 ? this.unary("neg", a) : undefined;
      case "pow":
        return this.power(a, this.number(b) ?? NaN);
      default:
        return undefined;
    }
  }

  private isNegation(a: Ref, b: Ref): boolean {
    const node = this.nodes[a];
    return node[0] === "neg" && node[1] === b;
  }

  private power(base: Ref, exponent: number): Ref | undefined {
    if (exponent === 0.5) return this.unary("sqrt", base);
    if (!Number.isInteger(exponent) || Math.abs(exponent) > LARGEST_UNROLLED_POWER) return undefined;
    let result = this.one;
    for (const bit of Math.abs(exponent).toString(2)) {
      result = this.binary("mul", result, result);
      if (bit === "1") result = this.binary("mul", result, base);
    }
    return exponent < 0 ? this.binary("div", this.one, result) : result;
  }
}
