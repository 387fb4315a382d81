// The Delaunay triangles of scattered samples.
//
// Delaunator's sweep takes quadratic time on points along a few lines, as a moving probe records them. So it only
// triangulates the hull, and the other points go in one by one.
import Delaunator from "delaunator";
import { orient2d } from "robust-predicates";
import { nextEdge, Triangulation } from "../triangulation.js";

/** `points` are distinct, near 1 in size, not on one line, and sorted by y and then x. They go in by `order`. */
export function delaunayTriangles(points: Float64Array, order: Int32Array): Int32Array {
  const pointOfNode = convexHull(points);
  const hull = Float64Array.from(pointOfNode.flatMap((point) => [points[2 * point], points[2 * point + 1]]));
  // Mirrored, since Delaunator's triangles turn clockwise.
  const { triangles, halfedges } = new Delaunator(hull.map((value, i) => (i % 2 === 0 ? value : -value)));
  const mesh = new Triangulation(hull, triangles.length / 3);
  mesh.corners.set(triangles);
  mesh.twins.set(halfedges);
  mesh.reserve(points.length / 2);

  const onHull = new Set(pointOfNode);
  const walk = new Walk(mesh);
  for (const point of order) {
    if (onHull.has(point)) continue;
    walk.insert(points[2 * point], points[2 * point + 1]);
    pointOfNode.push(point);
  }
  return mesh.corners.slice(0, 3 * mesh.triangleCount).map((node) => pointOfNode[node]);
}

/** Exact. Positive if (x, y) is to the left of the line from point a to point b. */
function side(points: Float64Array, a: number, b: number, x: number, y: number): number {
  return -orient2d(points[2 * a], points[2 * a + 1], points[2 * b], points[2 * b + 1], x, y);
}

/** Andrew's monotone chain. */
function convexHull(points: Float64Array): number[] {
  const count = points.length / 2;
  return [(i: number) => i, (i: number) => count - 1 - i].flatMap((pointAt) => {
    const chain: number[] = [];
    for (let i = 0; i < count; i++) {
      const point = pointAt(i);
      const [x, y] = [points[2 * point], points[2 * point + 1]];
      while (chain.length > 1 && side(points, chain[chain.length - 2], chain[chain.length - 1], x, y) <= 0) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  });
}

/** Walks from the last insertion to the next. */
class Walk {
  private triangle = 0;
  private dice = 1;

  constructor(private readonly mesh: Triangulation) {}

  insert(x: number, y: number): void {
    const { points, corners, twins } = this.mesh;
    for (;;) {
      // Trying the edges from a random one keeps the walk from going round in a circle.
      this.dice = (Math.imul(this.dice, 1664525) + 1013904223) | 0;
      let h = 3 * this.triangle + ((this.dice >>> 16) % 3);
      let exit = -1;
      let boundary = -1;
      for (let k = 0; k < 3 && exit < 0; k++, h = nextEdge(h)) {
        const turn = side(points, corners[h], corners[nextEdge(h)], x, y);
        if (turn < 0) exit = twins[h];
        else if (turn === 0 && twins[h] < 0) boundary = h;
      }
      if (exit >= 0) this.triangle = (exit / 3) | 0;
      else if (boundary >= 0) return this.mesh.insertOnBoundary(boundary, x, y);
      else return this.mesh.insertInside(this.triangle, x, y);
    }
  }
}
