// A material curve from two columns of a file.
import { failure } from "../diagnostics/catalogue.js";
import type { CurveData } from "../plan/data.js";
import type { Columns } from "./samples/index.js";

/** The rows may come in any order, and may repeat. */
export function curveOf({ columns: [from, to], rows }: Columns, name: string): Omit<CurveData, "origin"> {
  const order = [...from.keys()].sort((a, b) => from[a] - from[b]);
  const kept = order.filter((row, k) => {
    const before = order[k - 1];
    if (k === 0 || from[row] !== from[before]) return true;
    if (to[row] === to[before]) return false;
    throw failure("bad-curve", {
      name,
      problem: `rows ${rows[before]} and ${rows[row]} give two values at ${from[row]}`,
    });
  });
  if (kept.length < 2) throw failure("bad-curve", { name, problem: "it has only one point" });
  const [knots, values] = [from, to].map((column) => Float64Array.from(kept, (row) => column[row]));
  return { knots, values, slopes: monotoneSlopes(knots, values) };
}

/**
 * Fritsch and Butland's slopes: the harmonic mean of the two secants, weighted by 2h₂ + h₁ and h₂ + 2h₁, or 0 at a
 * turning point. An end takes the slope of the parabola through three points, within the range that keeps the shape.
 */
function monotoneSlopes(knots: Float64Array, values: Float64Array): Float64Array {
  const widths = knots.subarray(1).map((knot, k) => knot - knots[k]);
  const secants = widths.map((width, k) => (values[k + 1] - values[k]) / width);
  const last = widths.length - 1;
  const atEnd = (near: number, far: number) => {
    const slope = secants[near] + ((secants[near] - secants[far]) * widths[near]) / (widths[near] + widths[far]);
    return slope * secants[near] <= 0 ? 0 : Math.sign(slope) * Math.min(Math.abs(slope), 3 * Math.abs(secants[near]));
  };
  return knots.map((_, k) => {
    if (last === 0) return secants[0];
    if (k === 0 || k > last) return k === 0 ? atEnd(0, 1) : atEnd(last, last - 1);
    if (secants[k - 1] * secants[k] <= 0) return 0;
    const [before, after] = [2 * widths[k] + widths[k - 1], widths[k] + 2 * widths[k - 1]];
    return (before + after) / (before / secants[k - 1] + after / secants[k]);
  });
}
