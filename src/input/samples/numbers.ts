// Numbers as spreadsheets write them, with a decimal point or a decimal comma.

export type Mark = "." | ",";

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** With a decimal point; thousands are set off by commas, spaces or apostrophes. */
const GROUPED = /^[+-]?[1-9]\d{0,2}(?:[,\s'’]\d{3})+(?:\.\d*)?$/;
const LONGEST_NUMBER = 400;

/** The value of a cell if `mark` is the decimal mark, or NaN. */
export function numberIn(cell: string, mark: Mark): number {
  if (cell.length > LONGEST_NUMBER) return NaN;
  if (mark === "." && PLAIN.test(cell)) return Number(cell);
  const pointed = mark === "." ? cell : cell.replace(/[.,]/g, (found) => (found === "," ? "." : ","));
  const text = pointed
    .replace(/[−–]/g, "-")
    .replace(/[０-９]/g, (digit) => digit.normalize("NFKC"))
    .replace(/d(?=[+-]?\d+$)/i, "e");
  if (PLAIN.test(text)) return Number(text);
  return GROUPED.test(text) ? Number(text.replace(/[,\s'’]/g, "")) : NaN;
}

const COMMON = /^-?\d*([.,]?)(?:\d{1,2}|\d{4,})(?:e[+-]?\d+)?$/i;

/** The values of a cell with a decimal point and with a decimal comma. Either may be NaN. */
export function readings(cell: string): [number, number] {
  // Most cells cannot be thousands, and need not be tried both ways.
  const mark = cell.length > LONGEST_NUMBER ? undefined : COMMON.exec(cell)?.[1];
  if (mark === undefined) return [numberIn(cell, "."), numberIn(cell, ",")];
  if (mark === ",") return [NaN, Number(cell.replace(",", "."))];
  const value = Number(cell);
  return [value, mark === "" ? value : NaN];
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(numberIn(cell, ".")) || !Number.isNaN(numberIn(cell, ","));
}

/** What programs write where they have no value: NaN, NA, null, a dash, or a spreadsheet's error. */
const MISSING =
  /^(?:|[+-]?nan(?:\(\w*\))?|-?1\.#(?:qnan|ind)0*|n\.?\/?a\.?|<na>|null|none|missing|[-–—]+|#(?:N\/A|NV|[A-ZÀ-Ü/0¡¿]+[!?]))$/i;

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** What the cells of one file have shown about its decimal mark. */
export class Notation {
  /** For each mark, the first row with a cell that can be read with that mark alone. */
  readonly provenIn = new Map<Mark, number>();
  /** Whether such a cell also uses the other mark, for thousands. */
  groupsThousands = false;

  note(cell: string, mark: Mark, row: number): void {
    if (!this.provenIn.has(mark)) this.provenIn.set(mark, row);
    this.groupsThousands ||= cell.includes(mark === "." ? "," : ".");
  }

  /** The mark to read a cell such as 1,234 with, or null if the file does not settle it. */
  markFor(cell: string, delimiter: string): Mark | null {
    const own = cell.includes(",") ? "," : ".";
    const [proven] = this.provenIn.keys();
    if (proven !== undefined) return proven === own || this.groupsThousands ? proven : null;
    // Spreadsheets separate by semicolons where the comma marks decimals.
    return (own === ",") === (delimiter === ";") ? own : null;
  }
}
