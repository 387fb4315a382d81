// Whether a point is strictly inside the sphere through four others. The answer is exact.
//
// Samples on grids, pipes and balls are often on one sphere but for rounding. The exact predicate takes a hundred times
// longer there, so two cheaper tests come first.
import { insphere, inspherefast } from "robust-predicates";
import { productError } from "../product-error.js";

// What rounding can add to the determinant, relative to the size of its terms.
const ERROR_OF_DOUBLES = 5e-14;
const ERROR_OF_PAIRS = 1e-27;

/** `p` has three coordinates a point, and the others are offsets into it. The first four have a positive volume. */
export function isInSphere(p: Float64Array, a: number, b: number, c: number, d: number, e: number): boolean {
  let box = 1;
  let diagonal = 0;
  let areCorners = true;
  for (let k = 0; k < 3; k++) {
    const at = p[e + k];
    const reach = Math.max(
      Math.abs(p[a + k] - at),
      Math.abs(p[b + k] - at),
      Math.abs(p[c + k] - at),
      Math.abs(p[d + k] - at),
    );
    box *= reach;
    diagonal += reach * reach;
    areCorners &&= takeTwoValues(p[a + k], p[b + k], p[c + k], p[d + k], at);
  }
  // The corners of a grid's cell are on one sphere.
  if (areCorners) return false;
  const rough = determinant(inspherefast, p, a, b, c, d, e);
  if (Math.abs(rough) > ERROR_OF_DOUBLES * box * diagonal) return rough > 0;
  const fine = determinantInPairs(p, [a, b, c, d], e);
  if (Math.abs(fine) > ERROR_OF_PAIRS * box * diagonal) return fine > 0;
  return determinant(insphere, p, a, b, c, d, e) > 0;
}

function takeTwoValues(a: number, b: number, c: number, d: number, e: number): boolean {
  const other = b !== a ? b : c !== a ? c : d;
  return (c === a || c === other) && (d === a || d === other) && (e === a || e === other);
}

function determinant(
  by: typeof insphere,
  p: Float64Array,
  a: number,
  b: number,
  c: number,
  d: number,
  e: number,
): number {
  // prettier-ignore
  return by(
    p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2],
    p[d], p[d + 1], p[d + 2], p[e], p[e + 1], p[e + 2],
  );
}

// Numbers with twice the digits, each the sum of a high and a low part. Entry 4 i + k of the matrix comes first.
const [LEFT, RIGHT, TOTAL] = [16, 17, 18];
const high = new Float64Array(19);
const low = new Float64Array(19);
/** Laplace's expansion by the first two columns: the rows of each minor, and then those of its cofactor. */
const EXPANSION = Int8Array.of(0, 1, 2, 3, 2, 0, 1, 3, 0, 3, 1, 2, 1, 2, 0, 3, 3, 1, 0, 2, 2, 3, 0, 1).map(
  (row) => 4 * row,
);

function determinantInPairs(p: Float64Array, corners: number[], e: number): number {
  high.fill(0);
  low.fill(0);
  for (let i = 0; i < 4; i++) {
    for (let k = 0; k < 3; k++) {
      high[4 * i + k] = p[corners[i] + k];
      add(4 * i + k, -p[e + k], 0);
      addProduct(4 * i + 3, 1, 4 * i + k, 4 * i + k);
    }
  }
  for (let at = 0; at < EXPANSION.length; at += 4) {
    setMinor(LEFT, EXPANSION[at], EXPANSION[at + 1]);
    setMinor(RIGHT, EXPANSION[at + 2] + 2, EXPANSION[at + 3] + 2);
    addProduct(TOTAL, -1, LEFT, RIGHT);
  }
  return high[TOTAL];
}

function setMinor(to: number, upper: number, lower: number): void {
  high[to] = low[to] = 0;
  addProduct(to, 1, upper, lower + 1);
  addProduct(to, -1, lower, upper + 1);
}

function addProduct(to: number, sign: number, i: number, j: number): void {
  const x = high[i];
  const y = high[j];
  add(to, sign * x * y, sign * (productError(x, y) + x * low[j] + low[i] * y));
}

function add(to: number, leading: number, trailing: number): void {
  const sum = high[to] + leading;
  const added = sum - high[to];
  const rest = high[to] - (sum - added) + (leading - added) + low[to] + trailing;
  high[to] = sum + rest;
  low[to] = rest - (high[to] - sum);
}
