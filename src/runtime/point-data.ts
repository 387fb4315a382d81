// The points of `at`, `delta` and `squared_error`, with their readings, as the addon takes them.
import type { CheckedProblem, Lowered, PointColumn } from "../compiler/lowered.js";
import { failure, type Place } from "../diagnostics/catalogue.js";
import type { Measurements } from "../input/samples/index.js";
import type { PointData } from "../plan/data.js";
import { firstNotFinite } from "./arguments.js";
import type { Settings } from "./settings.js";

/** A time this near an end of the span, relative to the span, is on it. */
const SAME_TIME = 1e-9;

type Request = Lowered["points"][number];

/** `file` holds the request's headings in turn. An input that is not given reads as 1. */
export function pointData(
  request: Request,
  file: Measurements | undefined,
  lowered: Lowered,
  problem: CheckedProblem,
  settings: Settings,
): Omit<PointData, "reach"> {
  const { source, origin } = request;
  const place = { file: settings.file, span: request.span };
  const axes =
    "points" in source
      ? source.points[0].map((_, axis) => Float64Array.from(source.points, (point) => point[axis]))
      : (file?.coordinates ?? []);
  const count = axes[0].length;
  let read = 0;
  const valuesOf = (column: PointColumn) => {
    if ("heading" in column) return file?.columns[read++] ?? new Float64Array();
    const name = "input" in column ? problem.inputs[column.input].name : "the list";
    const given = "input" in column ? settings.inputs?.[name] : Float64Array.from(column.values);
    if (given === undefined) return new Float64Array(count).fill(1);
    if (typeof given === "function")
      return axes[0].map((x1, k) => given(x1, axes.at(1)?.[k] ?? 0, axes.at(2)?.[k] ?? 0));
    if (file && "path" in source && file.rowsWithoutValue.length > 0) {
      const problem = `row ${file.rowsWithoutValue[0]} of ${source.path} lacks a value, so the values of ${name} cannot be matched to its rows`;
      throw failure("bad-readings", { problem, hint: "complete that row, or remove it and its value" }, place);
    }
    if (given.length === count) return given;
    throw failure(
      "bad-readings",
      {
        problem: `${name} has ${given.length} values, but there are ${count} sensors`,
        hint: "give one value for each, in their order",
      },
      place,
    );
  };
  const columns = request.columns.map(valuesOf);
  const sensor = (k: number) => (file ? `row ${file.rows[k]}` : `sensor ${k + 1}`);
  const [unread, certain] = [
    firstNotFinite(columns.at(0) ?? new Float64Array()),
    columns.at(1)?.findIndex((sigma) => !(sigma > 0 && sigma < Infinity)) ?? -1,
  ];
  if (unread >= 0)
    throw failure(
      "bad-readings",
      {
        problem: `the reading of ${sensor(unread)} is ${columns[0][unread]}`,
        hint: "to leave a sensor out, give it any reading and a large sigma",
      },
      place,
    );
  if (certain >= 0)
    throw failure(
      "bad-readings",
      {
        problem: `sigma is ${columns[1][certain]} for ${sensor(certain)}`,
        hint: "sigma is a standard deviation, and must be positive",
      },
      place,
    );

  const timed =
    request.timed && file?.times && "path" in source
      ? byInstant(file.times, file.rows, lowered.assembly.general.times, source.path, place)
      : undefined;
  const ordered = (values: Float64Array) => (timed ? values.map((_, k) => values[timed.order[k]]) : values);
  const sorted = axes.map(ordered);
  return {
    points: Float64Array.from(
      { length: count * axes.length },
      (_, k) => sorted[k % axes.length][Math.floor(k / axes.length)],
    ),
    columns: [...columns, ...(timed?.columns ?? [])].map(ordered),
    starts: timed?.starts ?? new Int32Array(),
    origin,
  };
}

/** The inputs that hold readings, one a sensor, rather than a field. */
export function readingInputs({ points }: Lowered): Set<number> {
  return new Set(
    points.flatMap(({ columns }) => columns.flatMap((column) => ("input" in column ? [column.input] : []))),
  );
}

/** Each row belongs to the step that it falls in. */
function byInstant(given: Float64Array, rows: Int32Array, times: number[], name: string, place: Place) {
  const steps = times.length - 1;
  const [start, length] = [times[0], times[steps] - times[0]];
  const positions = given.map((time, k) => {
    const share = (time - start) / length;
    if (Math.abs(share - 0.5) <= 0.5 + SAME_TIME) return Math.min(Math.max(share, 0), 1) * steps;
    throw failure("outside-time", { name, row: rows[k], time, span: `[${start}, ${times[steps]}]` }, place);
  });
  const instants = positions.map((position) => Math.max(1, Math.ceil(position)));
  const starts = new Int32Array(steps + 2);
  for (const instant of instants) starts[instant + 1]++;
  for (let k = 1; k < starts.length; k++) starts[k] += starts[k - 1];
  const order = [...instants.keys()].sort((a, b) => instants[a] - instants[b]);
  return { order, starts, columns: [positions.map((position, k) => position - instants[k] + 1), given] };
}
