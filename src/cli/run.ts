// ocpc run
import { basename } from "node:path";
import { solve } from "../index.js";
import type { Result } from "../runtime/result.js";
import { usesRanks } from "../runtime/settings.js";
import { endingOf } from "./ending.js";
import { EXIT, printDiagnostics } from "./failure.js";
import type { RunFlags } from "./flags.js";
import { checkOutputs, writeOutputs } from "./output-files.js";
import { withProblem } from "./problem-file.js";
import { withProgress } from "./progress.js";
import { WRITERS } from "./run-writers.js";
import { summaryJson, summaryText } from "./summary.js";
import { painter } from "./terminal.js";

export function run(path: string, flags: RunFlags): Promise<number> {
  return withProblem(path, flags, async (problem) => {
    const { source } = problem;
    const outputs = checkOutputs(flags.out ?? [], WRITERS, problem);
    const { result, written, failures } = await withProgress(flags, async (progress) => {
      const fields = outputs.length === 0 ? "none" : "all";
      const options = { ...problem.options, fields, onProgress: progress.onProgress } as const;
      const write = async (result: Result, chosen = outputs) => {
        const files = await writeOutputs(chosen, (output) => {
          progress.stage(`writing ${output.path}`);
          return output.format(result, { name: basename(path), source }, output.path);
        });
        return { result, ...files };
      };
      progress.stage("meshing and assembling");
      if (!usesRanks(options)) return write(await solve(source, options));
      return (await import("./run-on-ranks.js")).solveAndWrite(problem, options, outputs, write);
    });

    if (!flags.quiet) printDiagnostics(result.notices, source);
    if (flags.json) process.stdout.write(summaryJson(result, written));
    else if (!flags.quiet) process.stdout.write(summaryText(result, path, written, painter(process.stdout)));
    printDiagnostics(endingOf(result, path, source));
    printDiagnostics(failures);
    return failures.length > 0 ? EXIT.badInput : result.status === "converged" ? EXIT.success : EXIT.notConverged;
  });
}
