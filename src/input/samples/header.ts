// Settles a file's delimiter from its data rows, and finds the header that fits them.
import { Buffer } from "node:buffer";
import { failure } from "../../diagnostics/catalogue.js";
import type { OcpError } from "../../diagnostics/diagnostic.js";
import { printable, quoted } from "../describe.js";
import { chooseColumns, type Choice, type Lack, type Query } from "./headings.js";
import { DELIMITERS, HEADER_ROWS, isComment, Layout, prepared, type Width } from "./layout.js";
import { isNumber } from "./numbers.js";
import { splittings } from "./splitting.js";

export interface Sheet extends Choice {
  /** The text after the header row. */
  body: Buffer;
  delimiter: string;
  /** Counted from 1, as a spreadsheet shows it. Without a header, the row before the data. */
  headerRow: number;
  /** Without a header, the columns' numbers. */
  headings: string[];
  hasHeader: boolean;
  /** Null if no row under the header looks like data. */
  width: Width | null;
}

/** One way to read one row as the header. */
interface Candidate {
  layout: Layout;
  headerRow: number;
  headings: string[];
  width: Width | null;
}

export function findSheet(text: string, query: Query): Sheet {
  const layouts = DELIMITERS.map((delimiter) => new Layout(text, delimiter));
  const { coordinates, columns } = query;
  const needsHeader = !Array.isArray(coordinates) || [...coordinates, ...columns].some((c) => typeof c === "string");
  const misses: (Candidate & Lack)[] = [];
  for (const candidate of needsHeader ? headers(layouts) : [numbering(layouts, query)]) {
    const { layout, headerRow, headings, width } = candidate;
    const choice = chooseColumns(headings, headerRow, query);
    if ("lacks" in choice) {
      misses.push({ ...candidate, ...choice });
      continue;
    }
    const { delimiter, rows } = layout;
    const body = Buffer.from(prepared(text, delimiter)).subarray(headerRow > 0 ? rows[headerRow - 1].end : 0);
    return { ...choice, body, delimiter, headerRow, headings, hasHeader: needsHeader, width };
  }
  throw explain(misses, query);
}

const fits = ({ headings, width }: Candidate) => headings.length === width?.cells || headings.length === width?.numbers;

/** The likeliest come first. A row that is split otherwise than the data must have their width. */
function headers(layouts: Layout[]): Candidate[] {
  const [own, foreign, loose]: Candidate[][] = [[], [], []];
  // Rows that another delimiter explains. Split at spaces, "x, y, T max" would offer a column "T".
  const explained = new Set<number>();
  for (const layout of layouts) {
    layout.rows.slice(0, HEADER_ROWS).forEach((row, index) => {
      const headerRow = index + 1;
      if (layout.delimiter === " " && explained.has(headerRow)) return;
      const width = layout.widthFrom(headerRow);
      const ways = splittings(row, layout.delimiter).map((headings) => ({ layout, headerRow, headings, width }));
      const fitting = ways.filter(fits);
      const asSplit = ways[ways.length - 1];
      if (fitting.length > 0) (ways.length === 1 ? own : foreign).push(...fitting);
      else loose.push(asSplit);
      if (fitting.length > 0 || (width && asSplit.headings.length > 1)) explained.add(headerRow);
    });
  }
  return [...own, ...foreign, ...loose];
}

/** Stands in for a header where every column goes by its number. */
function numbering(layouts: Layout[], { name, coordinates, columns }: Query): Candidate {
  const wanted = [coordinates, columns].flat().map((column) => Number(column) - 1);
  // Titles may look like data too, but the data come last.
  const reach = ({ rows }: Layout) => rows.findLastIndex(({ numbers }) => numbers > 0);
  const furthest = Math.max(...layouts.map(reach));
  const most = Math.max(...layouts.map(({ dataRows }) => dataRows));
  const layout = layouts.find((each) => reach(each) === furthest || each.dataRows === most) ?? layouts[0];
  // A row with a damaged cell is still data, and must not pass for a title.
  const isData = (cells: string[]) =>
    2 * wanted.filter((k) => isNumber(cells[k]?.trim() ?? "")).length >= wanted.length;
  const first = layout.rows.findIndex(({ cells }) => !isComment(cells) && isData(cells));
  const headerRow = first >= 0 ? first : layout.rows.findIndex(({ numbers }) => numbers > 0);
  if (headerRow < 0) throw failure("samples-too-few", { name, detail: "has no row of numbers" });
  const width = layout.widthFrom(headerRow);
  const headings = Array.from({ length: width?.cells ?? layout.rows[headerRow].cells.length }, (_, k) => `${k + 1}`);
  return { layout, headerRow, headings, width };
}

function explain(misses: (Candidate & Lack)[], { name, coordinates }: Query): OcpError {
  const isText = ({ layout, headerRow }: Candidate) => !layout.rows[headerRow - 1]?.numbers;
  const texts = misses.filter((miss) => isText(miss) && miss.headings.length > 0);
  const likeliest =
    misses.find((miss) => miss.hasCoordinates && fits(miss)) ??
    misses.find((miss) => miss.hasCoordinates) ??
    texts.find(fits) ??
    texts.toSorted((a, b) => Number(!a.width) - Number(!b.width) || b.headings.length - a.headings.length).at(0);
  const headings = likeliest?.headings ?? [];
  const column = (likeliest ?? misses.at(0))?.lacks;
  if (column !== undefined)
    return failure("samples-unknown-column", { name, column, columns: headings.map(printable) });
  const dimension = Array.isArray(coordinates) ? coordinates.length : coordinates;
  return failure("samples-no-coordinates", { name, dimension, found: headings.map(quoted) });
}
