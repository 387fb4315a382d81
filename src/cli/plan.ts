// ocpc plan
import { planToJson } from "../compiler/index.js";
import { compile } from "../index.js";
import { EXIT } from "./failure.js";
import type { ProblemFlags } from "./flags.js";
import { inTwoCalls, withProblem } from "./problem-file.js";

export function plan(path: string, flags: ProblemFlags): Promise<number> {
  return withProblem(path, flags, async ({ source, options }) => {
    const { compiling, running } = inTwoCalls(options);
    process.stdout.write(`${planToJson(await compile(source, compiling).plan(running))}\n`);
    return EXIT.success;
  });
}
