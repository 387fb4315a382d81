// A study as a table of text, which the terminal, Markdown and the report each lay out in their own way.
import { splitPhases, sumOf } from "../output/facts.js";
import { duration, grouped, scientific } from "../output/numbers.js";
import { oneLine } from "../output/text.js";
import type { Study, StudyRow } from "./study.js";

export interface StudyTable {
  header: string[];
  /** An "l" or an "r" for each column. */
  align: string;
  rows: string[][];
  /** Sentences that explain the columns and the marked rows. */
  notes: string[];
}

interface Column {
  title: string;
  left?: boolean;
  cell: (row: StudyRow) => string;
}

const NOTHING = "–";

export function studyTable(study: Study): StudyTable {
  const { names, rows } = study;
  const shown = <T>(value: T | null, format: (value: T) => string) => (value === null ? NOTHING : format(value));
  const errorColumns = (name: string, error: "error" | "stateError", order: "order" | "stateOrder"): Column[] => [
    { title: `error ${name}`, cell: (row) => shown(row[error], scientific) },
    { title: "order", cell: (row) => shown(row[order], (value) => value.toFixed(2)) },
  ];
  const columns: Column[] = [
    { title: "method", left: true, cell: (row) => row.method },
    { title: "h", cell: (row) => shown(row.h, scientific) },
    { title: "state", cell: (row) => shown(row.unknowns, ({ state }) => grouped(state)) },
    { title: "control", cell: (row) => shown(row.unknowns, ({ control }) => grouped(control)) },
    ...errorColumns(names.control, "error", "order"),
    ...(rows.some((row) => row.stateError !== null) ? errorColumns(names.state, "stateError", "stateOrder") : []),
    { title: "iterations", cell: (row) => iterationsOf(row) || NOTHING },
    { title: "linear", cell: (row) => shown(row.h, () => grouped(linearIterationsOf(row))) },
    { title: "residual", cell: (row) => shown(row.residual, (value) => scientific(value, 2)) },
    { title: "η", cell: (row) => shown(row.eta, (value) => scientific(value, 2)) },
    { title: "time", cell: (row) => shown(row.seconds, duration) },
  ];
  if (rows.some(({ status }) => status !== "converged")) {
    columns.push({ title: "status", left: true, cell: (row) => row.status });
  }
  return {
    header: columns.map(({ title }) => title),
    align: columns.map(({ left }) => (left ? "l" : "r")).join(""),
    rows: rows.map((row) => columns.map(({ cell }) => cell(row))),
    notes: notesOf(study),
  };
}

/** "8 + 11" for two phases, and "(20) + 3" if coarser meshes took 20 iterations first. */
export function iterationsOf({ phases }: StudyRow): string {
  const { finest, coarseIterations } = splitPhases(phases);
  const counts = finest.map(({ iterations }) => String(iterations));
  return (coarseIterations > 0 ? [`(${coarseIterations})`, ...counts] : counts).join(" + ");
}

/** On the row's own mesh. */
export function linearIterationsOf({ phases }: StudyRow): number {
  return sumOf(splitPhases(phases).finest, "linearIterations");
}

function notesOf({ reference, rows, names }: Study): string[] {
  const nodes = rows.find((row) => reference?.kind === "finest" && row.level === reference.level && row.nodes)?.nodes;
  const against =
    reference === null
      ? "No run converged, so there is no solution to measure errors against."
      : reference.kind === "exact"
        ? `The error of ${names.control} is in L2, against its exact statement.`
        : `The error of ${names.control} is in L2, against the solution by ${reference.method} on ${grouped(nodes ?? 0)} nodes.`;
  const notes = ["h is the longest edge; state and control count unknowns.", against];
  if (rows.some((row) => iterationsOf(row).startsWith("(")))
    notes.push("Iterations in brackets ran on coarser meshes.");
  for (const { method, level, status, reason } of rows) {
    if (status !== "converged") notes.push(`${method} on mesh ${level + 1}, ${status}: ${oneLine(reason)}`);
  }
  return notes;
}
