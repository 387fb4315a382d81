// Goes through the rows of a sheet, and tells data from all else.
import { CsvError, parse } from "csv-parse/sync";
import { diagnostic, failure } from "../../diagnostics/catalogue.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { printable } from "../describe.js";
import { NumberColumns } from "./cells.js";
import type { Sheet } from "./header.js";
import { csvOptions, isComment, sectionOf } from "./layout.js";
import { isMissing, isNumber } from "./numbers.js";

export interface Rows {
  /** The numbers of a column that the sheet has chosen. */
  column: (index: number) => Float64Array;
  rows: Int32Array;
  /** The rows that are left out as they lack a value. */
  rowsWithoutValue: number[];
  notices: Diagnostic[];
}

const MAX_ROWS = 10_000_000;
const SLICE_BYTES = 1 << 16;
const LONGEST_SLICE = 1 << 26;
const SUMMARY_LABEL = /^\s*(?:(?:grand |sub)?totals?|sum(?:me)?|gesamt|mean|average|mittelwert|moyenne)[\s:]*$/i;

export function readRows(sheet: Sheet, name: string): Rows {
  const reader = new RowReader(sheet, name);
  const { body, delimiter, headerRow } = sheet;
  let row = headerRow + 1;
  // In slices, so that only the wanted numbers are kept. The parser's callback for each row costs more than the parse.
  for (let start = 0, length = SLICE_BYTES; start < body.length;) {
    const end = body.indexOf("\n", start + length) + 1 || body.length;
    let records: string[][];
    try {
      records = parse(body.subarray(start, end), csvOptions(delimiter));
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      // The slice may have ended inside a quoted cell.
      length *= 2;
      if (error.code === "CSV_QUOTE_NOT_CLOSED" && end < body.length && length <= LONGEST_SLICE) continue;
      const detail = `the quotation marks in row ${row + Number(error.records)} do not pair up`;
      throw failure("samples-not-csv", { name, detail });
    }
    for (const record of records) reader.read(record, row++);
    [start, length] = [end, SLICE_BYTES];
  }
  return reader.finish();
}

class RowReader {
  /** The coordinates, any time, and then the values. */
  private readonly needed: number[];
  /** Those, and the columns that are only checked. */
  private readonly chosen: number[];
  private readonly numbers: NumberColumns;
  private readonly summaryRows: number[] = [];
  private readonly rowsWithoutValue: number[] = [];
  /** If the first sample has such a label, it says what the values are, and marks no summary. */
  private labelsAreData = false;
  private section = "Data";
  private widest = 0;

  constructor(
    private readonly sheet: Sheet,
    private readonly name: string,
  ) {
    const { coordinates, time, values, copies, depth, headings } = sheet;
    this.needed = [...coordinates, ...(time === undefined ? [] : [time]), ...values];
    this.chosen = [...this.needed, ...copies.map(({ column }) => column), ...(depth === undefined ? [] : [depth])];
    this.numbers = new NumberColumns(
      name,
      this.chosen.map((column) => headings[column]),
      this.needed.length,
    );
  }

  read(record: string[], row: number): void {
    const { name, sheet, numbers, needed } = this;
    const cells = this.chosen.map((column) => record[column]?.trim() ?? "");
    const neededCells = cells.slice(0, needed.length);
    if (this.isNotData(record, neededCells, row)) return;
    const rowsSoFar = numbers.count + this.rowsWithoutValue.length;
    if (rowsSoFar + this.summaryRows.length === MAX_ROWS) {
      throw failure("samples-too-large", { name, limit: `${MAX_ROWS} rows` });
    }
    if (SUMMARY_LABEL.test(record.find((cell) => cell !== "") ?? "")) {
      this.labelsAreData ||= rowsSoFar === 0;
      if (!this.labelsAreData) return void this.summaryRows.push(row);
    }
    const columns = sheet.headings.length;
    if (record.length > columns && record.slice(columns).some((cell) => isNumber(cell.trim()))) {
      throw failure("samples-extra-cells", { name, row, columns });
    }
    this.widest = Math.max(this.widest, record.length);

    if (neededCells.some((cell, k) => k >= needed.length - sheet.values.length && isMissing(cell))) {
      // A row whose cells have run together lacks its value too, but is damaged.
      const damaged = neededCells.findIndex((cell) => !isMissing(cell) && !isNumber(cell));
      if (damaged >= 0) numbers.refuse(cells[damaged], damaged, row);
      return void this.rowsWithoutValue.push(row);
    }
    numbers.add(cells, row);
    // Between spaces, nothing shows which cell is left out.
    if (sheet.delimiter === " " && record.length < (sheet.width?.numbers ?? 0)) {
      throw failure("samples-short-row", { name, row, cells: record.length, columns: sheet.width?.numbers ?? 0 });
    }
  }

  finish(): Rows {
    const { name, sheet, summaryRows, rowsWithoutValue } = this;
    const notices = this.checkHeaderWidth();
    const headings = sheet.values.map((column) => printable(sheet.headings[column]));
    if (this.numbers.count === 0) {
      const detail =
        rowsWithoutValue.length > 0
          ? `no row with a value in "${headings.join('" and "')}"`
          : "no rows under its header";
      throw failure("samples-too-few", { name, detail: `has ${detail}` });
    }
    if (summaryRows.length > 0)
      notices.push(diagnostic("samples-summary-row", { name, rows: summaryRows.map(String) }));
    if (rowsWithoutValue.length > 0)
      notices.push(diagnostic("samples-no-value", { name, rows: rowsWithoutValue, headings }));
    const { columns, rows } = this.numbers.finish(sheet.delimiter);
    return { column: (index) => columns[this.chosen.indexOf(index)], rows, rowsWithoutValue, notices };
  }

  /** A header wider than the rows may end in unused columns, or may hold a heading that fell apart and shifts the rest. */
  private checkHeaderWidth(): Diagnostic[] {
    const { headings, delimiter, width, headerRow } = this.sheet;
    const isSpaced = delimiter === " ";
    const cells = isSpaced && width ? width.cells : this.widest;
    const othersBefore = Math.max(...this.needed) + 1 - new Set(this.needed).size;
    if (cells === 0 || cells >= headings.length || othersBefore === 0) return [];
    const args = { name: this.name, row: headerRow, headings: headings.length, cells, isSpaced };
    if (isSpaced || othersBefore > 1) throw failure("samples-wide-header", args);
    return [{ ...diagnostic("samples-wide-header", args), severity: "notice" }];
  }

  /** A blank row, a comment, the units under the header, or the header again where files were joined. */
  private isNotData(record: string[], cells: string[], row: number): boolean {
    const { headings, headerRow, hasHeader } = this.sheet;
    const section = sectionOf(record);
    this.section = section ?? this.section;
    if (section !== undefined || this.section !== "Data") return true;
    if (isComment(record, !this.needed.includes(0)) || cells.every((cell) => cell === "")) return true;
    if (!hasHeader) return false;
    if (row === headerRow + 1 && cells.every((cell) => !/^[+\-−.,]*\p{Nd}/u.test(cell))) return true;
    return cells.every((cell, k) => cell === headings[this.needed[k]]);
  }
}
