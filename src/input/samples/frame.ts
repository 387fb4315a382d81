// Finds the line or plane that holds a set of points, as nearly as their rounding allows.
import type { SampleFrame } from "../../plan/data.js";
import { unitFor } from "../points.js";

// All but the last are shares of the points' extent.
const EXACTLY_FLAT = 1e-9;
const LEAST_ROUNDING = 1e-6;
const MOST_ROUNDING = 3e-3;
/** A face at a third, written as 0.3333, is still that face. */
const LEAST_THICKNESS = 5e-5;
const SINGLE_PRECISION = 2.5e-7;

export interface Span {
  /** Points far apart that span the others: two for a line, three for a plane, and four for space. */
  anchors: number[];
  /** Null if the points fill the space that they are in. */
  frame: SampleFrame | null;
}

/** `coordinates` has one array an axis, and two different points at least. */
export function spanOf(coordinates: Float64Array[]): Span {
  const unit = unitFor(coordinates.flatMap(rangeOf));
  const axes = coordinates.map((axis) => axis.map((value) => value / unit));
  const ranges = axes.map(rangeOf).map(([low, high]) => high - low);
  const extent = Math.hypot(...ranges);
  const varying = [...axes.keys()].filter((k) => varies(axes[k], extent));
  const rounding = Math.max(...varying.map((k) => lastDigitOf(coordinates[k]) / unit));
  const allowed = Math.min(
    Math.max(3 * rounding, LEAST_ROUNDING * extent),
    MOST_ROUNDING * extent,
    // A thin layer that lies along the axes is not thin by rounding.
    Math.max(Math.min(...varying.map((k) => ranges[k])) / 10, EXACTLY_FLAT * extent),
  );

  // What is left of each point's offset from the first anchor, once the directions so far are taken out.
  const from = (point: number) =>
    axes.map((axis, k) => axis.map((value) => (varying.includes(k) ? value - axis[point] : 0)));
  const anchors = [longest(from(0)).point];
  const rest = from(anchors[0]);
  const directions: number[][] = [];
  let far = longest(rest);
  for (; directions.length < varying.length && far.length > allowed; far = longest(rest)) {
    const { point, length } = far;
    const direction = rest.map((axis) => axis[point] / length);
    const along = projected(rest, direction);
    rest.forEach((axis, k) => axis.forEach((value, i) => (axis[i] = value - along[i] * direction[k])));
    anchors.push(point);
    directions.push(direction);
  }
  if (directions.length === axes.length) return { anchors, frame: null };

  // Along the axes, the points keep their own coordinates, and a grid stays a grid.
  const isAligned = directions.length === varying.length;
  const basis = isAligned ? varying.map((k) => axes.map((_, j) => Number(j === k))) : directions;
  const origin = coordinates.map((axis, k) => (isAligned && varying.includes(k) ? 0 : axis[anchors[0]]));
  const off = Math.hypot(far.length, ...ranges.filter((_, k) => !varying.includes(k)));
  const thickness = unit * Math.max(2 * off, LEAST_THICKNESS * extent);
  return {
    anchors,
    frame: { origin: Float64Array.from(origin), directions: Float64Array.from(basis.flat()), thickness },
  };
}

/** The points' coordinates in the frame. */
export function coordinatesIn({ origin, directions }: SampleFrame, coordinates: Float64Array[]): Float64Array[] {
  const offsets = coordinates.map((axis, k) => axis.map((value) => value - origin[k]));
  return Array.from({ length: directions.length / origin.length }, (_, j) =>
    projected(offsets, directions.subarray(j * origin.length)),
  );
}

/** The least and the greatest, apart from any NaN. */
export function rangeOf(values: Float64Array): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** Whether a coordinate changes by more than the noise of arithmetic, among points of this extent. */
export function varies(axis: Float64Array, extent: number): boolean {
  const [low, high] = rangeOf(axis);
  const noise = SINGLE_PRECISION * Math.max(extent, -low, high);
  return high - low > Math.min(noise, LEAST_THICKNESS * extent);
}

/** What the last digit of the largest number is worth, had it as many digits as the longest. */
function lastDigitOf(values: Float64Array): number {
  const stride = Math.ceil(values.length / 1000);
  let digits = 1;
  for (let i = 0; i < values.length; i += stride) {
    digits = Math.max(digits, values[i].toExponential(13).replace(/^-|\.|0*e.*/g, "").length);
  }
  const [low, high] = rangeOf(values);
  return 10 ** (Math.floor(Math.log10(Math.max(-low, high))) + 1 - digits);
}

function projected(vectors: Float64Array[], direction: ArrayLike<number>): Float64Array {
  const along = new Float64Array(vectors[0].length);
  vectors.forEach((axis, k) => axis.forEach((value, i) => (along[i] += value * direction[k])));
  return along;
}

function longest(vectors: Float64Array[]): { point: number; length: number } {
  const squares = new Float64Array(vectors[0].length);
  for (const axis of vectors) axis.forEach((value, i) => (squares[i] += value * value));
  const [, most] = rangeOf(squares);
  return { point: squares.indexOf(most), length: Math.sqrt(most) };
}
