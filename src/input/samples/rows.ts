// Reads the wanted columns of a sheet as numbers.
import { CsvError, parse } from "csv-parse/sync";
import { failure } from "../../diagnostics/catalogue.js";
import { printable, quoted } from "../describe.js";
import { CSV_OPTIONS, type Sheet } from "./header.js";
import { isNumber, Notation, numberIn } from "./numbers.js";

export interface Samples {
  /** One array an axis. */
  coordinates: number[][];
  values: number[];
  /** The row of the file that each sample came from. */
  rows: number[];
}

const MAX_ROWS = 10_000_000;

export function readRows(sheet: Sheet, name: string): Samples {
  const reader = new RowReader(sheet, name);
  const { body, delimiter } = sheet;
  let row = sheet.headerRow;
  const read = (record: string[]) => {
    if (row > sheet.headerRow) reader.read(record, row);
    row++;
    return null;
  };
  try {
    parse(body, { ...CSV_OPTIONS, delimiter, trim: delimiter !== " " && delimiter !== "\t", on_record: read });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw failure("samples-not-csv", { name, detail: `the quotation marks in row ${row} do not pair up` });
  }
  return reader.finish();
}

class RowReader {
  private readonly columns: number[][];
  private readonly rows: number[] = [];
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
    return { coordinates: this.columns.slice(0, -1), values: this.columns[this.columns.length - 1], rows: this.rows };
  }

  /** A blank row, a comment, the units under the header, or the header again where files were joined. */
  private isNotData(record: string[], cells: string[], row: number): boolean {
    const { headings, wanted, headerRow } = this.sheet;
    // A spreadsheet's errors, such as #N/A and #DIV/0!, are not comments.
    if (/^\s*(?:%|#(?!N\/A|NV\b|[A-ZÀ-Ü/0¡¿]+[!?]|#+$))/.test(record[0])) return true;
    if (cells.every((cell) => cell === "")) return true;
    if (row === headerRow + 1 && cells.every((cell) => !/^[+\-−.,]*\d/.test(cell))) return true;
    return cells.every((cell, k) => cell === headings[wanted[k]]);
  }

  private readCell(cell: string, k: number, row: number): number {
    if (cell === "") throw failure("samples-empty-cell", this.place(k, row));
    const pointed = numberIn(cell, ".");
    const marked = cell.includes(".") || cell.includes(",");
    const withComma = marked ? numberIn(cell, ",") : pointed;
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
