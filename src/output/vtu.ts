// VTK's XML format for unstructured grids. The arrays are binary in base64, which keeps the file well-formed XML.
import { endianness } from "node:os";
import type { Result } from "../runtime/result.js";
import { lastInstant } from "./instants.js";
import { freeName, nodalFields } from "./nodal-fields.js";
import { escapeMarkup } from "./text.js";

type DataArray = Float64Array | Int32Array | Uint8Array;

const CELL_TYPE = { 1: 3, 2: 5, 3: 10 };
/** A multiple of 3, so that the pieces of base64 join without padding. */
const CHUNK_BYTES = 3 << 20;

/** The arrays of a file, without their values. */
export interface GridLayout {
  pointData: { name: string; type: string }[];
  cellData: { name: string; type: string }[];
}

/** `nodeIds` are for a piece of a mesh: the index of each of its nodes in the whole. */
export function* vtuChunks(result: Result, instant = lastInstant(result), nodeIds?: Float64Array): Generator<string> {
  const { dimension, nodes, cellCount, points, cells } = result.mesh;
  const { pointData, cellData } = arraysOf(result, instant, nodeIds);
  yield opening("UnstructuredGrid");
  yield "<UnstructuredGrid>\n";
  yield fieldData(result, instant);
  yield `<Piece NumberOfPoints="${nodes}" NumberOfCells="${cellCount}">\n`;

  yield `<PointData ${shownArray(result)}>\n`;
  for (const { name, values } of pointData) {
    yield* dataArray(name, values instanceof Float64Array ? values : new Float64Array(values));
  }
  yield "</PointData>\n<CellData>\n";
  for (const { name, values } of cellData) yield* dataArray(name, values);

  yield "</CellData>\n<Points>\n";
  yield* dataArray("Points", dimension === 3 ? points : inSpace(points, dimension), ' NumberOfComponents="3"');
  yield "</Points>\n<Cells>\n";
  yield* dataArray("connectivity", cells);
  yield* dataArray("offsets", multiples(dimension + 1, cellCount));
  yield* dataArray("types", new Uint8Array(cellCount).fill(CELL_TYPE[dimension]));
  yield "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

export function layoutOf(result: Result, nodeIds?: Float64Array): GridLayout {
  const { pointData, cellData } = arraysOf(result, 0, nodeIds);
  return {
    pointData: pointData.map(({ name }) => ({ name, type: "Float64" })),
    cellData: cellData.map(({ name, values }) => ({ name, type: typeOf(values) })),
  };
}

export function opening(type: string): string {
  const byteOrder = endianness() === "LE" ? "LittleEndian" : "BigEndian";
  return `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="${type}" version="1.0" byte_order="${byteOrder}" header_type="UInt64">\n`;
}

/** The attribute that names the array which a viewer shows first. */
export function shownArray({ fieldControls, names }: Result): string {
  return `Scalars="${escapeMarkup(fieldControls.at(0)?.name ?? names.state)}"`;
}

function arraysOf(result: Result, instant: number, nodeIds: Float64Array | undefined) {
  const fields = nodalFields(result, instant);
  const regions = (result.details?.regions ?? []).map(({ name, cells }) => ({ name, values: cells }));
  const taken = [...fields, ...regions].map(({ name }) => name);
  const ours = <T>(name: string, values: T | null | undefined) =>
    values ? [{ name: freeName(name, taken), values }] : [];
  return {
    pointData: [...fields, ...ours("node", nodeIds)],
    cellData: [...ours("region", result.details?.cellTags), ...regions],
  };
}

/** The numbers that belong to no node. At the start a signal has the value of the first step, and a report has none. */
export function fieldData({ controls, reports, constraints, times }: Result, instant: number): string {
  const atInstant = (quantities: Result["controls"], step: number) =>
    Object.entries(quantities).map(([name, value]) => ({
      name,
      values: [Array.isArray(value) ? (value[step] ?? NaN) : value],
    }));
  const own = [...atInstant(controls, Math.max(0, instant - 1)), ...atInstant(reports, instant - 1)];
  const ours = [
    ...(["active", "violation", "multiplier"] as const).map((key) => ({
      name: `constraint_${key}`,
      values: constraints.map((constraint) => Number(constraint[key])),
    })),
    // VTK's reader takes the time from an array of this name.
    { name: "TimeValue", values: times.slice(instant, instant + 1) },
  ].filter(({ values }) => values.length > 0);
  const taken = own.map(({ name }) => name);
  const arrays = [...own, ...ours.map(({ name, values }) => ({ name: freeName(name, taken), values }))].flatMap(
    ({ name, values }) => [...dataArray(name, Float64Array.from(values), ` NumberOfTuples="${values.length}"`)],
  );
  return arrays.length > 0 ? `<FieldData>\n${arrays.join("")}</FieldData>\n` : "";
}

/** The array's length in bytes and then its bytes, as one stream of base64. */
function* dataArray(name: string, values: DataArray, shape = ""): Generator<string> {
  yield `<DataArray type="${typeOf(values)}" Name="${escapeMarkup(name)}"${shape} format="binary">\n`;
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  const length = Buffer.from(BigUint64Array.of(BigInt(bytes.length)).buffer);
  yield Buffer.concat([length, bytes.subarray(0, 1)]).toString("base64");
  for (let start = 1; start < bytes.length; start += CHUNK_BYTES) {
    yield bytes.toString("base64", start, start + CHUNK_BYTES);
  }
  yield "\n</DataArray>\n";
}

function typeOf(values: DataArray): string {
  return values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
}

function inSpace(given: Float64Array, dimension: number): Float64Array {
  const points = new Float64Array((given.length / dimension) * 3);
  for (let node = 0; node < given.length / dimension; node++) {
    for (let axis = 0; axis < dimension; axis++) points[3 * node + axis] = given[dimension * node + axis];
  }
  return points;
}

function multiples(step: number, count: number): Int32Array {
  const values = new Int32Array(count);
  for (let i = 0; i < count; i++) values[i] = step * (i + 1);
  return values;
}
