// Scalars and small matrices alike. Beside a matrix, a scalar stands for that multiple of the identity.
import type { Graph, Ref } from "./graph.js";
import type { Tensor } from "./value.js";

export function sizeOf(tensor: Tensor): number | undefined {
  return typeof tensor === "number" ? undefined : tensor.length;
}

export function mapTensor(tensor: Tensor, change: (entry: Ref) => Ref): Tensor {
  return typeof tensor === "number" ? change(tensor) : tensor.map((row) => row.map(change));
}

/** Matrices must be of one size. */
export function zipTensors(graph: Graph, a: Tensor, b: Tensor, join: (a: Ref, b: Ref) => Ref): Tensor {
  if (typeof a === "number" && typeof b === "number") return join(a, b);
  const entry = (tensor: Tensor, i: number, j: number) =>
    typeof tensor !== "number" ? tensor[i][j] : i === j ? tensor : graph.zero;
  return square(sizeOf(a) ?? sizeOf(b) ?? 0, (i, j) => join(entry(a, i, j), entry(b, i, j)));
}

export function multiplyTensors(graph: Graph, a: Tensor, b: Tensor): Tensor {
  if (typeof a === "number") return mapTensor(b, (entry) => graph.binary("mul", a, entry));
  if (typeof b === "number") return mapTensor(a, (entry) => graph.binary("mul", entry, b));
  return square(a.length, (i, j) =>
    a[i].reduce((sum, entry, k) => graph.binary("add", sum, graph.binary("mul", entry, b[k][j])), graph.zero),
  );
}

/** The entries by rows, if all are constant. */
export function constantEntries(graph: Graph, tensor: Tensor): number[][] | undefined {
  const rows = typeof tensor === "number" ? [[tensor]] : tensor;
  const isConstant = rows.flat().every((entry) => graph.number(entry) !== undefined);
  return isConstant ? rows.map((row) => row.map((entry) => graph.number(entry) ?? NaN)) : undefined;
}

export function isSymmetric(a: number[][]): boolean {
  const roundOff = 1e-12 * Math.max(...a.flat().map(Math.abs));
  return a.every((row, i) => row.every((entry, j) => Math.abs(entry - a[j][i]) <= roundOff));
}

/** A symmetric matrix is positive definite when every pivot of Gaussian elimination is positive. */
export function isPositiveDefinite([top, ...rest]: number[][]): boolean {
  if (!(top[0] > 0)) return false;
  const complement = rest.map((row) => row.slice(1).map((entry, j) => entry - (row[0] / top[0]) * top[j + 1]));
  return complement.length === 0 || isPositiveDefinite(complement);
}

function square(size: number, entry: (i: number, j: number) => Ref): Ref[][] {
  return Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)));
}
