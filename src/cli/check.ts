// ocpc check
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { compile } from "../index.js";
import { oneLine } from "../output/text.js";
import { diagnosticsOf, EXIT, printDiagnostics } from "./failure.js";
import type { CheckFlags } from "./flags.js";
import { inTwoCalls, readProblem } from "./problem-file.js";
import { painter } from "./terminal.js";

export async function check(path: string, flags: CheckFlags): Promise<number> {
  let source: string | undefined;
  let diagnostics: readonly Diagnostic[];
  try {
    const problem = readProblem(path, flags);
    const { compiling, running } = inTwoCalls(problem.options);
    source = problem.source;
    diagnostics = await compile(source, compiling).check(running);
  } catch (error) {
    diagnostics = diagnosticsOf(error);
  }

  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const ok = errors.length === 0;
  if (flags.json) {
    process.stdout.write(`${JSON.stringify({ ok, diagnostics }, null, 2)}\n`);
  } else {
    printDiagnostics(flags.quiet ? errors : diagnostics, source);
    if (ok && !flags.quiet) process.stdout.write(`${oneLine(path)}: ${painter(process.stdout)("good", "ok")}\n`);
  }
  return ok ? EXIT.success : EXIT.badInput;
}
