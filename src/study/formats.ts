// A study as text, Markdown, CSV or JSON.
import { splitPhases, sumOf } from "../output/facts.js";
import { tableFormats, type CsvColumn } from "../output/tables.js";
import type { Study, StudyRow } from "./study.js";
import { errorOf } from "./errors.js";
import { iterationsOf, linearIterationsOf, studyTable } from "./table.js";

const CSV_COLUMNS: Record<string, CsvColumn<StudyRow>[1]> = {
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
  objective_order: (row) => row.objectiveOrder,
  steps: (row) => row.steps,
  dt: (row) => row.dt,
};

export const STUDY_FORMATS = tableFormats(studyTable, ({ rows, names, measured }: Study) => ({
  rows,
  columns: [
    ...Object.entries(CSV_COLUMNS),
    ...measured
      .filter(({ name }) => name !== names.control && name !== names.state)
      .flatMap(({ name }): CsvColumn<StudyRow>[] => [
        [`error_${name}`, (row) => errorOf(row, name).error],
        [`order_${name}`, (row) => errorOf(row, name).order],
      ]),
  ],
}));
