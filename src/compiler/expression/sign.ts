// What the form of a value shows of its sign.
import type { Graph } from "./graph.js";
import { operandsOf, type Ref } from "./node.js";

/** 1 if it is never negative, −1 if it is never positive, and 0 if that cannot be told. */
export type Sign = -1 | 0 | 1;

/** `ofLeaf` tells what is known of symbols. */
export function signOf(graph: Graph, root: Ref, ofLeaf: (ref: Ref) => Sign = () => 0, known?: Map<Ref, Sign>): Sign {
  const shared = (a: Sign, b: number): Sign => (a === b ? a : 0);
  const combine = (ref: Ref, [a, b, c]: Sign[]): Sign => {
    const node = graph.nodes[ref];
    const operands = operandsOf(node);
    switch (node[0]) {
      case "const":
        return node[1] >= 0 ? 1 : node[1] < 0 ? -1 : 0;
      case "neg":
        return (0 - a) as Sign;
      case "add":
        return shared(a, b);
      case "sub":
        return shared(a, -b);
      case "mul":
      case "div":
        return operands[0] === operands[1] ? 1 : (((a * b) | 0) as Sign);
      case "max":
        return a === 1 || b === 1 ? 1 : shared(a, b);
      case "min":
        return a === -1 || b === -1 ? -1 : shared(a, b);
      case "select":
        return operands[1] === graph.zero ? c : operands[2] === graph.zero ? b : shared(b, c);
      case "pow":
        return shared(a, 1);
      case "total":
      case "final":
      case "jump":
      case "tanh":
        return a;
      default:
        return NEVER_NEGATIVE.has(node[0]) ? 1 : operands.length === 0 ? ofLeaf(ref) : 0;
    }
  };
  return graph.reduce(root, () => undefined, combine, known);
}

// prettier-ignore
const NEVER_NEGATIVE = new Set([
  "exp", "sqrt", "abs", "cosh", "norm", "magnitude", "inside", "size", "lt", "le", "eq", "ne", "and", "or", "not",
]);
