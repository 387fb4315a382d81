// Small square matrices, by rows.
import type { Graph } from "./graph.js";
import type { Ref } from "./node.js";

export type Matrix = Ref[][];

/** The s of a matrix that is s times the identity. */
export function asMultipleOfIdentity(graph: Graph, matrix: Matrix): Ref | undefined {
  const isMultiple = matrix.every((row, i) => row.every((entry, j) => entry === (i === j ? matrix[0][0] : graph.zero)));
  return isMultiple ? matrix[0][0] : undefined;
}

/** The entries, if all are constant. */
export function constantEntries(graph: Graph, matrix: Matrix): number[][] | undefined {
  const isConstant = matrix.flat().every((entry) => graph.number(entry) !== undefined);
  return isConstant ? matrix.map((row) => row.map((entry) => graph.number(entry) ?? NaN)) : undefined;
}

export function isSymmetric(a: number[][]): boolean {
  const roundOff = 1e-12 * Math.max(...a.flat().map(Math.abs));
  return a.every((row, i) => row.every((entry, j) => Math.abs(entry - a[j][i]) <= roundOff));
}

/**
 * The least pivot of Gaussian elimination on the symmetric part. It is positive exactly if that is positive definite,
 * and within a modest factor of its least eigenvalue.
 */
export function leastPivot(graph: Graph, matrix: Matrix): Ref {
  const mean = (i: number, j: number) =>
    matrix[i][j] === matrix[j][i] ? matrix[i][j] : graph.scale(graph.binary("add", matrix[i][j], matrix[j][i]), 0.5);
  const pivot = matrix[0][0];
  if (matrix.length === 1 || asMultipleOfIdentity(graph, matrix) !== undefined) return pivot;
  const rest = [...matrix.keys()].slice(1);
  const complement = rest.map((i) =>
    rest.map((j) =>
      graph.binary("sub", mean(i, j), graph.binary("div", graph.binary("mul", mean(i, 0), mean(0, j)), pivot)),
    ),
  );
  return graph.select(
    graph.binary("lt", graph.zero, pivot),
    graph.binary("min", pivot, leastPivot(graph, complement)),
    pivot,
  );
}
