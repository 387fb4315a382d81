// The points of a series that are worth drawing.

type Column = Record<"column" | "first" | "last" | "least" | "greatest", number>;

/**
 * Splits a series at its NaNs into runs of indices. Of the points in one column it keeps the first, the last, the least
 * and the greatest, so that no peak is lost and the size follows the plot's width. A point with no column is left out.
 */
export function runsOf(y: ArrayLike<number>, columnOf: (index: number) => number | null): number[][] {
  const runs: number[][] = [];
  const run: number[] = [];
  let open: Column | undefined;
  let afterGap = false;
  for (let i = 0; i < y.length; i++) {
    afterGap ||= Number.isNaN(y[i]);
    const column = columnOf(i);
    if (column === null) continue;
    // Runs within one column cannot be told apart.
    const endsRun = afterGap && (run.length > 0 || column !== open?.column);
    afterGap = false;
    if (open && (endsRun || column !== open.column)) {
      run.push(...keptOf(open));
      open = undefined;
    }
    if (endsRun && run.length > 0) runs.push(run.splice(0));
    open ??= { column, first: i, last: i, least: i, greatest: i };
    open.last = i;
    if (y[i] < y[open.least]) open.least = i;
    if (y[i] > y[open.greatest]) open.greatest = i;
  }
  return open ? [...runs, [...run, ...keptOf(open)]] : runs;
}

function keptOf({ first, least, greatest, last }: Column): Set<number> {
  return new Set([first, least, greatest, last].sort((a, b) => a - b));
}
