// ocpc study
import { basename } from "node:path";
import { METHODS } from "../compiler/index.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { solve } from "../index.js";
import type { ReportSubject } from "../output/report/document.js";
import { STUDY_FORMATS } from "../study/formats.js";
import { runStudy, type Study } from "../study/study.js";
import { parse } from "../syntax/parse.js";
import { EXIT, printDiagnostics } from "./failure.js";
import { chosen, count, type StudyFlags } from "./flags.js";
import { checkOutputs, writeOutputs } from "./output-files.js";
import { withProblem } from "./problem-file.js";
import { withProgress } from "./progress.js";

const WRITERS: Record<string, (study: Study, subject: ReportSubject) => string | Promise<string>> = {
  ".html": async (study, subject) => (await import("../study/report.js")).studyReport(study, subject),
  ".md": STUDY_FORMATS.markdown,
  ".csv": STUDY_FORMATS.csv,
  ".json": STUDY_FORMATS.json,
  ".txt": STUDY_FORMATS.text,
};

export function study(path: string, flags: StudyFlags): Promise<number> {
  return withProblem(path, flags, async (problem) => {
    const { source, options } = problem;
    const levels = count("--levels", flags.levels, 1);
    const named = flags.methods
      ?.flatMap((list) => list.split(","))
      .map((name) => chosen("--methods", name.trim(), METHODS));
    const outputs = checkOutputs(flags.out ?? [], WRITERS, problem);
    let notices: Diagnostic[] | undefined;

    const table = await withProgress(flags, (progress) =>
      runStudy({
        levels,
        methods: named ? [...new Set(named)] : [undefined],
        hasExactControl: hasExactControl(source),
        solve: async ({ level, method, fields }) => {
          progress.stage("meshing and assembling", `mesh ${level + 1} of ${levels}${method ? `, ${method}` : ""}`);
          const solver = method === undefined ? options.solver : { ...options.solver, method };
          const { onProgress } = progress;
          const result = await solve(source, {
            ...options,
            refine: options.refine + level,
            solver,
            fields,
            onProgress,
          });
          notices ??= result.notices;
          return result;
        },
      }),
    );

    if (!flags.quiet) printDiagnostics(notices ?? [], source);
    process.stdout.write(STUDY_FORMATS[flags.json ? "json" : (flags.format ?? "text")](table));
    const { failures } = await writeOutputs(outputs, ({ format }) => format(table, { name: basename(path), source }));
    printDiagnostics(failures);
    if (failures.length > 0) return EXIT.badInput;
    return table.rows.every(({ status }) => status === "converged") ? EXIT.success : EXIT.notConverged;
  });
}

function hasExactControl(source: string): boolean {
  const statements = parse(source);
  const control = statements.find((statement) => statement.kind === "control")?.names[0].name;
  return statements.some((statement) => statement.kind === "exact" && statement.name.name === control);
}
