// A study as text, Markdown, CSV or JSON.
import { splitPhases, sumOf } from "../output/facts.js";
import { csvText, markedIfNotAscii } from "../output/text.js";
import type { Study, StudyRow } from "./study.js";
import { iterationsOf, linearIterationsOf, studyTable } from "./table.js";

export const STUDY_FORMATS = { text: asText, markdown: asMarkdown, csv: asCsv, json: asJson };
export type StudyFormat = keyof typeof STUDY_FORMATS;

function asText(study: Study): string {
  const { header, align, rows, notes } = studyTable(study);
  const lines = padded([header, ...rows], align).map((cells, i) => {
    const startsMethod = i > 1 && rows[i - 1][0] !== rows[i - 2][0];
    return (startsMethod ? "\n" : "") + cells.join("  ").trimEnd();
  });
  return [...lines, "", ...notes, ""].join("\n");
}

function asMarkdown(study: Study): string {
  const { header, align, rows, notes } = studyTable(study);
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

const CSV_COLUMNS: Record<string, (row: StudyRow) => string | number | null | undefined> = {
  method: (row) => row.method,
  level: (row) => row.level,
  status: (row) => row.status,
  h: (row) => row.h,
  nodes: (row) => row.nodes,
  state_unknowns: (row) => row.unknowns?.state,
  control_unknowns: (row) => row.unknowns?.control,
  objective: (row) => row.objective,
  error: (row) => row.error,
  order: (row) => row.order,
  state_error: (row) => row.stateError,
  state_order: (row) => row.stateOrder,
  iterations: (row) => (row.h === null ? null : sumOf(splitPhases(row.phases).finest, "iterations")),
  phase_iterations: iterationsOf,
  linear_iterations: (row) => (row.h === null ? null : linearIterationsOf(row)),
  residual: (row) => row.residual,
  eta: (row) => row.eta,
  seconds: (row) => row.seconds,
  reason: (row) => row.reason,
};

function asCsv({ rows }: Study): string {
  const cell = (value: string | number | null | undefined) =>
    typeof value === "string" ? csvText(value) : (value ?? "");
  const lines = rows.map((row) => Object.values(CSV_COLUMNS).map((column) => cell(column(row))));
  return markedIfNotAscii([Object.keys(CSV_COLUMNS), ...lines].map((cells) => `${cells.join(",")}\n`).join(""));
}

function asJson(study: Study): string {
  return `${JSON.stringify(study, null, 2)}\n`;
}
