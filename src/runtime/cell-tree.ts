// A binary tree of bounding boxes over a mesh's cells, which are sorted along a Z-order curve. Unlike a uniform grid
// of bins it stays quick on graded meshes, and it is built in linear time.
import type { Dimension } from "../plan/data.js";

export interface SimplexMesh {
  dimension: Dimension;
  points: Float64Array;
  cells: Int32Array;
}

const CELLS_PER_LEAF = 8;
const KEY_BITS = 30;
const MOST_AXIS_BITS = 20;
const RADIX_BITS = 10;

export class CellTree {
  /** The length of the diagonal of the mesh's bounding box. */
  readonly diameter: number;
  readonly #dimension: number;
  readonly #order: Int32Array;
  /** Node k has the children 2k and 2k + 1, and the nodes from this one up are leaves. */
  readonly #firstLeaf: number;
  /** The least and the greatest coordinate along each axis, for each node. */
  readonly #boxes: Float64Array;
  readonly #stack = new Int32Array(64);

  constructor(mesh: SimplexMesh) {
    const { dimension, points, cells } = mesh;
    this.#dimension = dimension;
    const order = (this.#order = sortedByKey(zOrderKeys(mesh)));
    const firstLeaf = (this.#firstLeaf = 2 ** Math.ceil(Math.log2(Math.max(1, order.length / CELLS_PER_LEAF))));
    const width = 2 * dimension;
    const boxes = (this.#boxes = new Float64Array(2 * firstLeaf * width));
    for (let k = 0; k < boxes.length; k++) boxes[k] = k % 2 === 0 ? Infinity : -Infinity;

    for (let i = 0; i < order.length; i++) {
      const box = (firstLeaf + Math.floor(i / CELLS_PER_LEAF)) * width;
      for (let corner = 0; corner <= dimension; corner++) {
        const at = cells[order[i] * (dimension + 1) + corner] * dimension;
        for (let axis = 0, k = box; axis < dimension; axis++, k += 2) {
          const x = points[at + axis];
          if (x < boxes[k]) boxes[k] = x;
          if (x > boxes[k + 1]) boxes[k + 1] = x;
        }
      }
    }
    for (let node = firstLeaf - 1; node >= 1; node--) {
      for (let k = 0, left = 2 * node * width; k < width; k += 2) {
        boxes[node * width + k] = Math.min(boxes[left + k], boxes[left + width + k]);
        boxes[node * width + k + 1] = Math.max(boxes[left + k + 1], boxes[left + width + k + 1]);
      }
    }
    const sides = Array.from({ length: dimension }, (_, axis) => boxes[width + 2 * axis + 1] - boxes[width + 2 * axis]);
    this.diameter = Math.hypot(...sides);
  }

  /**
   * Visits the cells whose leaves lie within a squared distance of the point, nearer branches first.
   * `visit` returns the squared distance to go on with; a negative one ends the search.
   */
  search(point: Float64Array, within: number, visit: (cell: number) => number): void {
    const stack = this.#stack;
    stack[0] = 1;
    for (let size = 1; size > 0;) {
      const node = stack[--size];
      if (this.#squaredDistance(node, point) > within) continue;
      if (node < this.#firstLeaf) {
        const rightIsNearer = this.#squaredDistance(2 * node + 1, point) < this.#squaredDistance(2 * node, point);
        stack[size++] = 2 * node + (rightIsNearer ? 0 : 1);
        stack[size++] = 2 * node + (rightIsNearer ? 1 : 0);
        continue;
      }
      const first = (node - this.#firstLeaf) * CELLS_PER_LEAF;
      for (let i = first; i < Math.min(first + CELLS_PER_LEAF, this.#order.length); i++) {
        within = visit(this.#order[i]);
        if (within < 0) return;
      }
    }
  }

  #squaredDistance(node: number, point: Float64Array): number {
    let sum = 0;
    for (let axis = 0, k = node * 2 * this.#dimension; axis < this.#dimension; axis++, k += 2) {
      const gap = Math.max(this.#boxes[k] - point[axis], point[axis] - this.#boxes[k + 1], 0);
      sum += gap * gap;
    }
    return sum;
  }
}

/** The interleaved bits of each cell's centroid. */
function zOrderKeys({ dimension, points, cells }: SimplexMesh): Int32Array {
  const corners = dimension + 1;
  const steps = 2 ** Math.min(KEY_BITS / dimension, MOST_AXIS_BITS);
  const spread = new Int32Array(steps);
  for (let step = 1; step < steps; step++) spread[step] = (spread[step >> 1] << dimension) | (step & 1);

  const least = [Infinity, Infinity, Infinity];
  for (let k = 0; k < points.length; k++) least[k % dimension] = Math.min(least[k % dimension], points[k]);
  let side = 0;
  for (let k = 0; k < points.length; k++) side = Math.max(side, points[k] - least[k % dimension]);

  const keys = new Int32Array(cells.length / corners);
  for (let cell = 0; cell < keys.length; cell++) {
    for (let axis = 0; axis < dimension; axis++) {
      let sum = 0;
      for (let corner = 0; corner < corners; corner++) sum += points[cells[cell * corners + corner] * dimension + axis];
      keys[cell] |= spread[(((sum / corners - least[axis]) / side) * (steps - 1)) | 0] << axis;
    }
  }
  return keys;
}

/** The indices of the keys in increasing order, by a radix sort. */
function sortedByKey(keys: Int32Array): Int32Array {
  const mask = 2 ** RADIX_BITS - 1;
  let [order, next] = [new Int32Array(keys.length), new Int32Array(keys.length)];
  for (let i = 0; i < keys.length; i++) order[i] = i;
  for (let shift = 0; shift < KEY_BITS; shift += RADIX_BITS) {
    const starts = new Int32Array(mask + 2);
    for (let i = 0; i < keys.length; i++) starts[((keys[i] >> shift) & mask) + 1]++;
    for (let digit = 1; digit <= mask; digit++) starts[digit] += starts[digit - 1];
    for (let i = 0; i < keys.length; i++) next[starts[(keys[order[i]] >> shift) & mask]++] = order[i];
    [order, next] = [next, order];
  }
  return order;
}
