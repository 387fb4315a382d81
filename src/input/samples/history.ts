// Arranges samples that have times: those of each instant by themselves, so that the points may differ.
import type { SampleHistory } from "../../plan/data.js";
import { axisOf } from "./distinct.js";
import type { Measurements } from "./measurements.js";
import { arrange } from "./table.js";

export function arrangeInTime(all: Measurements, times: Float64Array, name: string): SampleHistory {
  const { ticks, tickOf } = axisOf(times);
  const groups = Array.from(ticks, (): number[] => []);
  tickOf.forEach((tick, sample) => groups[tick].push(sample));
  const instants = groups.map((samples, tick) => {
    const picked = (values: Float64Array) => Float64Array.from(samples, (sample) => values[sample]);
    const rows = Int32Array.from(samples, (sample) => all.rows[sample]);
    const own = { ...all, coordinates: all.coordinates.map(picked), columns: all.columns.map(picked), rows };
    return arrange(own, name, ticks[tick]);
  });
  return { times: ticks, instants };
}
