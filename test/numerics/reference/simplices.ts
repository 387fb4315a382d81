// The cells and boundary facets of a mesh, with their measures, gradients and quadrature points.
import type { Point } from "../support/model.js";

export interface Mesh {
  dimension: number;
  points: Float64Array;
  cells: Int32Array;
}

export interface Simplex {
  nodes: number[];
  corners: Point[];
  centroid: Point;
  measure: number;
}

export interface Geometry {
  points: Point[];
  cells: Simplex[];
  facets: Simplex[];
}

export const inner = (a: Point, b: Point) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
const cross = (a: Point, b: Point) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const edgesOf = ([first, ...rest]: Point[]) => rest.map((corner) => corner.map((value, axis) => value - first[axis]));

function measureOf(corners: Point[]): number {
  const [a, b, c] = edgesOf(corners);
  if (corners.length === 1) return 1;
  if (corners.length === 2) return Math.hypot(...a);
  if (corners.length === 4) return Math.abs(inner(a, cross(b, c))) / 6;
  return (a.length === 2 ? Math.abs(a[0] * b[1] - a[1] * b[0]) : Math.hypot(...cross(a, b))) / 2;
}

function combine(corners: Point[], weights: number[]): Point {
  return corners[0].map((_, axis) => corners.reduce((sum, corner, k) => sum + weights[k] * corner[axis], 0));
}

/** Reads a mesh whose coordinates are in units of `length`. */
export function geometryOf(mesh: Mesh, length = 1): Geometry {
  const d = mesh.dimension;
  const points = Array.from({ length: mesh.points.length / d }, (_, node) =>
    Array.from(mesh.points.subarray(node * d, (node + 1) * d), (x) => x / length),
  );
  const simplex = (nodes: number[]): Simplex => {
    const corners = nodes.map((node) => points[node]);
    const weights = nodes.map(() => 1 / nodes.length);
    return { nodes, corners, centroid: combine(corners, weights), measure: measureOf(corners) };
  };
  const cells: Simplex[] = [];
  const unpaired = new Map<number, number[]>();
  for (let start = 0; start < mesh.cells.length; start += d + 1) {
    const nodes = Array.from(mesh.cells.subarray(start, start + d + 1)).sort((a, b) => a - b);
    cells.push(simplex(nodes));
    for (const opposite of nodes) {
      const facet = nodes.filter((node) => node !== opposite);
      const key = facet.reduce((code, node) => code * points.length + node, 0);
      if (!unpaired.delete(key)) unpaired.set(key, facet);
    }
  }
  return { points, cells, facets: [...unpaired.values()].map(simplex) };
}

/** ∇φ of each corner of a cell: the basis dual to the edges from the first corner, and minus its sum. */
export function gradientsOf({ corners }: Simplex): Point[] {
  const edges = edgesOf(corners);
  const [a, b, c] = edges;
  if (edges.length === 1) return [[-1 / a[0]], [1 / a[0]]];
  const normals =
    edges.length === 2
      ? [
          [b[1], -b[0]],
          [a[1], -a[0]],
        ]
      : [cross(b, c), cross(c, a), cross(a, b)];
  const dual = normals.map((normal, k) => normal.map((value) => value / inner(normal, edges[k])));
  return [combine(dual, [-1, -1, -1]), ...dual];
}

/** The symmetric degree-2 rule on m corners: each point has (1 − 1/√(m + 1))/m of all corners but one. */
const RULES = [0, 1, 2, 3, 4].map((m) => {
  const small = (1 - 1 / Math.sqrt(m + 1)) / m;
  const corners = Array.from({ length: m }, (_, k) => k);
  return corners.map((q) => corners.map((k) => (k === q ? 1 - (m - 1) * small : small)));
});

export function forEachPoint(simplex: Simplex, visit: (point: Point, weight: number, shapes: number[]) => void): void {
  const rule = RULES[simplex.nodes.length];
  for (const shapes of rule) visit(combine(simplex.corners, shapes), simplex.measure / rule.length, shapes);
}
