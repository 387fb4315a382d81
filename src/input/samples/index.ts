// Measured data: the columns of a delimited file, the points that they stand at, and a table to interpolate them.
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SampleHistory, SampleTable } from "../../plan/data.js";
import { rangeOf } from "./frame.js";
import type { Column } from "./headings.js";
import { arrangeInTime } from "./history.js";
import { readMeasurements, type MeasurementOptions } from "./measurements.js";
import { arrange } from "./table.js";

export type { Column };
export { readColumns, readMeasurements } from "./measurements.js";
export type { ColumnOptions, Columns, MeasurementOptions, Measurements } from "./measurements.js";

export interface SampleOptions extends Omit<MeasurementOptions, "columns"> {
  column: Column;
}

/** The least and the greatest of each coordinate. */
export type Bounds = [number, number][];

export interface Samples {
  table: SampleTable | SampleHistory;
  bounds: Bounds;
  notices: Diagnostic[];
}

export function readSamples(bytes: Uint8Array, options: SampleOptions): Samples {
  const measurements = readMeasurements(bytes, { ...options, columns: [options.column] });
  const { coordinates, times, notices } = measurements;
  const table = times ? arrangeInTime(measurements, times, options.name) : arrange(measurements, options.name);
  return { table, bounds: coordinates.map(rangeOf), notices };
}
