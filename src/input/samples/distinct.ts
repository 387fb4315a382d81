// Sorts samples, and merges those at one point. The order of the file's rows has no effect on the outcome.
import { rangeOf } from "./frame.js";

/** Coordinates this near, relative to the largest, are the same: 0.1 + 0.2 is not quite 0.3. */
const SAME_COORDINATE = 1e-13;
/** Values this near, relative to the largest, agree. */
const SEVEN_DIGITS = 5e-7;
/** So do these, relative to their own size, unless that is much of the values' range. */
const SIX_DIGITS = 1.01e-5;
const SHARE_OF_RANGE = 1e-3;

/** The different values of one coordinate in increasing order, and which of them each point has. */
export interface Axis {
  ticks: Float64Array;
  tickOf: Int32Array;
}

/** Points with the first axis running fastest. */
export interface Distinct {
  axes: Axis[];
  values: Float64Array;
  /** One of the samples at each point. */
  samples: Int32Array;
}

/** `refuse` gets two samples at one point whose values differ by more than rounding. */
export function distinct(
  coordinates: Float64Array[],
  values: Float64Array,
  refuse: (a: number, b: number) => never,
): Distinct {
  const axes = coordinates.map(axisOf);
  const sorted = axes.reduce(
    sortedBy,
    new Int32Array(values.length).map((_, i) => i),
  );
  const [low, high] = rangeOf(values);
  const agree = (a: number, b: number) =>
    b - a <= SEVEN_DIGITS * Math.max(-low, high) ||
    b - a <= Math.min(SIX_DIGITS * Math.max(-a, b), SHARE_OF_RANGE * (high - low));
  const coincide = (a: number, b: number) => axes.every(({ tickOf }) => tickOf[a] === tickOf[b]);

  const merged = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < sorted.length; count++) {
    let least = sorted[i];
    let most = least;
    while (++i < sorted.length && coincide(least, sorted[i])) {
      if (values[sorted[i]] < values[least]) least = sorted[i];
      if (values[sorted[i]] > values[most]) most = sorted[i];
      if (!agree(values[least], values[most])) refuse(least, most);
    }
    sorted[count] = least;
    merged[count] = values[least] + (values[most] - values[least]) / 2;
  }
  const samples = sorted.subarray(0, count);
  return {
    axes: axes.map(({ ticks, tickOf }) => ({ ticks, tickOf: samples.map((sample) => tickOf[sample]) })),
    values: merged.slice(0, count),
    samples,
  };
}

export function axisOf(coordinates: Float64Array): Axis {
  const sorted = coordinates.toSorted();
  const near = SAME_COORDINATE * Math.max(-sorted[0], sorted[sorted.length - 1]);
  let count = 0;
  for (const value of sorted) if (count === 0 || value - sorted[count - 1] > near) sorted[count++] = value + 0;
  const ticks = sorted.slice(0, count);
  const tickOf = new Int32Array(coordinates.length).map((_, sample) => {
    let low = 0;
    for (let high = count; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (ticks[middle] <= coordinates[sample]) low = middle;
      else high = middle;
    }
    return low;
  });
  return { ticks, tickOf };
}

/** A counting sort, which keeps the order of samples with the same tick. */
function sortedBy(samples: Int32Array, { ticks, tickOf }: Axis): Int32Array {
  const starts = new Int32Array(ticks.length + 1);
  for (const tick of tickOf) starts[tick + 1]++;
  for (let tick = 0; tick < ticks.length; tick++) starts[tick + 1] += starts[tick];
  const sorted = new Int32Array(samples.length);
  for (const sample of samples) sorted[starts[tickOf[sample]]++] = sample;
  return sorted;
}
