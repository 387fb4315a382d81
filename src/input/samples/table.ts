// Arranges samples as a grid if they fill one, and else triangulates them. The order of the rows has no effect.
import { failure } from "../../diagnostics/catalogue.js";
import type { SampleTable } from "../../plan/data.js";
import { describePoint } from "../describe.js";
import { lieOnOneLine, unitFor } from "../points.js";
import { delaunayTriangles } from "./delaunay.js";
import type { Samples } from "./rows.js";

/** Coordinates this near, relative to the largest, are the same: 0.1 + 0.2 is not quite 0.3. */
const SAME_COORDINATE = 1e-13;

/** The different values of one coordinate in increasing order, and which of them each sample has. */
interface Axis {
  ticks: Float64Array;
  tickOf: Int32Array;
}

export function arrange(samples: Samples, name: string): SampleTable {
  if (samples.rows.length === 0) throw failure("samples-too-few", { name, detail: "has no rows under its header" });
  const axes = samples.coordinates.map(axisOf);
  const order = distinctInOrder(samples, axes, name);
  const flat = axes.findIndex(({ ticks }) => ticks.length < 2);
  if (flat >= 0) throw failure("samples-too-few", { name, detail: `has the same x${flat + 1} in every row` });

  const values = Float64Array.from(order, (sample) => samples.values[sample]);
  if (order.length === axes.reduce((product, { ticks }) => product * ticks.length, 1)) {
    return { kind: "grid", axes: axes.map(({ ticks }) => ticks), values };
  }
  if (axes.length === 3) throw failure("samples-not-a-grid", { name, at: describePoint(firstGap(axes, order)) });

  const points = new Float64Array(2 * order.length);
  const ranks = new Float64Array(2 * order.length);
  axes.forEach(({ ticks, tickOf }, k) => {
    order.forEach((sample, i) => {
      points[2 * i + k] = ticks[tickOf[sample]];
      ranks[2 * i + k] = tickOf[sample] / ticks.length;
    });
  });
  const unit = unitFor(points);
  const scaled = points.map((value) => value / unit);
  if (lieOnOneLine(scaled, 1e-9)) throw failure("samples-too-few", { name, detail: "has all its points on one line" });
  return { kind: "scattered", points, triangles: delaunayTriangles(scaled, ranks), values };
}

function axisOf(coordinates: number[]): Axis {
  const sorted = Float64Array.from(coordinates).sort();
  const near = SAME_COORDINATE * Math.max(-sorted[0], sorted[sorted.length - 1]);
  let count = 0;
  for (const value of sorted) if (count === 0 || value - sorted[count - 1] > near) sorted[count++] = value + 0;
  const ticks = sorted.slice(0, count);
  const tickOf = Int32Array.from(coordinates, (value) => {
    let low = 0;
    for (let high = count; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (ticks[middle] <= value) low = middle;
      else high = middle;
    }
    return low;
  });
  return { ticks, tickOf };
}

/** One sample for each point, with the first axis running fastest. */
function distinctInOrder({ coordinates, values, rows }: Samples, axes: Axis[], name: string): Int32Array {
  const compare = (a: number, b: number) => {
    let difference = 0;
    for (let k = axes.length - 1; k >= 0 && difference === 0; k--) difference = axes[k].tickOf[a] - axes[k].tickOf[b];
    return difference;
  };
  const sorted = Int32Array.from(rows.keys()).sort((a, b) => compare(a, b) || a - b);
  return sorted.filter((sample, i) => {
    if (i === 0 || compare(sorted[i - 1], sample) !== 0) return true;
    if (values[sorted[i - 1]] === values[sample]) return false;
    const at = describePoint(coordinates.map((axis) => axis[sample]));
    throw failure("samples-repeated-point", { name, row: rows[sample], other: rows[sorted[i - 1]], at });
  });
}

/** The first point of the grid that has no sample. */
function firstGap(axes: Axis[], order: Int32Array): number[] {
  const expected = axes.map(() => 0);
  for (const sample of order) {
    if (axes.some(({ tickOf }, k) => tickOf[sample] !== expected[k])) break;
    for (let k = 0; k < axes.length && ++expected[k] === axes[k].ticks.length; k++) expected[k] = 0;
  }
  return expected.map((tick, k) => axes[k].ticks[tick]);
}
