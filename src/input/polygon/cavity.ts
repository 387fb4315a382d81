// What inserting a point would do, found without changing the mesh.
import { nextEdge, previousEdge, type Triangulation } from "../triangulation.js";

/** The triangles whose circumcircles hold a point. They form a tree, since no node lies inside their union. */
export class Cavity {
  /** The triangle that holds the point, or −1. */
  holder = -1;
  /** A boundary edge that the point is too near or beyond, or −1. */
  obstacle = -1;
  /** The squared distance to the nearest node. */
  clearance = 0;
  private readonly entries: number[] = [];

  constructor(private readonly mesh: Triangulation) {}

  /** The point must be in the circumcircle of `start`. */
  explore(start: number, x: number, y: number): void {
    const { mesh, entries } = this;
    const { points, corners, twins } = mesh;
    let beyond = -1;
    this.holder = this.obstacle = -1;
    this.clearance = Infinity;

    // Round a point that lies beyond the boundary the triangles could form a cycle, which the count ends.
    for (let entry: number | undefined = 3 * start, count = 0; entry !== undefined; entry = entries.pop()) {
      let holds = true;
      for (let k = 0, h = previousEdge(entry); k < 3; k++, h = nextEdge(h)) {
        const a = 2 * corners[h];
        const outside = mesh.turn(h, x, y) < 0;
        holds &&= !outside;
        this.clearance = Math.min(this.clearance, (points[a] - x) ** 2 + (points[a + 1] - y) ** 2);
        if (twins[h] < 0) {
          if (encroaches(mesh, h, x, y)) this.obstacle = h;
          else if (outside) beyond = h;
        } else if ((h !== entry || count === 0) && count < mesh.triangleCount) {
          if (mesh.encircles((twins[h] / 3) | 0, x, y)) entries.push(twins[h]);
        }
      }
      if (holds) this.holder = (entry / 3) | 0;
      count++;
    }
    if (this.obstacle < 0 && this.holder < 0) this.obstacle = beyond;
  }
}

/** Whether a point is inside the circle that has an edge for its diameter. A right angle, rounded, does not count. */
export function encroaches({ points, corners }: Triangulation, h: number, x: number, y: number): boolean {
  const a = 2 * corners[h];
  const b = 2 * corners[nextEdge(h)];
  const product = (points[a] - x) * (points[b] - x) + (points[a + 1] - y) * (points[b + 1] - y);
  return product < -1e-12 * ((points[a] - points[b]) ** 2 + (points[a + 1] - points[b + 1]) ** 2);
}
