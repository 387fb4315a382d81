// A table of runs as text, Markdown, CSV or JSON.
import { csvText, markedIfNotAscii } from "./text.js";

export type TableFormat = "text" | "markdown" | "csv" | "json";

/** A table that people read, which the terminal, Markdown and the report each lay out in their own way. */
export interface TextTable {
  header: string[];
  /** An "l" or an "r" for each column. */
  align: string;
  rows: string[][];
  /** The rows that begin a new group. */
  breaks?: number[];
  /** Sentences that explain the columns and the marked rows. */
  notes: string[];
}

export interface Column<Row> {
  title: string;
  left?: boolean;
  cell: (row: Row) => string;
}

export type CsvColumn<Row> = [heading: string, cell: (row: Row) => string | number | null | undefined];

export const NOTHING = "–";

export function tabulate<Row>(rows: Row[], columns: Column<Row>[]): Omit<TextTable, "notes"> {
  return {
    header: columns.map(({ title }) => title),
    align: columns.map(({ left }) => (left ? "l" : "r")).join(""),
    rows: rows.map((row) => columns.map(({ cell }) => cell(row))),
  };
}

export function tableFormats<Runs, Row>(
  table: (runs: Runs) => TextTable,
  csv: (runs: Runs) => { rows: Row[]; columns: CsvColumn<Row>[] },
): Record<TableFormat, (runs: Runs) => string> {
  return {
    text: (runs) => asText(table(runs)),
    markdown: (runs) => asMarkdown(table(runs)),
    csv: (runs) => asCsv(csv(runs)),
    json: (runs) => `${JSON.stringify(runs, null, 2)}\n`,
  };
}

function asText({ header, align, rows, breaks = [], notes }: TextTable): string {
  const lines = padded([header, ...rows], align).map(
    (cells, i) => (breaks.includes(i - 1) ? "\n" : "") + cells.join("  ").trimEnd(),
  );
  return [...lines, ...(notes.length > 0 ? ["", ...notes] : []), ""].join("\n");
}

function asMarkdown({ header, align, rows, notes }: TextTable): string {
  const literal = (text: string) => text.replace(/[\\`*_[\]<>|&~$]/g, "\\$&");
  const [titles, ...body] = padded([header.map(literal), ...rows], align, 3);
  const rule = titles.map(({ length }, i) => (align[i] === "r" ? ":".padStart(length, "-") : "-".repeat(length)));
  const lines = [titles, rule, ...body].map((cells) => `| ${cells.join(" | ")} |`);
  return [...lines, "", ...notes.map((note) => `- ${literal(note)}`), ""].join("\n");
}

function padded(rows: string[][], align: string, least = 0): string[][] {
  const widths = rows[0].map((_, column) => Math.max(least, ...rows.map((cells) => cells[column].length)));
  return rows.map((cells) =>
    cells.map((cell, i) => (align[i] === "r" ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))),
  );
}

function asCsv<Row>({ rows, columns }: { rows: Row[]; columns: CsvColumn<Row>[] }): string {
  const cell = (value: string | number | null | undefined) =>
    typeof value === "string" ? csvText(value) : Number.isNaN(value) ? "" : (value ?? "");
  const lines = [columns.map(([heading]) => heading), ...rows.map((row) => columns.map(([, column]) => column(row)))];
  return markedIfNotAscii(lines.map((cells) => `${cells.map(cell).join(",")}\n`).join(""));
}
