// A sweep as text, Markdown, CSV or JSON.
import { duration, grouped, significant } from "../output/numbers.js";
import { NOTHING, tableFormats, tabulate, type Column, type CsvColumn, type TextTable } from "../output/tables.js";
import { oneLine } from "../output/text.js";
import { quantitiesOf, type Quantity } from "./quantities.js";
import type { SweepRow } from "./row.js";
import type { Sweep } from "./sweep.js";

/** Of each kind, in a table that people read. */
const MOST_COLUMNS = 6;

const EXPLAINED: Partial<Record<Quantity["kind"], string>> = {
  term: "is",
  misfit: "is the root mean square distance in",
  price: "is the shadow price of",
};

export const SWEEP_FORMATS = tableFormats(sweepTable, ({ rows, varied }: Sweep) => ({
  rows,
  columns: [
    ...varied.map((name): CsvColumn<SweepRow> => [name, (row) => row.params[name]]),
    ["status", (row) => row.status],
    ["objective", (row) => row.objective],
    ...quantitiesOf(rows).map(({ heading, of }): CsvColumn<SweepRow> => [heading, of]),
    ["corner", (row) => Number(row.corner)],
    ["iterations", (row) => row.iterations],
    ["residual", (row) => row.residual],
    ["seconds", (row) => row.seconds],
    ["reason", (row) => row.reason],
  ] satisfies CsvColumn<SweepRow>[],
}));

/** Such as "alpha = 1e-4, budget = 600". */
export function describePoint({ params }: Pick<SweepRow, "params">, names: string[]): string {
  return names.map((name) => `${name} = ${significant(params[name], 6)}`).join(", ");
}

export function sweepTable(sweep: Sweep): TextTable {
  const { rows, varied } = sweep;
  const all = quantitiesOf(rows).filter(({ title }) => title !== "term" || rows.some(({ terms }) => terms.length > 1));
  const kinds = [...new Set(all.map(({ kind }) => kind))];
  const shown = kinds.flatMap((kind) => all.filter((each) => each.kind === kind).slice(0, MOST_COLUMNS));
  const figure = (value: number | null | undefined, digits = 4) =>
    typeof value === "number" && !Number.isNaN(value) ? significant(value, digits) : NOTHING;
  const remark = (row: SweepRow) => (row.corner ? "corner" : row.status === "converged" ? "" : row.status);
  const columns: Column<SweepRow>[] = [
    ...varied.map((name) => ({ title: name, cell: (row: SweepRow) => figure(row.params[name], 6) })),
    { title: "cost", cell: (row) => figure(row.objective, 7) },
    ...shown.map(({ title, of }) => ({ title, cell: (row: SweepRow) => figure(of(row)) })),
    { title: "iterations", cell: (row) => (row.iterations === null ? NOTHING : grouped(row.iterations)) },
    { title: "time", cell: (row) => (row.seconds === null ? NOTHING : duration(row.seconds)) },
    ...(rows.some(remark) ? [{ title: "remark", left: true, cell: remark }] : []),
  ];
  const notes = [
    ...shown.flatMap(({ kind, title, text }) =>
      EXPLAINED[kind] ? `${title} ${EXPLAINED[kind]} ${oneLine(text)}` : [],
    ),
    ...(all.length > shown.length ? [`CSV and JSON have ${all.length - shown.length} more columns.`] : []),
    ...notesOf(sweep),
  ];
  return { ...tabulate(rows, columns), notes };
}

function notesOf({ rows, varied }: Sweep): string[] {
  const notes = rows
    .filter(({ corner }) => corner)
    .map((row) => `The trade-off has its corner at ${describePoint(row, varied)}.`);
  if (rows.some(({ local, status }) => local && status === "converged"))
    notes.push("The problem may not be convex, so each optimum is a local one.");
  for (const row of rows) {
    if (row.status !== "converged") notes.push(`${describePoint(row, varied)}, ${row.status}: ${oneLine(row.reason)}`);
  }
  return notes;
}
