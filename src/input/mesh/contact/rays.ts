// Tells what lies just outside a boundary facet, by a ray from it: empty space, another facet, or the inside of a cell.
import { orient2d } from "robust-predicates";
import type { MeshData } from "../../../plan/data.js";
import type { Boundary } from "./boundary.js";
import { BoxTree } from "./box-tree.js";

export type Contact = "touch" | "overlap";

/** Facets touch if they are nearer than this share of the cell's thickness. */
const TOUCHING = 1e-6;
/** The rounding of a point on a facet, relative to the largest coordinate. */
const ROUNDING = 4e-15;
/** A cell that is not this many times as thick as rounding tells nothing. */
const LEAST_THICKNESS = 1e5;

export class Rays {
  readonly tree: BoxTree;
  private readonly origin = new Float64Array(3);
  /** Three corners a facet, anticlockwise from outside. An edge in 2D has its second corner twice. */
  private readonly corners: Float64Array;
  /** For each facet, the axis nearest to its outward normal, and the least height of it and of its cell. */
  private readonly axes: Uint8Array;
  private readonly thickness: Float64Array;
  private readonly dimension: number;
  private readonly rounding: number;
  private readonly box = new Float64Array(6);
  private readonly normal = new Float64Array(3);
  /** Set by `crossing`: the coordinate along the axis at which the line meets the facet. */
  private depth = 0;

  constructor({ dimension, points }: MeshData, { facets, opposite }: Boundary) {
    this.dimension = dimension;
    const corners = (this.corners = new Float64Array(9 * opposite.length));
    this.axes = new Uint8Array(opposite.length);
    this.thickness = new Float64Array(opposite.length);
    let largest = 0;
    for (let facet = 0; facet < opposite.length; facet++) {
      const place = (corner: number, from: number) => {
        for (let k = 0; k < dimension; k++) {
          const value = points[dimension * facets[dimension * facet + from] + k];
          corners[9 * facet + 3 * corner + k] = value;
          largest = Math.max(largest, Math.abs(value));
        }
      };
      for (let corner = 0; corner < 3; corner++) place(corner, Math.min(corner, dimension - 1));
      const height = this.measure(facet, points, dimension * opposite[facet]);
      if (height < 0) continue;
      place(0, 1);
      place(1, 0);
      if (dimension === 2) place(2, 0);
    }
    this.rounding = ROUNDING * largest;
    this.tree = new BoxTree(corners);
  }

  /** `weights` are those of the facet's corners in the ray's origin. */
  probe(facet: number, weights: number[]): Contact | null {
    const { corners, origin, box } = this;
    if (!(this.thickness[facet] > LEAST_THICKNESS * this.rounding)) return null;
    for (let k = 0, at = 9 * facet; k < 3; k++, at++) {
      origin[k] =
        corners[at] + weights[1] * (corners[at + 3] - corners[at]) + weights[2] * (corners[at + 6] - corners[at]);
      box[k] = box[k + 3] = origin[k];
    }
    const axis = this.axes[facet];
    const outward = this.crossing(facet, axis);
    if (outward !== 1 && outward !== -1) return null;
    const reach = TOUCHING * this.thickness[facet] + this.rounding;
    box[axis] = outward > 0 ? origin[axis] - reach : -Infinity;
    box[axis + 3] = outward > 0 ? Infinity : origin[axis] + reach;

    // A ray that leaves the mesh more often than it enters has started inside it.
    let exits = 0;
    let touches = false;
    for (let i = this.tree.search(box) - 1; i >= 0; i--) {
      const other = this.tree.found[i];
      const side = other === facet ? 0 : outward * this.crossing(other, axis);
      if (side === 0) continue;
      const distance = outward * (this.depth - origin[axis]);
      if (Number.isNaN(side)) exits = NaN;
      else if (distance < -reach) continue;
      else if (distance <= reach && side < 0) touches = true;
      else exits += side;
    }
    return touches ? "touch" : exits > 0 ? "overlap" : null;
  }

  /** Where the last ray, from this facet, started, in no more digits than it takes to find the place. */
  place(facet: number): number[] {
    const unit = 10 ** Math.floor(Math.log10(this.thickness[facet]) - 2);
    return Array.from(this.origin.subarray(0, this.dimension), (value) => Math.round(value / unit) * unit);
  }

  /** Notes the facet's axis and thickness, and gives the height of the cell's other corner along the normal. */
  private measure(facet: number, points: Float64Array, apex: number): number {
    const { corners, normal, dimension } = this;
    const at = 9 * facet;
    let [first, second, third, square, height, axis] = [0, 0, 0, 0, 0, 0];
    for (let k = 0; k < dimension; k++) {
      const i = at + ((k + 1) % dimension);
      const j = at + ((k + 2) % 3);
      normal[k] =
        dimension === 2
          ? (k === 0 ? 1 : -1) * (corners[i + 3] - corners[i])
          : (corners[i + 3] - corners[i]) * (corners[j + 6] - corners[j]) -
            (corners[j + 3] - corners[j]) * (corners[i + 6] - corners[i]);
      first += (corners[at + k + 3] - corners[at + k]) ** 2;
      second += (corners[at + k + 6] - corners[at + k]) ** 2;
      third += (corners[at + k + 6] - corners[at + k + 3]) ** 2;
      square += normal[k] ** 2;
      height += normal[k] * (points[apex + k] - corners[at + k]);
      if (Math.abs(normal[k]) > Math.abs(normal[axis])) axis = k;
    }
    const size = Math.sqrt(square);
    const width = dimension === 2 ? size : size / Math.sqrt(Math.max(first, second, third));
    this.axes[facet] = axis;
    this.thickness[facet] = Math.min(width, Math.abs(height) / size);
    return height;
  }

  /**
   * For the line through `origin` along an axis: 0 if it misses the facet, NaN if it grazes its rim, and else the sign
   * of the facet's normal along it. The tests are exact, so no line slips between two facets.
   */
  private crossing(facet: number, axis: number): number {
    const { corners, origin } = this;
    const a = 9 * facet;
    const b = a + 3;
    const c = a + 6;
    const i = (axis + 1) % this.dimension;
    let ofA: number;
    let ofB: number;
    let ofC = 0;
    if (this.dimension === 2) {
      const turn = axis === 0 ? 1 : -1;
      ofA = turn * (corners[b + i] - origin[i]);
      ofB = turn * (origin[i] - corners[a + i]);
    } else {
      // This function is positive for a clockwise turn.
      const j = (axis + 2) % 3;
      ofA = -orient2d(corners[b + i], corners[b + j], corners[c + i], corners[c + j], origin[i], origin[j]);
      ofB = -orient2d(corners[c + i], corners[c + j], corners[a + i], corners[a + j], origin[i], origin[j]);
      ofC = -orient2d(corners[a + i], corners[a + j], corners[b + i], corners[b + j], origin[i], origin[j]);
    }
    if (Math.min(ofA, ofB, ofC) < 0 && Math.max(ofA, ofB, ofC) > 0) return 0;
    if (ofA === 0 || ofB === 0 || (ofC === 0 && this.dimension === 3)) return NaN;
    const start = corners[a + axis];
    this.depth = start + (ofB * (corners[b + axis] - start) + ofC * (corners[c + axis] - start)) / (ofA + ofB + ofC);
    return Math.sign(ofA);
  }
}
