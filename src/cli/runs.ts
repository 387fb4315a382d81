// What study and sweep do with their table of runs.
import { basename } from "node:path";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { ReportSubject } from "../output/report/document.js";
import type { TableFormat } from "../output/tables.js";
import { EXIT, printDiagnostics } from "./failure.js";
import type { TableFlags } from "./flags.js";
import { checkOutputs, writeOutputs } from "./output-files.js";
import type { ProblemFile } from "./problem-file.js";
import { withProgress, type Progress } from "./progress.js";

type Writer<Runs> = (runs: Runs, subject: ReportSubject) => string | Promise<string>;

/** Checks the output files, does the work, prints and writes its table, and gives the exit status. */
export async function tabulateRuns<Runs extends { rows: { status: string }[] }>(
  problem: ProblemFile,
  flags: TableFlags,
  { html, ...formats }: Record<TableFormat, (runs: Runs) => string> & { html: Writer<Runs> },
  work: (progress: Progress) => Promise<{ runs: Runs; notices: Diagnostic[] }>,
): Promise<number> {
  const { path, source } = problem;
  const writers = {
    ".html": html,
    ".md": formats.markdown,
    ".csv": formats.csv,
    ".json": formats.json,
    ".txt": formats.text,
  };
  const outputs = checkOutputs<Writer<Runs>>(flags.out ?? [], writers, problem);
  const { runs, notices } = await withProgress(flags, work);
  if (!flags.quiet) printDiagnostics(notices, source);
  process.stdout.write(formats[flags.json ? "json" : (flags.format ?? "text")](runs));
  const { failures } = await writeOutputs(outputs, ({ format }) => format(runs, { name: basename(path), source }));
  printDiagnostics(failures);
  if (failures.length > 0) return EXIT.badInput;
  return runs.rows.every(({ status }) => status === "converged") ? EXIT.success : EXIT.notConverged;
}
