// The mesh of an interval, a rectangle or a box, with each cell cut along its rising diagonal.
import type { Mesh } from "../../reference/simplices.js";
import type { GeneralModel } from "./model.js";

function orderings(items: number[]): number[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((first, k) => orderings(items.toSpliced(k, 1)).map((rest) => [first, ...rest]));
}

export function meshOf(domain: GeneralModel["domain"]): Mesh {
  if (domain.kind === "arrays") return domain;
  const counts = domain.cells.map((n) => n * 2 ** (domain.refine ?? 0));
  const nodesBelow = (axis: number) => counts.slice(0, axis).reduce((nodes, n) => nodes * (n + 1), 1);
  const strides = counts.map((_, axis) => nodesBelow(axis));
  const points: number[] = [];
  const cells: number[] = [];
  for (let node = 0; node < nodesBelow(counts.length); node++) {
    const index = counts.map((n, axis) => Math.floor(node / strides[axis]) % (n + 1));
    points.push(...index.map((i, axis) => (domain.extent[axis] * i) / counts[axis]));
    if (index.some((i, axis) => i === counts[axis])) continue;
    for (const path of orderings(strides)) {
      let corner = node;
      cells.push(node, ...path.map((stride) => (corner += stride)));
    }
  }
  return { dimension: counts.length, points: Float64Array.from(points), cells: Int32Array.from(cells) };
}
