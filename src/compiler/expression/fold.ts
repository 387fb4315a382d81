// Operations on constants, with the meaning that the addon gives them.
import type { BinaryOp, UnaryOp } from "../../plan/values.js";

export function foldUnary(op: UnaryOp, a: number): number {
  if (Number.isNaN(a)) return NaN;
  return op === "neg" ? -a : op === "not" ? Number(a === 0) : Math[op](a);
}

const BINARY: Record<BinaryOp, (a: number, b: number) => number | boolean> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  pow: (a, b) => a ** b,
  min: Math.min,
  max: Math.max,
  atan2: Math.atan2,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  and: (a, b) => a !== 0 && b !== 0,
  or: (a, b) => a !== 0 || b !== 0,
};

export function foldBinary(op: BinaryOp, a: number, b: number): number {
  return Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(BINARY[op](a, b));
}
