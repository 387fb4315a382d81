// Reads the wanted columns of a sheet as numbers.
import { CsvError, parse } from "csv-parse/sync";
import { failure } from "../../diagnostics/catalogue.js";
import { printable, quoted } from "../describe.js";
import { csvOptions, type Sheet } from "./header.js";
import { isNumber, Notation, numberIn, readings } from "./numbers.js";

export interface Samples {
  /** One array an axis. */
  coordinates: number[][];
  values: number[];
  /** The row of the file that each sample came from. */
  rows: number[];
  /** Rows that were left out since they sum up the others. */
  summaryRows: number[];
}

const MAX_ROWS = 10_000_000;
const SLICE_BYTES = 1 << 16;
const LONGEST_SLICE = 1 << 26;
/** A spreadsheet's errors, such as #N/A and #DIV/0!, are not comments. */
const COMMENT = /^\s*(?:%|#(?!N\/A|NV\b|[A-ZÀ-Ü/0¡¿]+[!?]|#+$))/;
const NUMBERED_LABEL = /^\s*#\d+\s*$/;
const SUMMARY_LABEL = /^\s*(?:(?:grand |sub)?totals?|sum(?:me)?|gesamt|mean|average|mittelwert|moyenne)[\s:]*$/i;

export function readRows(sheet: Sheet, name: string): Samples {
  const reader = new RowReader(sheet, name);
  const { body, delimiter, headerRow } = sheet;
  let row = headerRow;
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
    for (const record of records) {
      if (row > headerRow) reader.read(record, row);
      row++;
    }
    [start, length] = [end, SLICE_BYTES];
  }
  return reader.finish();
}

class RowReader {
  private readonly columns: number[][];
  private readonly rows: number[] = [];
  private readonly summaryRows: number[] = [];
  /** If the first sample has such a label, it says what the values are, and marks no summary. */
  private labelsAreData = false;
  private readonly notation = new Notation();
  /** Cells such as 1,234, which wait until the whole file has shown its decimal mark. */
  private readonly undecided: { cell: string; k: number; sample: number }[] = [];

  constructor(
    private readonly sheet: Sheet,
    private readonly name: string,
  ) {
    this.columns = sheet.wanted.map(() => []);
  }

  read(record: string[], row: number): void {
    const { name, sheet } = this;
    const cells = sheet.wanted.map((column) => record[column]?.trim() ?? "");
    if (this.isNotData(record, cells, row)) return;
    if (SUMMARY_LABEL.test(record.find((cell) => cell !== "") ?? "")) {
      this.labelsAreData ||= this.rows.length === 0;
      if (!this.labelsAreData) return void this.summaryRows.push(row);
    }
    if (this.rows.length === MAX_ROWS) throw failure("samples-too-large", { name, limit: `${MAX_ROWS} rows` });
    const columns = sheet.headings.length;
    if (record.length > columns && record.slice(columns).some((cell) => isNumber(cell.trim()))) {
      throw failure("samples-extra-cells", { name, row, columns });
    }
    cells.forEach((cell, k) => this.columns[k].push(this.readCell(cell, k, row)));
    this.rows.push(row);
  }

  finish(): Samples {
    for (const { cell, k, sample } of this.undecided) {
      const mark = this.notation.markFor(cell, this.sheet.delimiter);
      if (mark === null) {
        const detail = `it could be ${numberIn(cell, ".")} or ${numberIn(cell, ",")}`;
        throw failure("samples-ambiguous-number", { ...this.place(k, this.rows[sample]), cell: quoted(cell), detail });
      }
      this.columns[k][sample] = numberIn(cell, mark);
    }
    const { columns, rows, summaryRows } = this;
    return { coordinates: columns.slice(0, -1), values: columns[columns.length - 1], rows, summaryRows };
  }

  /** A blank row, a comment, the units under the header, or the header again where files were joined. */
  private isNotData(record: string[], cells: string[], row: number): boolean {
    const { headings, wanted, headerRow } = this.sheet;
    const isLabel = !wanted.includes(0) && NUMBERED_LABEL.test(record[0]);
    if (COMMENT.test(record[0]) && !isLabel) return true;
    if (cells.every((cell) => cell === "")) return true;
    if (row === headerRow + 1 && cells.every((cell) => !/^[+\-−.,]*\p{Nd}/u.test(cell))) return true;
    return cells.every((cell, k) => cell === headings[wanted[k]]);
  }

  private readCell(cell: string, k: number, row: number): number {
    if (cell === "") throw failure("samples-empty-cell", this.place(k, row));
    const [pointed, withComma] = readings(cell);
    const marked = cell.includes(".") || cell.includes(",");
    const value = Number.isNaN(pointed) ? withComma : pointed;
    if (!Number.isFinite(value)) throw failure("samples-bad-number", { ...this.place(k, row), cell: quoted(cell) });
    if (!marked) return value;
    if (!Number.isNaN(pointed + withComma)) {
      this.undecided.push({ cell, k, sample: this.rows.length });
      return NaN;
    }

    const mark = Number.isNaN(pointed) ? "," : ".";
    const otherRow = this.notation.provenIn.get(mark === "." ? "," : ".");
    if (otherRow !== undefined) {
      const detail = `row ${otherRow} has a decimal ${mark === "." ? "comma" : "point"}`;
      throw failure("samples-ambiguous-number", { ...this.place(k, row), cell: quoted(cell), detail });
    }
    this.notation.note(cell, mark, row);
    return value;
  }

  private place(k: number, row: number) {
    return { name: this.name, row, column: printable(this.sheet.headings[this.sheet.wanted[k]]) };
  }
}
