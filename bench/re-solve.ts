// A prepared solver's answer to new limits, against a solve of the same problem from nothing. Both are in this process.
import { readFileSync } from "node:fs";
import type { Result } from "../src/index.js";
import { ratios } from "./harness/format.js";
import { converged, loadLibrary } from "./harness/library.js";
import { threeHeaters } from "./harness/problems.js";
import { announce } from "./harness/process.js";
import type { BenchRecord } from "./harness/record.js";
import { sizes } from "./harness/sizes.js";

/** From each to the next, other constraints bind. */
const LIMITS = [
  { budget: 600, limit: 49 },
  { budget: 800, limit: 48 },
  { budget: 500, limit: 45 },
  { budget: 900, limit: 55 },
  { budget: 640, limit: 47 },
];

async function timed(solve: () => Promise<Result>) {
  const start = performance.now();
  const { objective } = await converged(solve());
  return { objective, milliseconds: performance.now() - start };
}

export async function benchReSolve(record: BenchRecord): Promise<void> {
  const { label, file, params } = threeHeaters(sizes(record).reSolve);
  announce(`re-solve: ${label}`);
  const problem = (await loadLibrary()).compile(readFileSync(file), { params });
  const [warm, cold]: number[][] = [[], []];
  const solver = await problem.prepare({ threads: 2 });
  try {
    await converged(solver.solve());
    for (const limits of LIMITS) {
      const again = await timed(() => solver.solve({ params: limits }));
      const afresh = await timed(() => problem.solve({ params: limits, threads: 2 }));
      if (!(Math.abs(again.objective / afresh.objective - 1) <= 1e-7)) {
        throw new Error(`A re-solve gave the cost ${again.objective}, and a cold solve ${afresh.objective}.`);
      }
      warm.push(again.milliseconds);
      cold.push(afresh.milliseconds);
    }
  } finally {
    solver.close();
  }
  record.result(label, "milliseconds of a re-solve with new limits", warm);
  record.result(label, "the same, over a cold solve in the same process", ratios(warm, cold), { atMost: 1 / 20 });
}
