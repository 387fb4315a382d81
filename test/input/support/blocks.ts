// Meshes of blocks, made by the tests.
import { text22 } from "./msh.js";

const GMSH_TYPES = { 2: { 2: 1, 3: 2, 4: 3 }, 3: { 4: 4, 5: 7, 6: 6, 8: 5 } };
const SQUARE = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** Quadrilaterals or hexahedra. `place` takes a node's indices to its coordinates. */
export function grid(counts, place = (index) => index) {
  const [nx, ny, nz = 0] = counts;
  const node = (i, j, k) => i + (nx + 1) * (j + (ny + 1) * k);
  const points = [];
  const cells = [];
  for (let k = 0; k <= nz; k++) {
    for (let j = 0; j <= ny; j++) {
      for (let i = 0; i <= nx; i++) {
        points.push(place([i, j, k].slice(0, counts.length)));
        if (i === nx || j === ny || (nz > 0 && k === nz)) continue;
        cells.push((nz > 0 ? [k, k + 1] : [0]).flatMap((layer) => SQUARE.map(([a, b]) => node(i + a, j + b, layer))));
      }
    }
  }
  return { points, cells };
}

export function block(lower, upper, counts) {
  return grid(counts, (index) => index.map((i, k) => lower[k] + ((upper[k] - lower[k]) * i) / counts[k]));
}

/** Side by side in one mesh, with no node shared. */
export function together(...meshes) {
  return meshes.reduce((all, { points, cells }) => ({
    points: [...all.points, ...points],
    cells: [...all.cells, ...cells.map((cell) => cell.map((node) => node + all.points.length))],
  }));
}

export function moved({ points, ...rest }, move) {
  return { ...rest, points: points.map(move) };
}

/** As a Gmsh file. The cells are in group 1, and the facets in group 2. */
export function fileOf({ points, cells, facets = [] }, order = points.map((_, node) => node)) {
  const dimension = points[0].length;
  const record = (type, group, nodes) => `${type} ${group} ${nodes.map((node) => node + 1).join(" ")}`;
  return text22(
    order.map((node) => `${node + 1} ${[...points[node], 0].slice(0, 3).join(" ")}`),
    [
      ...facets.map((facet) => record(GMSH_TYPES[2][facet.length], 2, facet)),
      ...cells.map((cell) => record(GMSH_TYPES[dimension][cell.length], 1, cell)),
    ],
  );
}
