// The numbers that a sweep's rows report, for its tables and its plots.
import type { SweepRow } from "./row.js";

export interface Quantity {
  kind: "term" | "misfit" | "control" | "report" | "price";
  /** For a table that people read, whose notes explain it. */
  title: string;
  /** As the source writes it. */
  text: string;
  /** The heading of a CSV file. */
  heading: string;
  of: (row: SweepRow) => number | undefined;
}

/** A signal stands as its least and its greatest value. */
export function quantitiesOf(rows: SweepRow[]): Quantity[] {
  const first = rows.find(({ status }) => status !== "failed");
  if (!first) return [];
  const numbered = <T extends { text: string }>(
    kind: Quantity["kind"],
    list: (row: SweepRow) => T[],
    value: (item: T) => number,
  ): Quantity[] =>
    list(first).map(({ text }, k, all) => ({
      kind,
      title: all.length > 1 ? `${kind} ${k + 1}` : kind,
      text,
      heading: `${kind}_${k + 1}`,
      // A parameter may choose between terms or constraints.
      of: (row) => (list(row).length === all.length ? value(list(row)[k]) : undefined),
    }));
  const named = (kind: Quantity["kind"], record: (row: SweepRow) => SweepRow["controls"]): Quantity[] =>
    Object.entries(record(first)).flatMap(([name, value]) =>
      (Array.isArray(value) ? (["min", "max"] as const) : [null]).map((end) => ({
        kind,
        title: end ? `${end} ${name}` : name,
        text: end ? `${end} ${name}` : name,
        heading: [kind, name, end].filter(Boolean).join("_"),
        of: (row: SweepRow) =>
          Object.hasOwn(record(row), name)
            ? [record(row)[name]].flat().reduce((a, b) => Math[end ?? "max"](a, b))
            : undefined,
      })),
    );
  return [
    ...numbered(
      "term",
      (row) => row.terms,
      (term) => term.value,
    ),
    ...numbered(
      "misfit",
      (row) => row.misfits,
      (misfit) => misfit.rms,
    ),
    ...named("control", (row) => row.controls),
    ...named("report", (row) => row.reports),
    ...numbered(
      "price",
      (row) => row.constraints,
      (constraint) => constraint.multiplier,
    ),
  ];
}
