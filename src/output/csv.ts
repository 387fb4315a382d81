// Tables of a result. Each number has the fewest digits that read back as the same double.
import type { Result } from "../runtime/result.js";
import { varying } from "./decisions.js";
import { lastInstant } from "./instants.js";
import { freeName, nodalFields } from "./nodal-fields.js";
import { csvText, markedIfNotAscii } from "./text.js";

const ROWS_A_CHUNK = 4096;

/** One row a node and instant: the time if there is one, the coordinates, then the fields. */
export function* csvChunks(result: Result): Generator<string> {
  const { dimension, nodes, points } = result.mesh;
  const { times } = result;
  const names = [...["x1", "x2", "x3"].slice(0, dimension), ...nodalFields(result, 0).map(({ name }) => name)];
  yield headerOf(times.length > 0 ? [freeName("t", names), ...names] : names);

  for (let instant = 0; instant <= lastInstant(result); instant++) {
    const fields = nodalFields(result, instant);
    const time = times.length > 0 ? `${times[instant]},` : "";
    for (let start = 0; start < nodes; start += ROWS_A_CHUNK) {
      let rows = "";
      for (let node = start; node < Math.min(nodes, start + ROWS_A_CHUNK); node++) {
        rows += time + points[dimension * node];
        for (let axis = 1; axis < dimension; axis++) rows += `,${points[dimension * node + axis]}`;
        for (const { values } of fields) rows += `,${values[node]}`;
        rows += "\n";
      }
      yield rows;
    }
  }
}

/** One row a step: the time at its end, the signals, then the reports that change. If none does, one row of all. */
export function* signalChunks(result: Result): Generator<string> {
  const { controls, reports, times } = result;
  const signals = [...varying(controls), ...varying(reports)];
  const numbers = [...Object.entries(controls), ...Object.entries(reports)];
  if (!hasSignalTable(result)) {
    // Version 0.1.0 writes the nodes' table to any name that ends in .csv, and all of its problems are like this.
    yield* csvChunks(result);
  } else if (signals.length === 0 && numbers.length > 0) {
    yield `${headerOf(numbers.map(([name]) => name))}${numbers.map(([, value]) => value).join(",")}\n`;
  } else {
    const names = signals.map(([name]) => name);
    yield headerOf([freeName("t", names), ...names]);
    const stepsAChunk = Math.ceil(ROWS_A_CHUNK / (1 + signals.length));
    const rowOf = (time: number, step: number) => `${[time, ...signals.map(([, values]) => values[step])].join(",")}\n`;
    for (let start = 0; start < times.length - 1; start += stepsAChunk) {
      const ends = times.slice(start + 1, start + 1 + stepsAChunk);
      yield ends.map((time, k) => rowOf(time, start + k)).join("");
    }
  }
}

export function hasSignalTable({ controls, reports, times }: Result): boolean {
  return times.length > 0 || Object.keys({ ...controls, ...reports }).length > 0;
}

function headerOf(names: string[]): string {
  return markedIfNotAscii(`${names.map(csvText).join(",")}\n`);
}
