// Picks the diagonal of a quadrilateral from the places of its corners, whatever their numbers and their order.

/** A direction along which the nodes of no ordinary grid tie, so that rounding in a file changes no choice. */
const UP = [1, 0.7548776662466927, 0.5698402909980532];
/** The other diagonal is taken if its lesser triangle is this many times as large. No regular pattern has this ratio. */
const CLEARLY_BETTER = 2.718;

export class Diagonals {
  /** Whether the last quadrilateral crosses itself, so that either diagonal turns a triangle over. */
  isFolded = false;
  private readonly heights: Float64Array;

  constructor(private readonly points: Float64Array) {
    this.heights = new Float64Array(Math.floor(points.length / 3));
    for (let node = 0; node < this.heights.length; node++) {
      this.heights[node] = UP[0] * points[3 * node] + UP[1] * points[3 * node + 1] + UP[2] * points[3 * node + 2];
    }
  }

  isLower(a: number, b: number): boolean {
    return this.heights[a] < this.heights[b] || (this.heights[a] === this.heights[b] && a < b);
  }

  /** Writes the triangles of abcd, which turn as it does, and says how many: one if it has a corner twice. */
  split(a: number, b: number, c: number, d: number, triangles: Int32Array, at: number): 1 | 2 {
    if (c === d || d === a) return (write(triangles, at, a, b, c), 1);
    if (a === b || b === c) return (write(triangles, at, a, c, d), 1);
    if (this.joinsFirstToThird(a, b, c, d)) {
      write(triangles, at, a, b, c);
      write(triangles, at + 3, a, c, d);
    } else {
      write(triangles, at, a, b, d);
      write(triangles, at + 3, b, c, d);
    }
    return 2;
  }

  /** Puts the corners in a standard order first, so that even the rounding is the same for all who ask. */
  private joinsFirstToThird(a: number, b: number, c: number, d: number): boolean {
    const low = this.isLower(a, c) ? a : c;
    const side = this.isLower(b, d) ? b : d;
    return this.isLower(low, side)
      ? this.keepsLowest(low, side, a + c - low, b + d - side)
      : !this.keepsLowest(side, low, b + d - side, a + c - low);
  }

  /** Whether the diagonal from the lowest corner, a, leaves no triangle that is all but flat, or turned over. */
  private keepsLowest(a: number, b: number, c: number, d: number): boolean {
    const { points } = this;
    // Each area is measured along the normal ac × bd. Those of abc and acd sum to the whole, as do those of abd and bcd.
    let whole = 0;
    let abc = 0;
    let abd = 0;
    for (let i = 0, j = 1; i < 3; i++, j = (j + 1) % 3) {
      const bi = points[3 * b + i] - points[3 * a + i];
      const bj = points[3 * b + j] - points[3 * a + j];
      const ci = points[3 * c + i] - points[3 * a + i];
      const cj = points[3 * c + j] - points[3 * a + j];
      const di = points[3 * d + i] - points[3 * a + i];
      const dj = points[3 * d + j] - points[3 * a + j];
      const normal = ci * (dj - bj) - cj * (di - bi);
      whole += normal * normal;
      abc += normal * (bi * cj - bj * ci);
      abd += normal * (bi * dj - bj * di);
    }
    const kept = Math.min(abc, whole - abc);
    const other = Math.min(abd, whole - abd);
    this.isFolded = !(Math.max(kept, other) > 0);
    return CLEARLY_BETTER * kept >= other;
  }
}

function write(triangles: Int32Array, at: number, a: number, b: number, c: number): void {
  triangles[at] = a;
  triangles[at + 1] = b;
  triangles[at + 2] = c;
}
