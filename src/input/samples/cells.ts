// Turns the cells of chosen columns into numbers, with one decimal mark for the whole file.
import { failure } from "../../diagnostics/catalogue.js";
import { printable, quoted } from "../describe.js";
import { trimmed, withRoom } from "../growing.js";
import { Notation, numberIn, readings } from "./numbers.js";

export class NumberColumns {
  count = 0;
  private readonly columns: Float64Array[];
  private rows = new Int32Array(0);
  private readonly notation = new Notation();
  /** Cells such as 1,234, which wait until the whole file has shown its decimal mark. */
  private readonly undecided: { cell: string; k: number; index: number }[] = [];

  /** The columns after the first `needed` are only looked at: they raise no error, and have NaN for what is no number. */
  constructor(
    private readonly name: string,
    private readonly headings: string[],
    private readonly needed: number,
  ) {
    this.columns = headings.map(() => new Float64Array(0));
  }

  add(cells: string[], row: number): void {
    const { columns, count } = this;
    this.rows = withRoom(this.rows, count + 1);
    this.rows[count] = row;
    for (let k = 0; k < cells.length; k++) {
      columns[k] = withRoom(columns[k], count + 1);
      columns[k][count] = this.read(cells[k], k, row);
    }
    this.count++;
  }

  finish(delimiter: string): { columns: Float64Array[]; rows: Int32Array } {
    for (const { cell, k, index } of this.undecided) {
      const mark = this.notation.markFor(cell, delimiter);
      if (mark !== null) this.columns[k][index] = numberIn(cell, mark);
      else if (k < this.needed) {
        const detail = `it could be ${numberIn(cell, ".")} or ${numberIn(cell, ",")}`;
        throw failure("samples-ambiguous-number", { ...this.place(k, this.rows[index], cell), detail });
      }
    }
    return { columns: this.columns.map((column) => trimmed(column, this.count)), rows: trimmed(this.rows, this.count) };
  }

  /** The error for a cell that is no finite number. */
  refuse(cell: string, k: number, row: number): never {
    throw failure(cell === "" ? "samples-empty-cell" : "samples-bad-number", this.place(k, row, cell));
  }

  private read(cell: string, k: number, row: number): number {
    const [pointed, withComma] = readings(cell);
    const value = Number.isNaN(pointed) ? withComma : pointed;
    if (!Number.isFinite(value)) return k < this.needed ? this.refuse(cell, k, row) : NaN;
    if (!cell.includes(".") && !cell.includes(",")) return value;
    if (!Number.isNaN(pointed + withComma)) {
      this.undecided.push({ cell, k, index: this.count });
      return NaN;
    }
    if (k >= this.needed) return value;

    const mark = Number.isNaN(pointed) ? "," : ".";
    const otherRow = this.notation.provenIn.get(mark === "." ? "," : ".");
    if (otherRow !== undefined) {
      const detail = `row ${otherRow} has a decimal ${mark === "." ? "comma" : "point"}`;
      throw failure("samples-ambiguous-number", { ...this.place(k, row, cell), detail });
    }
    this.notation.note(cell, mark, row);
    return value;
  }

  private place(k: number, row: number, cell: string) {
    return { name: this.name, row, column: printable(this.headings[k]), cell: quoted(cell) };
  }
}
