// The nodes of the graph: the plan's instructions, and the symbols that lowering replaces.
import type { Instruction } from "../../plan/values.js";

export type Ref = number;

export type Node =
  | Exclude<Instruction, ["state"] | ["control"] | ["response", ...unknown[]]>
  /** With its argument and a derivative. The plan numbers the responses instead. */
  | ["response", Ref, number]
  /** A uniform control, by its index. */
  | ["uniform", number]
  /** An integral or the like, by its index among the model's numbers. */
  | ["number", number]
  /** div, by its index among the model's divergences, and delta, by its set of points. */
  | ["divergence" | "delta", number]
  /** flux(y) and dt(y). */
  | ["flux" | "rate"]
  /** The square root of a number that is a squared norm; and the integral over time, and the value at its end. */
  | ["norm" | "total" | "final", Ref]
  /** The same as its operand, which jumps as an unknown changes. */
  | ["jump", Ref];

/** What a value depends on, as bits. */
export const Uses = {
  position: 1,
  input: 2,
  response: 4,
  boundaryPart: 8,
  state: 16,
  control: 32,
  gradient: 64,
  number: 128,
  /** The coordinate t. */
  time: 256,
  /** Anything that differs from step to step. */
  instant: 512,
  /** total or final. */
  whole: 1024,
  divergence: 2048,
  flux: 4096,
  rate: 8192,
  delta: 16384,
  jump: 32768,
  norm: 65536,
  kink: 131072,
  curve: 262144,
} as const;

export const UNKNOWN = Uses.state | Uses.control;
/** What only the equation or a condition may hold. */
export const OPERATORS = Uses.divergence | Uses.flux | Uses.rate | Uses.delta;

// prettier-ignore
const LEAVES = new Set<Node[0]>([
  "const", "x", "inside", "input", "table", "field", "magnitude", "scalar", "column", "time", "size", "normal",
  "uniform", "number", "divergence", "delta", "flux", "rate",
]);

/** In these, the numbers after the first are no operands. */
const hasDetails = ([op]: Node) => op === "response" || op === "curve" || op === "table-at";

export function operandsOf(node: Node): Ref[] {
  return LEAVES.has(node[0]) ? [] : (node.slice(1, hasDetails(node) ? 2 : undefined) as Ref[]);
}

export function withOperands(node: Node, operands: Ref[]): Node {
  return [node[0], ...operands, ...node.slice(1 + operands.length)] as Node;
}

/** `inherited` is what its operands use. */
export function usesOf([op]: Node, inherited: number): number {
  if (op === "total" || op === "final") return (inherited & ~(Uses.instant | Uses.time)) | Uses.whole;
  if (op === "response") return inherited | Uses.response | Uses.position;
  if (op === "table-at") return inherited | Uses.position;
  return inherited | (op === "jump" ? Uses.jump : op === "norm" ? Uses.norm : op === "curve" ? Uses.curve : 0);
}

const LINEAR = new Set<Node[0]>(["add", "sub", "neg", "total", "final"]);

export function degreeOf([op]: Node, degrees: number[]): number {
  const [a, b] = degrees;
  if (op === "mul") return a + b;
  const greatest = Math.max(...degrees);
  const keepsDegree = LINEAR.has(op) || (op === "div" && b === 0) || (op === "select" && a === 0);
  return keepsDegree || greatest === 0 ? greatest : Infinity;
}
