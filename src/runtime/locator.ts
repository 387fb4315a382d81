// Evaluating a P1 field at any points.
import { CellTree, type SimplexMesh } from "./cell-tree.js";

/** A point this near the mesh, as a share of its diameter, counts as on its boundary. Single precision passes. */
const BOUNDARY_TOLERANCE = 1e-7;
/** A weight this far below zero is rounding. */
const WEIGHT_TOLERANCE = 1e-12;

export interface InterpolateOptions {
  /** What a point outside the mesh gets: NaN, or the value at the nearest point of the mesh. */
  outside?: "nan" | "nearest";
  /** With "nan", how far outside a point may lie and still get the nearest value. */
  reach?: number;
}

/** The point of a simplex nearest to another: Σ weights[k] · (node nodes[k]). */
interface Foot {
  nodes: number[];
  weights: number[];
  squaredDistance: number;
}

export class PointLocator {
  readonly #mesh: SimplexMesh;
  readonly #tree: CellTree;
  readonly #point = new Float64Array(3);
  readonly #weights = new Float64Array(4);

  constructor({ dimension, points, cells }: SimplexMesh) {
    this.#mesh = { dimension, points, cells };
    this.#tree = new CellTree(this.#mesh);
  }

  /** `values` has one entry a node, and `points` has `dimension` coordinates a point. */
  interpolate(values: ArrayLike<number>, points: ArrayLike<number>, options: InterpolateOptions = {}): Float64Array {
    const { dimension, cells } = this.#mesh;
    const reach =
      options.outside === "nearest" ? Infinity : (options.reach ?? 0) + BOUNDARY_TOLERANCE * this.#tree.diameter;
    const result = new Float64Array(Math.floor(points.length / dimension));
    let cell = -1;
    const visit = (candidate: number) => {
      if (!this.#holdsPoint(candidate)) return 0;
      cell = candidate;
      return -1;
    };
    for (let i = 0; i < result.length; i++) {
      for (let axis = 0; axis < dimension; axis++) this.#point[axis] = points[i * dimension + axis];
      if (!Number.isFinite(this.#point[0] ** 2 + this.#point[1] ** 2 + this.#point[2] ** 2)) {
        result[i] = NaN;
        continue;
      }
      cell = -1;
      this.#tree.search(this.#point, 0, visit);
      if (cell < 0) result[i] = this.#nearestValue(values, reach);
      else
        for (let k = 0; k <= dimension; k++) result[i] += this.#weights[k] * values[cells[cell * (dimension + 1) + k]];
    }
    return result;
  }

  /** Leaves the barycentric weights of the point in `#weights`, by Cramer's rule on p − a = Σ wₖ (vₖ − a). */
  #holdsPoint(cell: number): boolean {
    const { dimension, points: x, cells } = this.#mesh;
    const p = this.#point;
    const w = this.#weights;
    const first = cell * (dimension + 1);
    const a = cells[first] * dimension;
    const b = cells[first + 1] * dimension;
    if (dimension === 1) {
      w[1] = (p[0] - x[a]) / (x[b] - x[a]);
      w[0] = 1 - w[1];
      return Math.min(w[0], w[1]) >= -WEIGHT_TOLERANCE;
    }
    const c = cells[first + 2] * dimension;
    // prettier-ignore
    const px = p[0] - x[a], py = p[1] - x[a + 1],
      bx = x[b] - x[a], by = x[b + 1] - x[a + 1],
      cx = x[c] - x[a], cy = x[c + 1] - x[a + 1];
    if (dimension === 2) {
      const area = bx * cy - by * cx;
      w[1] = (px * cy - py * cx) / area;
      w[2] = (bx * py - by * px) / area;
    } else {
      const d = cells[first + 3] * 3;
      // prettier-ignore
      const pz = p[2] - x[a + 2], bz = x[b + 2] - x[a + 2], cz = x[c + 2] - x[a + 2],
        dx = x[d] - x[a], dy = x[d + 1] - x[a + 1], dz = x[d + 2] - x[a + 2],
        nx = cy * dz - cz * dy, ny = cz * dx - cx * dz, nz = cx * dy - cy * dx,
        mx = by * pz - bz * py, my = bz * px - bx * pz, mz = bx * py - by * px;
      const volume = bx * nx + by * ny + bz * nz;
      w[1] = (px * nx + py * ny + pz * nz) / volume;
      w[2] = (dx * mx + dy * my + dz * mz) / volume;
      w[3] = -(cx * mx + cy * my + cz * mz) / volume;
    }
    w[0] = 1 - w[1] - w[2] - w[3];
    return Math.min(w[0], w[1], w[2], w[3]) >= -WEIGHT_TOLERANCE;
  }

  #nearestValue(values: ArrayLike<number>, reach: number): number {
    const corners = this.#mesh.dimension + 1;
    let best: Foot = { nodes: [], weights: [], squaredDistance: reach * reach };
    this.#tree.search(this.#point, best.squaredDistance, (cell) => {
      const nodes = [...this.#mesh.cells.subarray(cell * corners, (cell + 1) * corners)];
      this.#holdsPoint(cell);
      const foot = this.#footOn(nodes, [...this.#weights.subarray(0, corners)]);
      if (foot.squaredDistance < best.squaredDistance) best = foot;
      return best.squaredDistance;
    });
    return best.nodes.length === 0 ? NaN : best.nodes.reduce((sum, node, k) => sum + best.weights[k] * values[node], 0);
  }

  /** `weights` give the point's projection on the simplex's span. If one is negative, the foot is on a face opposite. */
  #footOn(nodes: number[], weights: number[]): Foot {
    if (!weights.some((weight) => weight < 0)) {
      const offsets = nodes.map((node) => this.#offsetFrom(node));
      const gap = offsets[0].map((_, axis) => offsets.reduce((sum, offset, k) => sum + weights[k] * offset[axis], 0));
      return { nodes, weights, squaredDistance: dot(gap, gap) };
    }
    return nodes
      .flatMap((_, k) => (weights[k] < 0 ? [nodes.toSpliced(k, 1)] : []))
      .map((face) => this.#footOn(face, this.#projection(face)))
      .reduce((best, foot) => (foot.squaredDistance < best.squaredDistance ? foot : best));
  }

  /** The weights of the point's projection on the span of one, two or three nodes, from the normal equations. */
  #projection(nodes: number[]): number[] {
    if (nodes.length === 1) return [1];
    const [p, ...others] = nodes.map((node) => this.#offsetFrom(node));
    const [u, v] = others.map((offset) => offset.map((x, axis) => p[axis] - x));
    if (nodes.length === 2) return [1 - dot(p, u) / dot(u, u), dot(p, u) / dot(u, u)];
    const determinant = dot(u, u) * dot(v, v) - dot(u, v) ** 2;
    const s = (dot(p, u) * dot(v, v) - dot(p, v) * dot(u, v)) / determinant;
    const t = (dot(p, v) * dot(u, u) - dot(p, u) * dot(u, v)) / determinant;
    return [1 - s - t, s, t];
  }

  #offsetFrom(node: number): number[] {
    const { dimension, points } = this.#mesh;
    const offset: number[] = [];
    for (let axis = 0; axis < dimension; axis++) offset.push(this.#point[axis] - points[node * dimension + axis]);
    return offset;
  }
}

function dot(a: number[], b: number[]): number {
  return a.reduce((sum, x, axis) => sum + x * b[axis], 0);
}
