// An irregular mesh of the unit square or cube, as a caller would pass it: no hierarchy, any order, either orientation.
import type { Domain } from "./model.js";
import type { Random } from "./random.js";

/** The orders in which a path from one corner of a cube to the opposite one can take the axes. */
// prettier-ignore
const PATHS = {
  2: [[0, 1], [1, 0]],
  3: [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]],
};

export function irregularMesh(random: Random, dimension: 2 | 3, n: number): Extract<Domain, { kind: "arrays" }> {
  const count = (n + 1) ** dimension;
  const number = Array.from({ length: count }, (_, node) => ({ node, key: random.unit() }))
    .sort((a, b) => a.key - b.key)
    .map(({ node }) => node);
  const strides = [1, n + 1, (n + 1) ** 2].slice(0, dimension);
  const points = new Float64Array(count * dimension);
  const cells: number[] = [];
  for (let node = 0; node < count; node++) {
    const index = strides.map((stride) => Math.floor(node / stride) % (n + 1));
    index.forEach((i, axis) => {
      const shift = i === 0 || i === n ? 0 : random.between(-0.4, 0.4) / dimension;
      points[number[node] * dimension + axis] = (i + shift) / n;
    });
    if (index.includes(n)) continue;
    for (const path of PATHS[dimension]) {
      let corner = node;
      cells.push(number[node], ...path.map((axis) => number[(corner += strides[axis])]));
    }
  }
  return { kind: "arrays", dimension, points, cells: Int32Array.from(cells) };
}
