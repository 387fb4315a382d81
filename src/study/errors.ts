// The errors of a study's runs, and the orders at which they fall.
import { distanceIn, type Solution } from "./solution.js";
import type { Refinement, StudyRow } from "./row.js";

/** Costs that agree to this share differ only by the solver's tolerance. */
const SAME_COST = 1e-10;

export interface Run {
  row: StudyRow;
  solution: Solution | null;
}

/** The most accurate converged run on the finest level that has one, for all methods alike. */
export function finestOf(runs: Run[]): Run | undefined {
  return runs
    .filter(({ row }) => row.status === "converged")
    .sort(({ row: a }, { row: b }) => b.level - a.level || (a.residual ?? 0) - (b.residual ?? 0))
    .at(0);
}

/** Of one method's runs, by level. The unknowns in `names` have no exact statement. */
export function addErrors(runs: Run[], finest: Run | undefined, names: string[], refined: Refinement): void {
  const distance = (name: string, from: Run, to: Run | undefined) =>
    from.solution && to?.solution && from.row.level < to.row.level
      ? distanceIn(name, from.solution, to.solution)
      : null;
  const size = ({ row }: Run) => (refined === "space" ? row.h : row.dt) ?? NaN;
  const converged = (from: number, to: number) =>
    from >= 0 && runs.slice(from, to + 1).every(({ row }) => row.status === "converged");
  /** log(e₁ / e₂) / log(h₁ / h₂) between a run and the one before. */
  const order = (errors: (number | null)[], k: number) => {
    if (!converged(k - 1, k)) return null;
    const value = Math.log((errors[k - 1] ?? NaN) / (errors[k] ?? NaN)) / Math.log(size(runs[k - 1]) / size(runs[k]));
    return Number.isFinite(value) ? value : null;
  };
  const toNext = (measure: (run: Run, next: Run) => number | null) =>
    runs.map((run, k) => (k + 1 < runs.length && converged(k, k + 1) ? measure(run, runs[k + 1]) : null));

  for (const name of new Set([...names, ...Object.keys(runs[0].row.errors)])) {
    const isExact = !names.includes(name);
    const errors = runs.map((run) => (isExact ? errorOf(run.row, name).error : distance(name, run, finest)));
    // The finest run's own error would make a first order in time look like 1.2 or 1.6.
    const falling = isExact || runs[0].row.dt === null ? errors : toNext((run, next) => distance(name, run, next));
    runs.forEach(({ row }, k) => {
      row.errors = { ...row.errors, [name]: { error: errors[k], order: order(falling, k) } };
    });
  }
  const changes = toNext(({ row: { objective: a } }, { row: { objective: b } }) =>
    a !== null && b !== null && Math.abs(a - b) > SAME_COST * Math.abs(b) ? a - b : null,
  );
  runs.forEach(({ row }, k) => (row.objectiveOrder = order(changes, k)));
}

export function errorOf({ errors }: StudyRow, name: string): StudyRow["errors"][string] {
  return Object.hasOwn(errors, name) ? errors[name] : { error: null, order: null };
}
