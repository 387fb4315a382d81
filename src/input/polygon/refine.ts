// Ruppert's Delaunay refinement: split boundary edges that a node encroaches on, and put a node at the circumcentre of
// each triangle that is too large or too thin. Two things are added to it:
// - Edges at an acute corner are split at distances that are powers of two, so that they stop encroaching on each other.
// - A large triangle's new node moves to the nearest point of an equilateral lattice where it can. The inside of the
//   mesh then comes out equilateral, with far fewer nodes for the same longest edge.
import { failure } from "../../diagnostics/catalogue.js";
import { withRoom } from "../growing.js";
import { Cavity, encroaches } from "./cavity.js";
import type { Outline } from "./outline.js";
import { TriangleQueue } from "./queue.js";
import { nextEdge, previousEdge, type Triangulation } from "../triangulation.js";

/** In degrees. Refinement provably ends for bounds up to 20.7°. */
const LEAST_ANGLE = 20.5;
const LEAST_SINE_SQUARED = Math.sin((LEAST_ANGLE * Math.PI) / 180) ** 2;
/** Good triangles in a corner sharper than this would number thousands, so there the triangles stay thin. */
const NEEDLE_ANGLE = 0.1;
/**
 * The lattice's spacing, as a share of the longest edge. Below √3/2, a node off the lattice makes no edge to the lattice
 * that is too long, so the disorder at the boundary does not spread.
 */
export const LATTICE_SPACING = 0.86;
const ROW_HEIGHT = Math.sqrt(3) / 2;
/** The shortest edge, for coordinates near 1: some thousands of rounding errors. */
const RESOLUTION = 1e-12;

export class Refinement {
  /** The edge of the outline that each node lies on, or −1. A corner has the edge that starts at it. */
  edgeOf: Int32Array;
  private readonly angles: number[];
  private readonly hasNeedles: boolean;
  private readonly spacing: number;
  private readonly cavity: Cavity;
  private readonly onBoundary = new TriangleQueue();
  private readonly changed = new TriangleQueue();

  constructor(
    private readonly outline: Outline,
    private readonly mesh: Triangulation,
    private readonly size: number,
    private readonly maxNodes: number,
  ) {
    this.edgeOf = Int32Array.from(outline.next.keys());
    this.angles = outline.next.map((_, corner) => outline.angleAt(corner));
    this.hasNeedles = this.angles.some((angle) => angle < NEEDLE_ANGLE);
    this.spacing = LATTICE_SPACING * size;
    this.cavity = new Cavity(mesh);
    mesh.onChange = (triangle) => this.enqueue(triangle);
  }

  run(): void {
    for (let triangle = 0; triangle < this.mesh.triangleCount; triangle++) this.enqueue(triangle);
    for (;;) {
      for (let next = this.onBoundary.take(); next >= 0; next = this.onBoundary.take()) this.mendBoundary(next);
      const triangle = this.changed.take();
      if (triangle < 0) return;
      this.mendTriangle(triangle);
    }
  }

  private enqueue(triangle: number): void {
    const { twins } = this.mesh;
    this.changed.add(triangle);
    if ((twins[3 * triangle] | twins[3 * triangle + 1] | twins[3 * triangle + 2]) < 0) this.onBoundary.add(triangle);
  }

  private mendBoundary(triangle: number): void {
    const { points, corners, twins } = this.mesh;
    for (let h = 3 * triangle; h < 3 * triangle + 3; h++) {
      if (twins[h] >= 0) continue;
      // Halving the count of pieces, and not the length, ends in equal pieces.
      const pieces = Math.ceil(this.length(h) / this.spacing - 0.01);
      if (pieces > 1) return this.split(h, Math.floor(pieces / 2) / pieces);
      const apex = 2 * corners[previousEdge(h)];
      if (encroaches(this.mesh, h, points[apex], points[apex + 1]) && !this.inNeedle(triangle)) return this.halve(h);
    }
  }

  private mendTriangle(triangle: number): void {
    const { points, corners } = this.mesh;
    const h = 3 * triangle;
    const x = points[2 * corners[h]];
    const y = points[2 * corners[h] + 1];
    const ax = points[2 * corners[h + 1]] - x;
    const ay = points[2 * corners[h + 1] + 1] - y;
    const bx = points[2 * corners[h + 2]] - x;
    const by = points[2 * corners[h + 2] + 1] - y;
    const a = ax * ax + ay * ay;
    const b = bx * bx + by * by;
    const c = (ax - bx) ** 2 + (ay - by) ** 2;
    const twiceArea = ax * by - ay * bx;
    if (!(twiceArea > 0)) throw this.tooFine(x, y);

    // The least angle θ faces the shortest edge, and twice the area is sin θ times the other two edges.
    const large = Math.max(a, b, c) > this.size * this.size;
    const thin = twiceArea * twiceArea * Math.min(a, b, c) < LEAST_SINE_SQUARED * a * b * c;
    if (!large && (!thin || this.fillsSharpCorner(triangle) || this.inNeedle(triangle))) return;

    const centreX = x + (by * a - ay * b) / (2 * twiceArea);
    const centreY = y + (ax * b - bx * a) / (2 * twiceArea);
    if (large && this.insertOnLattice(triangle, centreX, centreY)) return;
    const { cavity } = this;
    cavity.explore(triangle, centreX, centreY);
    if (cavity.obstacle >= 0) {
      this.halve(cavity.obstacle);
      this.changed.add(triangle);
    } else if (cavity.holder >= 0 && cavity.clearance > RESOLUTION ** 2) this.insert(cavity.holder, centreX, centreY);
    else throw this.tooFine(x, y);
  }

  /** The nearest lattice point is within spacing/√3 < size/2 of the centre, so it is inside a large triangle's circle. */
  private insertOnLattice(triangle: number, centreX: number, centreY: number): boolean {
    const { spacing, cavity } = this;
    const { points } = this.outline;
    const across = (centreX - points[0]) / spacing;
    const up = (centreY - points[1]) / spacing;
    // The lattice is two rectangular ones, the second shifted by half a cell each way.
    const evenX = Math.round(across);
    const evenY = 2 * ROW_HEIGHT * Math.round(up / (2 * ROW_HEIGHT));
    const oddX = evenX + (across < evenX ? -0.5 : 0.5);
    const oddY = evenY + (up < evenY ? -ROW_HEIGHT : ROW_HEIGHT);
    const even = (across - evenX) ** 2 + (up - evenY) ** 2 <= (across - oddX) ** 2 + (up - oddY) ** 2;
    const x = points[0] + spacing * (even ? evenX : oddX);
    const y = points[1] + spacing * (even ? evenY : oddY);

    cavity.explore(triangle, x, y);
    if (cavity.holder < 0 || cavity.obstacle >= 0 || cavity.clearance < (0.5 * spacing) ** 2) return false;
    this.insert(cavity.holder, x, y);
    return true;
  }

  /** Splits a boundary edge near its middle. */
  private halve(h: number): void {
    const { corners } = this.mesh;
    const isAcute = (node: number) => node < this.angles.length && this.angles[node] < 89;
    const length = this.length(h);
    const shell = 2 ** Math.floor(Math.log2(length / 1.5)) / length;
    this.split(h, isAcute(corners[h]) ? shell : isAcute(corners[nextEdge(h)]) ? 1 - shell : 0.5);
  }

  private split(h: number, share: number): void {
    const { points, corners } = this.mesh;
    const a = corners[h];
    const b = corners[nextEdge(h)];
    const x = points[2 * a] + share * (points[2 * b] - points[2 * a]);
    const y = points[2 * a + 1] + share * (points[2 * b + 1] - points[2 * a + 1]);
    if (this.length(h) < RESOLUTION) throw this.tooFine(x, y);
    this.admit(this.edgeOf[a], x, y);
    this.mesh.insertOnBoundary(h, x, y);
  }

  private insert(triangle: number, x: number, y: number): void {
    this.admit(-1, x, y);
    this.mesh.insertInside(triangle, x, y);
  }

  private admit(edge: number, x: number, y: number): void {
    const node = this.mesh.nodeCount;
    if (node >= this.maxNodes) {
      throw failure("polygon-too-many-nodes", { limit: this.maxNodes, at: this.outline.describe(x, y) });
    }
    if (node >= this.edgeOf.length) this.edgeOf = withRoom(this.edgeOf, node + 1);
    this.edgeOf[node] = edge;
  }

  /** Whether the triangle's thinness is that of a corner of the polygon, which nothing can mend. */
  private fillsSharpCorner(triangle: number): boolean {
    const { corners, twins } = this.mesh;
    for (let h = 3 * triangle; h < 3 * triangle + 3; h++) {
      const isCorner = twins[h] < 0 && twins[previousEdge(h)] < 0 && corners[h] < this.angles.length;
      if (isCorner && this.angles[corners[h]] < LEAST_ANGLE + 1e-6) return true;
    }
    return false;
  }

  /** Whether all the triangle's nodes lie on the two edges of one very sharp corner. */
  private inNeedle(triangle: number): boolean {
    if (!this.hasNeedles) return false;
    const { edgeOf } = this;
    const { next, previous } = this.outline;
    const nodes = this.mesh.corners.subarray(3 * triangle, 3 * triangle + 3);
    const spans = (corner: number) =>
      this.angles[corner] < NEEDLE_ANGLE &&
      nodes.every((node) => edgeOf[node] === corner || edgeOf[node] === previous[corner] || node === next[corner]);
    return nodes.some((node) => edgeOf[node] >= 0 && (spans(edgeOf[node]) || spans(next[edgeOf[node]])));
  }

  private length(h: number): number {
    const { points, corners } = this.mesh;
    const a = 2 * corners[h];
    const b = 2 * corners[nextEdge(h)];
    return Math.sqrt((points[a] - points[b]) ** 2 + (points[a + 1] - points[b + 1]) ** 2);
  }

  private tooFine(x: number, y: number): Error {
    return failure("polygon-too-fine", { at: this.outline.describe(x, y) });
  }
}
