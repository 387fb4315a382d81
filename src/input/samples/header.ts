// Finds the header row of a sample file, its delimiter, and the columns that are wanted.
import { Buffer } from "node:buffer";
import { parse, type Options } from "csv-parse/sync";
import { failure } from "../../diagnostics/catalogue.js";
import { printable, quoted } from "../describe.js";

export interface SampleOptions {
  /** The file's name, for messages. */
  name: string;
  column: string;
  dimension: 2 | 3;
}

export interface Sheet {
  /** The text from the header row on. */
  body: Buffer;
  delimiter: string;
  /** Counted from 1, as a spreadsheet shows it. */
  headerRow: number;
  headings: string[];
  /** The columns of the coordinates, and then that of the value. */
  wanted: number[];
}

export function csvOptions(delimiter: string): Options {
  // Trimming lets a space stand beside a quoted cell, but would swallow an empty cell between tabs.
  const trim = delimiter.trim() !== "";
  return { delimiter, trim, relax_column_count: true, relax_quotes: true, record_delimiter: "\n" };
}

const DELIMITERS = [",", ";", "\t", "|", " "];
const SEARCHED_ROWS = 200;
const SEARCHED_CHARACTERS = 1 << 20;
const AXIS_NAMES = [
  ["x1", "x2", "x3"],
  ["x", "y", "z"],
];

/** The header is the first row that names the coordinates and the column, under whichever delimiter gives one. */
export function findSheet(text: string, options: SampleOptions): Sheet {
  const { name, column, dimension } = options;
  let withoutColumn: string[] | null = null;
  let widest: string[] = [];
  for (const delimiter of DELIMITERS) {
    const prepare = delimiter === " " ? singleSpaced : (same: string) => same;
    let start = 0;
    for (const [index, { record, info }] of leadingRows(
      prepare(text.slice(0, SEARCHED_CHARACTERS)),
      delimiter,
    ).entries()) {
      const headings = headingsOf(record);
      const wanted = chooseColumns(headings, index + 1, options);
      if (wanted?.length === dimension + 1) {
        return { body: Buffer.from(prepare(text)).subarray(start), delimiter, headerRow: index + 1, headings, wanted };
      }
      if (wanted) withoutColumn ??= headings;
      if (headings.length > widest.length && (delimiter !== " " || widest.length < 2)) widest = headings;
      start = info.bytes;
    }
    // Split at spaces, "x, y, T max" would offer a column "T".
    if (withoutColumn) throw failure("samples-unknown-column", { name, column, columns: withoutColumn.map(printable) });
  }
  throw failure("samples-no-coordinates", { name, dimension, found: widest.map(quoted) });
}

/** Columns that are lined up with spaces. */
function singleSpaced(text: string): string {
  return text.replace(/[ \t]+/g, " ").replace(/^ ?(?:[#%] ?)?(?=\p{L})|^ | $/gmu, "");
}

interface Row {
  record: string[];
  info: { bytes: number };
}

function leadingRows(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  const keep: Options["on_record"] = (record, info) => void rows.push({ record, info });
  try {
    parse(text, { ...csvOptions(delimiter), to: SEARCHED_ROWS, on_record: keep });
  } catch {
    // The wrong delimiter, or the cut at the end, can break the quoting. The rows before that still count.
  }
  return rows;
}

/** NumPy and COMSOL put a comment sign before the first heading. */
function headingsOf(record: string[]): string[] {
  const headings = record.map((cell, i) => (i === 0 ? cell.trim().replace(/^[#%]\s*/, "") : cell.trim()));
  return headings.slice(0, headings.findLastIndex((heading) => heading !== "") + 1);
}

/** Null if the row does not name the coordinates. The value's column is left off if the row does not name it. */
function chooseColumns(headings: string[], row: number, { name, column, dimension }: SampleOptions): number[] | null {
  const ambiguous = (wanted: string, columns: number[]) => {
    const described = columns.map((index) => `column ${index + 1} (${quoted(headings[index])})`);
    return failure("samples-ambiguous-column", { name, row, column: wanted, columns: described });
  };
  const systems = AXIS_NAMES.map((axes) => axes.slice(0, dimension).map((axis) => matching(headings, axis))).filter(
    (axes) => axes.every((columns) => columns.length > 0),
  );
  if (systems.length === 0) return null;
  if (systems.length > 1) throw ambiguous("x1", [systems[0][0][0], systems[1][0][0]]);

  const candidates = [...systems[0], matching(headings, column)];
  candidates.forEach((columns, i) => {
    if (columns.length > 1) throw ambiguous(i < dimension ? headings[columns[0]] : column, columns);
  });
  return candidates.flat();
}

const fold = (text: string) => text.normalize("NFKC").replace(/\s+/g, " ").trim().toLowerCase();

/** The columns with this heading; failing that, in any letter case; failing that, with a unit after it. */
function matching(headings: string[], wanted: string): number[] {
  const bare = (heading: string) => heading.split(/[([/]/, 1)[0].trim();
  const folded = fold(wanted);
  const tests = [
    (heading: string) => heading === wanted,
    (heading: string) => fold(heading) === folded,
    (heading: string) => bare(heading) === wanted,
    (heading: string) => fold(bare(heading)) === folded,
  ];
  for (const test of tests) {
    const columns = headings.flatMap((heading, index) => (heading !== "" && test(heading) ? [index] : []));
    if (columns.length > 0) return columns;
  }
  return [];
}
