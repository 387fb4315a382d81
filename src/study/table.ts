// A study as a table that people read.
import { listed } from "../diagnostics/suggest.js";
import { splitPhases, sumOf } from "../output/facts.js";
import { counted, duration, grouped, scientific, significant } from "../output/numbers.js";
import { NOTHING, tabulate, type Column, type TextTable } from "../output/tables.js";
import { oneLine } from "../output/text.js";
import { errorOf } from "./errors.js";
import type { Study, StudyRow } from "./study.js";

/** The unknowns whose errors fit beside the other columns. */
const MOST_ERRORS = 4;

export function studyTable(study: Study): TextTable {
  const { rows, measured, reference } = study;
  const shown = <T>(value: T | null, format: (value: T) => string) => (value === null ? NOTHING : format(value));
  const order = (of: (row: StudyRow) => number | null): Column<StudyRow> => ({
    title: "order",
    cell: (row) => shown(of(row), (value) => value.toFixed(2)),
  });
  const when = (holds: boolean, ...columns: Column<StudyRow>[]) => (holds ? columns : []);
  const columns: Column<StudyRow>[] = [
    { title: "method", left: true, cell: (row) => row.method },
    { title: "h", cell: (row) => shown(row.h, scientific) },
    ...when(isInTime(study), { title: "steps", cell: (row) => shown(row.steps, grouped) }),
    { title: "state", cell: (row) => shown(row.unknowns, ({ state }) => grouped(state)) },
    { title: "control", cell: (row) => shown(row.unknowns, ({ control }) => grouped(control)) },
    ...measured
      .slice(0, MOST_ERRORS)
      .flatMap(({ name }): Column<StudyRow>[] => [
        { title: `error ${name}`, cell: (row) => shown(errorOf(row, name).error, scientific) },
        order((row) => errorOf(row, name).order),
      ]),
    ...when(
      reference?.kind === "finest",
      { title: "cost", cell: (row) => shown(row.objective, (value) => significant(value, 7)) },
      order((row) => row.objectiveOrder),
    ),
    { title: "iterations", cell: (row) => iterationsOf(row) || NOTHING },
    { title: "linear", cell: (row) => shown(row.h, () => grouped(linearIterationsOf(row))) },
    { title: "residual", cell: (row) => shown(row.residual, (value) => scientific(value, 2)) },
    ...when(
      rows.some(({ eta }) => Number.isFinite(eta)),
      { title: "η", cell: ({ eta }) => (eta === null || Number.isNaN(eta) ? NOTHING : scientific(eta, 2)) },
    ),
    { title: "time", cell: (row) => shown(row.seconds, duration) },
    ...when(
      rows.some(({ status }) => status !== "converged"),
      { title: "status", left: true, cell: (row) => row.status },
    ),
  ];
  const breaks = rows.flatMap(({ level }, index) => (index > 0 && level === 0 ? index : []));
  return { ...tabulate(rows, columns), breaks, notes: notesOf(study) };
}

const isInTime = ({ rows }: Study) => rows.some(({ steps }) => steps !== null);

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

function notesOf(study: Study): string[] {
  const { reference, rows, measured, refined } = study;
  const errorsOf = (exact: boolean, against: string) => {
    const names = measured.slice(0, MOST_ERRORS).flatMap((each) => (each.exact === exact ? each.name : []));
    const norm = isInTime(study) ? "L2 over space and time" : "L2";
    const subject = names.length > 1 ? `each of ${listed(names)}` : names[0];
    return names.length > 0 ? [`The error of ${subject} is in ${norm}, against ${against}.`] : [];
  };
  const notes = ["h is the longest edge; state and control count unknowns.", ...errorsOf(true, "its exact statement")];
  if (reference === null) notes.push("No run converged, so there is no solution to measure errors against.");
  if (reference?.kind === "finest") {
    const { nodes, steps } = rows.find((row) => row.level === reference.level && row.nodes) ?? {};
    const size = `${grouped(nodes ?? 0)} nodes${steps ? ` and ${counted(steps, "step")}` : ""}`;
    notes.push(...errorsOf(false, `the solution by ${reference.method} on ${size}`));
  }
  if (measured.length > MOST_ERRORS) notes.push("CSV and JSON have the errors of the other controls.");
  if (isInTime(study))
    notes.push(`Each level halves ${{ space: "h", time: "the time step", both: "h and the time step" }[refined]}.`);
  if (rows.some((row) => iterationsOf(row).startsWith("(")))
    notes.push("Iterations in brackets ran on coarser meshes.");
  for (const { method, level, status, reason } of rows) {
    const where = `${refined === "space" ? "mesh" : "level"} ${level + 1}`;
    if (status !== "converged") notes.push(`${method} on ${where}, ${status}: ${oneLine(reason)}`);
  }
  return notes;
}
