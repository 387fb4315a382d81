// Every value of a problem, as one graph in which equal terms are one node and constants are folded.
// A node refers to earlier nodes only, so that no pass over the graph needs recursion.
import type { BinaryOp, Instruction, UnaryOp } from "../plan/assembly-plan.js";
import { foldBinary, foldUnary } from "./fold.js";

export type Ref = number;

/** What a value depends on, as bits. */
export const Uses = { position: 1, input: 2, response: 4, boundaryPart: 8, solution: 16 } as const;

const COMMUTATIVE = new Set<BinaryOp>(["add", "mul", "min", "max", "eq", "ne", "and", "or"]);
const LARGEST_UNROLLED_POWER = 16;

/** In the graph a response holds its argument; the plan numbers the responses instead. */
export function operandsOf(node: Instruction): Ref[] {
  const op = node[0];
  return op === "const" || op === "x" || op === "inside" || op === "input" || op === "table"
    ? []
    : (node.slice(1) as Ref[]);
}

export class Graph {
  readonly nodes: Instruction[] = [];
  private readonly usesOf: number[] = [];
  private readonly sizeOf: number[] = [];
  private readonly known = new Map<string, Ref>();
  readonly zero = this.constant(0);
  readonly one = this.constant(1);

  node(node: Instruction, uses = 0): Ref {
    const key = node.length === 3 ? `${node[0]},${node[1]},${node[2]}` : node.join();
    const known = this.known.get(key);
    if (known !== undefined) return known;
    let size = 1;
    for (const operand of operandsOf(node)) {
      uses |= this.usesOf[operand];
      size += this.sizeOf[operand];
    }
    this.usesOf.push(uses);
    this.sizeOf.push(size);
    this.known.set(key, this.nodes.length);
    return this.nodes.push(node) - 1;
  }

  uses(ref: Ref): number {
    return this.usesOf[ref];
  }

  /** The operations that the value would have if nothing were shared. */
  size(ref: Ref): number {
    return this.sizeOf[ref];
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

  private factored(a: Ref): [number, Ref] {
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
