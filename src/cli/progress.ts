// What standard error shows while a command works: a line that updates in place, a log, or nothing.
import { grouped, scientific } from "../output/numbers.js";
import { oneLine } from "../output/text.js";
import type { Iteration } from "../plan/outcome.js";
import { isTerminal } from "./terminal.js";

export interface Progress {
  /** For the library. Undefined if nobody would see it. */
  onProgress: ((iteration: Iteration) => void) | undefined;
  /** Says what is going on now. `heading` names the run in a study. */
  stage(text: string, heading?: string): void;
}

const REFRESH_MS = 100;

/** The progress line is gone again when `work` settles. */
export async function withProgress<T>(
  { quiet, verbose }: { quiet?: boolean; verbose?: boolean },
  work: (progress: Progress) => Promise<T>,
): Promise<T> {
  if (verbose) return work(iterationLog());
  if (quiet || !isTerminal(process.stderr)) return work({ onProgress: undefined, stage: () => undefined });

  const start = performance.now();
  let [prefix, text, shown] = ["", "", false];
  const draw = () => {
    const line = oneLine(`${((performance.now() - start) / 1000).toFixed(1)} s · ${prefix}${text}`);
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    shown = true;
  };
  const timer = setInterval(draw, REFRESH_MS).unref();
  try {
    return await work({
      onProgress: ({ method, nodes, iteration, residual }) => {
        text = `${method} on ${grouped(nodes)} nodes · iteration ${iteration} · residual ${scientific(residual, 2)}`;
      },
      stage: (next, heading) => {
        [prefix, text] = [heading ? `${heading} · ` : "", next];
        // What follows may keep the timer from running.
        if (shown) draw();
      },
    });
  } finally {
    clearInterval(timer);
    if (shown) process.stderr.write("\r\x1b[K");
  }
}

const METHOD_WIDTH = "interior-point".length;
const LOG_COLUMNS: [title: string, width: number, cell: (iteration: Iteration) => string][] = [
  ["nodes", 9, ({ nodes }) => String(nodes)],
  ["iter", 6, ({ iteration }) => String(iteration)],
  ["residual", 10, ({ residual }) => scientific(residual)],
  ["eta", 10, ({ eta }) => (Number.isNaN(eta) ? "-" : scientific(eta))],
  ["linear", 7, ({ linearIterations }) => String(linearIterations)],
  ["step", 7, ({ step }) => (step >= 0.001 ? step.toFixed(3) : scientific(step, 1))],
  ["active", 9, ({ active }) => String(active)],
  ["seconds", 9, ({ seconds }) => seconds.toFixed(3)],
];

function iterationLog(): Progress {
  const print = (method: string, cells: string[]) =>
    process.stderr.write(
      `${method.padEnd(METHOD_WIDTH)}${cells.map((cell, i) => cell.padStart(LOG_COLUMNS[i][1])).join("")}\n`,
    );
  let hasHeader = false;
  return {
    onProgress: (iteration) => {
      if (!hasHeader)
        print(
          "method",
          LOG_COLUMNS.map(([title]) => title),
        );
      hasHeader = true;
      print(
        iteration.method,
        LOG_COLUMNS.map(([, , cell]) => cell(iteration)),
      );
    },
    stage: (_text, heading) => {
      if (heading === undefined) return;
      process.stderr.write(`${hasHeader ? "\n" : ""}${heading}\n`);
      hasHeader = false;
    },
  };
}
