// Reads measured data from a CSV file, as spreadsheets and instruments save it.
import { diagnostic, failure } from "../../diagnostics/catalogue.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SampleTable } from "../../plan/data.js";
import { decodeText } from "../text.js";
import { findSheet, type SampleOptions } from "./header.js";
import { readRows } from "./rows.js";
import { arrange } from "./table.js";

export type { SampleOptions };

/** Below the longest string that Node can hold. */
const MAX_BYTES = 500_000_000;
/** The first bytes of .xlsx and .ods files, and of .xls files. */
const WORKBOOKS = [
  [0x50, 0x4b, 0x03, 0x04],
  [0xd0, 0xcf, 0x11, 0xe0],
];

export function readSamples(bytes: Uint8Array, options: SampleOptions): { table: SampleTable; notices: Diagnostic[] } {
  const { name } = options;
  if (bytes.length > MAX_BYTES) throw failure("samples-too-large", { name, limit: `${MAX_BYTES} bytes` });
  if (WORKBOOKS.some((signature) => signature.every((byte, i) => bytes[i] === byte))) {
    throw failure("samples-not-csv", { name, detail: "it is a workbook or an archive" });
  }
  const text = decodeText(bytes).replace(/\r+\n|\r/g, "\n");
  if (text.trim() === "") throw failure("samples-not-csv", { name, detail: "it is empty" });
  const samples = readRows(findSheet(text, options), name);
  const rows = samples.summaryRows.map(String);
  const notices = rows.length > 0 ? [diagnostic("samples-summary-row", { name, rows })] : [];
  return { table: arrange(samples, name), notices };
}
