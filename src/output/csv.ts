// One row a node: its coordinates, then the fields.
import type { Result } from "../runtime/result.js";
import { nodalFields } from "./nodal-fields.js";
import { csvText, markedIfNotAscii } from "./text.js";

const ROWS_A_CHUNK = 4096;

/** Each number has the fewest digits that read back as the same double. */
export function* csvChunks(result: Result): Generator<string> {
  const { dimension, nodes, points } = result.mesh;
  const fields = nodalFields(result);
  const header = [...["x1", "x2", "x3"].slice(0, dimension), ...fields.map(({ name }) => name)];
  yield markedIfNotAscii(`${header.map(csvText).join(",")}\n`);

  for (let start = 0; start < nodes; start += ROWS_A_CHUNK) {
    let rows = "";
    for (let node = start; node < Math.min(nodes, start + ROWS_A_CHUNK); node++) {
      rows += points[dimension * node];
      for (let axis = 1; axis < dimension; axis++) rows += `,${points[dimension * node + axis]}`;
      for (const { values } of fields) rows += `,${values[node]}`;
      rows += "\n";
    }
    yield rows;
  }
}
