// A constrained Delaunay triangulation that takes new points. Its only constraints are its boundary edges.
import { incircle } from "robust-predicates";
import { withRoom } from "./growing.js";

export function nextEdge(h: number): number {
  return h % 3 === 2 ? h - 2 : h + 1;
}

export function previousEdge(h: number): number {
  return h % 3 === 0 ? h + 2 : h - 1;
}

/** Triangles turn anticlockwise. Half-edge h runs from corners[h] to corners[nextEdge(h)]; on the boundary its twin is −1. */
export class Triangulation {
  nodeCount: number;
  points: Float64Array;
  corners: Int32Array;
  twins: Int32Array;
  /** Hears of each triangle that an insertion has made or changed. */
  onChange: (triangle: number) => void = () => undefined;
  private readonly unchecked: number[] = [];

  constructor(
    points: Float64Array,
    public triangleCount: number,
  ) {
    this.nodeCount = points.length / 2;
    this.points = points.slice();
    this.corners = new Int32Array(3 * triangleCount);
    this.twins = new Int32Array(3 * triangleCount);
  }

  /** Makes room for a mesh of so many nodes. */
  reserve(nodes: number): void {
    const triangles = this.triangleCount + 2 * (nodes - this.nodeCount);
    this.points = withRoom(this.points, 2 * nodes);
    this.corners = withRoom(this.corners, 3 * triangles);
    this.twins = withRoom(this.twins, 3 * triangles);
  }

  /** Twice the area of the triangle of a half-edge and a point. It is exactly opposite for the twin. */
  turn(h: number, x: number, y: number): number {
    const { points } = this;
    const a = 2 * this.corners[h];
    const b = 2 * this.corners[nextEdge(h)];
    return (points[a] - x) * (points[b + 1] - y) - (points[a + 1] - y) * (points[b] - x);
  }

  /** Whether a point is inside a triangle's circumcircle. The test is exact, so flipping must end. */
  encircles(triangle: number, x: number, y: number): boolean {
    const { points, corners } = this;
    const a = 2 * corners[3 * triangle];
    const b = 2 * corners[3 * triangle + 1];
    const c = 2 * corners[3 * triangle + 2];
    return incircle(points[a], points[a + 1], points[b], points[b + 1], points[c], points[c + 1], x, y) > 0;
  }

  /** Adds a point of a triangle. If it lies on an inner edge, the flat triangle that it makes is flipped away. */
  insertInside(triangle: number, x: number, y: number): void {
    const node = this.addNode(x, y);
    const { corners, twins } = this;
    const h = 3 * triangle;
    const second = this.triangleCount++;
    const third = this.triangleCount++;
    this.place(second, corners[h + 1], corners[h + 2], node, twins[h + 1]);
    this.place(third, corners[h + 2], corners[h], node, twins[h + 2]);
    this.place(triangle, corners[h], corners[h + 1], node, twins[h]);
    this.link(h + 1, 3 * second + 2);
    this.link(3 * second + 1, 3 * third + 2);
    this.link(3 * third + 1, h + 2);
    this.restoreDelaunay(node);
  }

  /** Adds a point of the boundary edge h. */
  insertOnBoundary(h: number, x: number, y: number): void {
    const node = this.addNode(x, y);
    const { corners, twins } = this;
    const triangle = Math.floor(h / 3);
    const apex = corners[previousEdge(h)];
    const second = this.triangleCount++;
    this.place(second, corners[nextEdge(h)], apex, node, twins[nextEdge(h)]);
    this.place(triangle, apex, corners[h], node, twins[previousEdge(h)]);
    this.link(3 * second + 1, 3 * triangle + 2);
    twins[3 * second + 2] = twins[3 * triangle + 1] = -1;
    this.restoreDelaunay(node);
  }

  private addNode(x: number, y: number): number {
    const node = this.nodeCount;
    if (2 * node + 2 > this.points.length || 3 * this.triangleCount + 6 > this.corners.length) this.reserve(node + 1);
    this.points[2 * node] = x;
    this.points[2 * node + 1] = y;
    return this.nodeCount++;
  }

  /** The new node is always the third corner, so the edge that may need a flip is the first. */
  private place(triangle: number, a: number, b: number, node: number, twin: number): void {
    this.corners[3 * triangle] = a;
    this.corners[3 * triangle + 1] = b;
    this.corners[3 * triangle + 2] = node;
    this.link(3 * triangle, twin);
    this.unchecked.push(triangle);
  }

  private link(h: number, twin: number): void {
    this.twins[h] = twin;
    if (twin >= 0) this.twins[twin] = h;
  }

  /** Lawson's flips. */
  private restoreDelaunay(node: number): void {
    const { corners, twins, unchecked } = this;
    const x = this.points[2 * node];
    const y = this.points[2 * node + 1];
    for (let triangle = unchecked.pop(); triangle !== undefined; triangle = unchecked.pop()) {
      const h = 3 * triangle;
      const twin = twins[h];
      const other = (twin / 3) | 0;
      if (twin < 0 || !this.encircles(other, x, y)) {
        this.onChange(triangle);
        continue;
      }
      const b = corners[h + 1];
      const far = corners[previousEdge(twin)];
      const beyondB = twins[previousEdge(twin)];
      const besideB = twins[h + 1];
      this.place(triangle, corners[h], far, node, twins[nextEdge(twin)]);
      this.place(other, far, b, node, beyondB);
      this.link(3 * other + 1, besideB);
      this.link(h + 1, 3 * other + 2);
    }
  }
}
