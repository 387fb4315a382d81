// How the constraints stand at each instant, and what the sensors read: for plots.
import type { LoweredData } from "../compiler/lowered.js";
import type { PointData } from "../plan/data.js";
import type { Outcome } from "../plan/outcome.js";
import type { ConstraintHistory, Sensor } from "./result.js";

export function historiesOf(
  { constraints, margins, assembly }: LoweredData,
  outcome: Outcome,
  nodes: number,
): (ConstraintHistory | null)[] {
  const { times, constraints: planned } = assembly.general;
  return constraints.map(({ limits }) => {
    if (limits.every((index) => margins[index] === null)) return null;
    const margin = new Float64Array(times.length).fill(NaN);
    const multiplier = margin.slice();
    for (const index of limits) {
      const source = margins[index];
      if (source === null) continue;
      const { firstInstant } = planned[index];
      const { multipliers } = outcome.constraints[index];
      const width = "outputs" in source ? 1 : nodes;
      for (let instant = firstInstant; instant < times.length; instant++) {
        const step = instant - firstInstant;
        const excess =
          "outputs" in source
            ? outcome.outputs[source.outputs[step]]
            : greatestIn(outcome.nodalOutputs[source.nodal], instant * nodes, outcome.partNodes[source.part]);
        const own = multipliers.subarray(step * width, (step + 1) * width).reduce((sum, each) => sum + each, 0);
        if (!(margin[instant] < -excess)) margin[instant] = -excess;
        multiplier[instant] = (multiplier[instant] || 0) + own;
      }
    }
    return { margin, multiplier, equality: planned[limits[0]].equality };
  });
}

function greatestIn(values: Float64Array, first: number, inPart: Uint8Array): number {
  let greatest = -Infinity;
  for (let node = 0; node < inPart.length; node++)
    if (inPart[node]) greatest = Math.max(greatest, values[first + node]);
  return greatest;
}

/** The rows at one point are one sensor's, whichever file or list they are in. */
export function sensorsOf({ sensors, points: requests }: LoweredData, data: PointData[], dimension: number): Sensor[] {
  const byPoint = new Map<string, Sensor>();
  for (const index of sensors) {
    const { points, columns } = data[index];
    const times = requests[index].timed ? columns.at(-1) : undefined;
    for (let row = 0; row < points.length / dimension; row++) {
      const point = [...points.subarray(dimension * row, dimension * (row + 1))];
      const sensor = byPoint.get(point.join()) ?? { point, readings: [] };
      byPoint.set(point.join(), sensor);
      if (columns.length > 0) sensor.readings.push({ time: times?.[row] ?? null, value: columns[0][row] });
    }
  }
  return [...byPoint.values()];
}
