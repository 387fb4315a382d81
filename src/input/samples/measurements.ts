// The numbers in chosen columns of a delimited file, as spreadsheets, instruments and solvers save it.
import { diagnostic, failure } from "../../diagnostics/catalogue.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Dimension } from "../../plan/data.js";
import { describeNumber, printable } from "../describe.js";
import { decodeText } from "../text.js";
import { rangeOf, varies } from "./frame.js";
import { findSheet, type Sheet } from "./header.js";
import { ambiguousColumn, type Column, type Query } from "./headings.js";
import { readRows, type Rows } from "./rows.js";

/** Below the longest string that Node can hold. */
const MAX_BYTES = 500_000_000;
/** The first bytes of .xlsx and .ods files, and of .xls files. */
const WORKBOOKS = [
  [0x50, 0x4b, 0x03, 0x04],
  [0xd0, 0xcf, 0x11, 0xe0],
];
/** Two copies of a coordinate may be this far apart, relative to the points' extent. */
const SAME_COPY = 1e-4;

export interface ColumnOptions {
  /** The file's name, for messages. */
  name: string;
  columns: Column[];
}

export interface MeasurementOptions extends ColumnOptions {
  dimension: Dimension;
  /** One column for each axis. Without them, the headings tell. */
  coordinates?: Column[];
  /** Multiplies the coordinates. */
  scale?: number;
  /** Whether a column `t` or `time` gives each row a time. */
  isInTime?: boolean;
}

/** One row at least, in the file's order. A row without a value in one of the columns is left out, with a notice. */
export interface Columns {
  /** Finite numbers, one array for each column that was asked for. */
  columns: Float64Array[];
  /** Each row's number from 1. It is its line, unless a quoted cell above it spans lines. */
  rows: Int32Array;
  notices: Diagnostic[];
}

export interface Measurements extends Columns {
  /** One array an axis. */
  coordinates: Float64Array[];
  /** The heading of the next coordinate after the domain's own, if it is not constant. */
  depth: string | undefined;
  times: Float64Array | undefined;
  /** The rows that are left out as they lack a value. */
  rowsWithoutValue: number[];
}

export function readColumns(bytes: Uint8Array, { name, columns }: ColumnOptions): Columns {
  const { sheet, column, rows, notices } = read(bytes, { name, coordinates: [], columns });
  return { columns: sheet.values.map(column), rows, notices };
}

/** Points may repeat, and may be as few as one. */
export function readMeasurements(bytes: Uint8Array, options: MeasurementOptions): Measurements {
  const { name, columns, dimension, scale = 1, isInTime } = options;
  const { sheet, column, rows, rowsWithoutValue, notices } = read(bytes, {
    name,
    coordinates: options.coordinates ?? dimension,
    columns,
    isInTime,
  });
  const axes = sheet.coordinates.map(column);
  const extent = Math.hypot(...axes.map(rangeOf).map(([low, high]) => high - low));
  for (const { column: copy, axis } of sheet.copies) {
    if (column(copy).every((value, i) => Math.abs(value - axes[axis][i]) <= SAME_COPY * extent)) continue;
    const heading = printable(sheet.headings[copy]);
    throw ambiguousColumn(name, sheet.headerRow, heading, [sheet.coordinates[axis], copy], sheet.headings);
  }

  let depth: string | undefined;
  if (sheet.depth !== undefined && varies(column(sheet.depth), extent)) {
    depth = printable(sheet.headings[sheet.depth]);
    const [low, high] = rangeOf(column(sheet.depth)).map(describeNumber);
    const used = sheet.coordinates.map((index) => printable(sheet.headings[index]));
    notices.push(diagnostic("samples-not-in-plane", { name, depth, low, high, used }));
  }

  const coordinates = axes.map((axis) => axis.map((value) => value * scale));
  if (!coordinates.flatMap(rangeOf).every(Number.isFinite)) {
    throw failure("samples-too-large", { name, limit: `${Number.MAX_VALUE} for a scaled coordinate` });
  }
  const times = sheet.time === undefined ? undefined : column(sheet.time);
  return { coordinates, columns: sheet.values.map(column), times, rows, rowsWithoutValue, depth, notices };
}

function read(bytes: Uint8Array, query: Query): Rows & { sheet: Sheet } {
  const { name } = query;
  if (bytes.length > MAX_BYTES) throw failure("samples-too-large", { name, limit: `${MAX_BYTES} bytes` });
  if (WORKBOOKS.some((signature) => signature.every((byte, i) => bytes[i] === byte))) {
    throw failure("samples-not-csv", { name, detail: "it is a workbook or an archive" });
  }
  const text = decodeText(bytes).replace(/\r+\n?/g, (end) => (end.endsWith("\n") ? "\n" : "\n".repeat(end.length)));
  if (text.trim() === "") throw failure("samples-not-csv", { name, detail: "it is empty" });
  const sheet = findSheet(text, query);
  return { sheet, ...readRows(sheet, name) };
}
