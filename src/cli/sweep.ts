// ocpc sweep
import type { ReportSubject } from "../output/report/document.js";
import { describePoint, SWEEP_FORMATS } from "../sweep/formats.js";
import { sweep as runSweep, type Sweep } from "../sweep/sweep.js";
import { combinations } from "../sweep/values.js";
import { variedValues, type SweepFlags } from "./flags.js";
import { withProblem } from "./problem-file.js";
import { tabulateRuns } from "./runs.js";

const html = async (runs: Sweep, subject: ReportSubject) =>
  (await import("../sweep/report.js")).sweepReport(runs, subject);

export function sweep(path: string, flags: SweepFlags): Promise<number> {
  return withProblem(path, flags, (problem) => {
    const vary = variedValues(flags.vary);
    const points = combinations(vary);
    return tabulateRuns(problem, flags, { ...SWEEP_FORMATS, html }, async (progress) => {
      let next = 0;
      const announce = () => {
        const params = points.at(next++);
        if (!params) return;
        progress.stage(
          "assembling",
          `run ${next} of ${points.length}, ${describePoint({ params }, Object.keys(vary))}`,
        );
      };
      announce();
      const runs = await runSweep(problem.source, {
        ...problem.options,
        vary,
        warmStart: !flags.cold,
        onProgress: progress.onProgress,
        onRow: announce,
      });
      return { runs, notices: runs.notices };
    });
  });
}
