// One large box on 1, 2 and 4 ranks: the iterations, the largest rank's memory, and the speed-up.
import { existsSync } from "node:fs";
import { mpiAddonPath } from "../src/runtime/package.js";
import { ratios } from "./harness/format.js";
import { box } from "./harness/problems.js";
import { Missing } from "./harness/process.js";
import type { BenchRecord } from "./harness/record.js";

/** Cells a side. A rank's own share must outweigh Node and PETSc, which every rank holds whole. */
const SIDE = { full: 64, quick: 20 };

export function benchRanks(record: BenchRecord): void {
  if (!existsSync(mpiAddonPath())) throw new Missing("the addon for ranks is not built (ocpc build --mpi)");
  const problem = box(record.settings.quick ? SIDE.quick : SIDE.full);
  const runs = [1, 2, 4].map((ranks) => {
    const variant = { ranks, threads: 1 };
    return record.ocpc({ ...problem, label: `${problem.label} on ${ranks} rank${ranks > 1 ? "s" : ""}` }, variant, 1);
  });
  const [one, two, four] = runs;

  const label = `${problem.label} on 1, 2 and 4 ranks`;
  const spreadOf = (counts: number[]) => [Math.max(...counts) / Math.min(...counts)];
  record.result(label, "most iterations over fewest", spreadOf(runs.map((run) => run.iterations)), { atMost: 1.25 });
  const linear = spreadOf(runs.map((run) => run.linearIterations));
  record.result(label, "most linear iterations over fewest", linear, { atMost: 1.25 });
  // GNU time gives the peak of the largest process that the command has waited for, and not their sum.
  record.result(four.label, "largest rank's memory over that on 1", [four.peakBytes / one.peakBytes], { atMost: 0.4 });
  record.result(two.label, "speed-up over 1 rank", ratios(one.seconds, two.seconds));
}
