// Arranges samples as a grid if they fill one, and else triangulates them, within their line or plane if they have one.
import { failure } from "../../diagnostics/catalogue.js";
import type { SampleTable } from "../../plan/data.js";
import { describePoint } from "../describe.js";
import { unitFor } from "../points.js";
import { distinct, type Distinct } from "./distinct.js";
import { coordinatesIn, spanOf } from "./frame.js";
import { insertionOrder } from "./insertion-order.js";
import type { Measurements } from "./measurements.js";
import { delaunayTetrahedra } from "./tetrahedra.js";
import { delaunayTriangles } from "./triangles.js";

/** The exact predicates multiply the last digits of five coordinates, which must not underflow. */
const UNDERFLOWS = 1e-40;

/** Of the first column. `time` is that of all the rows, for messages. */
export function arrange({ coordinates, columns, rows, depth }: Measurements, name: string, time?: number): SampleTable {
  const when = time === undefined ? "" : ` at t = ${time}`;
  const refuse = (a: number, b: number): never => {
    const at = describePoint(coordinates.map((axis) => axis[a])) + when;
    const [other, row] = [rows[Math.min(a, b)], rows[Math.max(a, b)]];
    throw failure("samples-repeated-point", { name, row, other, at, depth });
  };
  const all = distinct(coordinates, columns[0], refuse);
  if (all.values.length < 2) throw failure("samples-too-few", { name, detail: `has only one point${when}` });
  if (fillsGrid(all)) return gridOf(all);

  const points = all.axes.map(({ ticks, tickOf }) => new Float64Array(tickOf).map((tick) => ticks[tick]));
  const { anchors, frame } = spanOf(points);
  if (!frame) return triangulate(all, anchors, name);
  const flat = distinct(coordinatesIn(frame, points), all.values, (a, b) => refuse(all.samples[a], all.samples[b]));
  return { ...(fillsGrid(flat) ? gridOf(flat) : triangulate(flat, anchors, name)), frame };
}

function fillsGrid({ axes, values }: Distinct): boolean {
  const sizes = axes.map(({ ticks }) => ticks.length);
  return (axes.length === 1 || !sizes.includes(1)) && values.length === sizes.reduce((a, b) => a * b);
}

function gridOf({ axes, values }: Distinct): SampleTable {
  return { kind: "grid", axes: axes.map(({ ticks }) => ticks), values };
}

function triangulate({ axes, values }: Distinct, anchors: number[], name: string): SampleTable {
  const dimension = axes.length;
  const points = new Float64Array(dimension * values.length);
  const ranks = new Float64Array(points.length);
  axes.forEach(({ ticks, tickOf }, k) => {
    tickOf.forEach((tick, i) => {
      points[dimension * i + k] = ticks[tick];
      ranks[dimension * i + k] = tick / ticks.length;
    });
  });
  const unit = unitFor(points);
  const scaled = points.map((value) => (Math.abs(value / unit) < UNDERFLOWS ? 0 : value / unit));
  const order = insertionOrder(ranks, dimension);
  if (dimension === 2) return { kind: "scattered", points, triangles: delaunayTriangles(scaled, order), values };
  const cells = delaunayTetrahedra(scaled, anchors, order);
  if (!cells) throw failure("samples-not-a-grid", { name });
  return { kind: "solid", points, ...cells, values };
}
