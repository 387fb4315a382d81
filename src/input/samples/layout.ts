// How the leading rows of a file fall into cells under one delimiter, and which of them hold data.
import { parse, type Options } from "csv-parse/sync";
import { isMissing, isNumber } from "./numbers.js";

/** Those that can mean nothing else come first: a comma may mark decimals, and a space may stand in any cell. */
export const DELIMITERS = ["\t", ";", "|", ",", " "];
export const HEADER_ROWS = 200;
const DATA_ROWS = 20;
const SEARCHED_CHARACTERS = 1 << 20;
/** A spreadsheet's errors, such as #N/A and #DIV/0!, are not comments. */
const COMMENT = /^\s*(?:%|#(?!N\/A|NV\b|[A-ZÀ-Ü/0¡¿]+[!?]|#+$))/;
const NUMBERED_LABEL = /^\s*#\d+\s*$/;
/** CFD-Post's files come in sections, of which only [Data] has samples. */
const SECTION = /^\s*\[(Data|Name|Faces|Lines|Parameters)\]\s*$/;
const SEVERAL_NUMBERS = /^[-+\d.,eE]+(?: +[-+\d.,eE]+)+$/;

export function csvOptions(delimiter: string): Options {
  // Trimming lets a space stand beside a quoted cell, but would swallow an empty cell between tabs.
  const trim = delimiter.trim() !== "";
  return { delimiter, trim, relax_column_count: true, relax_quotes: true, record_delimiter: "\n" };
}

/** The text as the parser needs it: columns that are lined up with spaces get one space between them. */
export function prepared(text: string, delimiter: string): string {
  return delimiter === " " ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "") : text;
}

/** A first cell such as #3 is a label, unless it is needed as a number. */
export function isComment([first]: string[], mayBeLabel = true): boolean {
  return COMMENT.test(first) && !(mayBeLabel && NUMBERED_LABEL.test(first));
}

export function sectionOf([first]: string[]): string | undefined {
  return SECTION.exec(first)?.[1];
}

export interface Row {
  cells: string[];
  /** Its last line, as the file has it. */
  line: string;
  /** In bytes of the prepared text. */
  end: number;
  /** The number of cells up to the last that is a number or stands for a missing one. 0 if the row is not data. */
  numbers: number;
}

/** What most of some data rows have. */
export interface Width {
  cells: number;
  numbers: number;
}

export class Layout {
  readonly rows: Row[] = [];

  constructor(
    text: string,
    readonly delimiter: string,
  ) {
    const head = text.slice(0, SEARCHED_CHARACTERS);
    const lines = head.split("\n");
    const keep: Options["on_record"] = (cells: string[], info) => {
      this.rows.push({ cells, line: lines[info.lines - 1] ?? "", end: info.bytes, numbers: this.numbersIn(cells) });
      return undefined;
    };
    try {
      parse(prepared(head, delimiter), { ...csvOptions(delimiter), to: HEADER_ROWS + DATA_ROWS, on_record: keep });
    } catch {
      // The wrong delimiter, or the cut at the end, can break the quoting. The rows before that still count.
    }
  }

  get dataRows(): number {
    return this.rows.filter(({ numbers }) => numbers > 0).length;
  }

  /** That of the first data rows from this index on, or null if there are none. */
  widthFrom(index: number): Width | null {
    const rows = this.rows.slice(index);
    const end = rows.findIndex(({ cells }) => (sectionOf(cells) ?? "Data") !== "Data");
    const data = (end < 0 ? rows : rows.slice(0, end)).filter(({ numbers }) => numbers > 0).slice(0, DATA_ROWS);
    if (data.length === 0) return null;
    return {
      cells: commonest(data.map(({ cells }) => cells.length)),
      numbers: commonest(data.map((row) => row.numbers)),
    };
  }

  private numbersIn(record: string[]): number {
    const cells = record.map((cell) => cell.trim());
    // What ends in a comma, or holds several numbers, was split at the wrong places.
    const isWhole = (cell: string) => !cell.endsWith(",") && isNumber(cell);
    const isSeveral = (cell: string) =>
      SEVERAL_NUMBERS.test(cell) && (this.delimiter === "," || (this.delimiter === "\t" && !isNumber(cell)));
    if (isComment(record) || cells.some(isSeveral) || cells.filter(isWhole).length < 2) return 0;
    return cells.findLastIndex((cell) => isNumber(cell) || (cell !== "" && isMissing(cell))) + 1;
  }
}

/** The greatest, of several. */
function commonest(values: number[]): number {
  const count = (value: number) => values.filter((other) => other === value).length;
  return values.toSorted((a, b) => count(b) - count(a) || b - a)[0];
}
