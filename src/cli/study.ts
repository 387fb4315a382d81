// ocpc study
import { METHODS } from "../compiler/index.js";
import { failure } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { compile, solve } from "../index.js";
import type { ReportSubject } from "../output/report/document.js";
import { STUDY_FORMATS } from "../study/formats.js";
import { runStudy, type Study, type StudyRequest } from "../study/study.js";
import { parse } from "../syntax/parse.js";
import { chosen, count, type StudyFlags } from "./flags.js";
import { withProblem, type ProblemFile } from "./problem-file.js";
import { tabulateRuns } from "./runs.js";

const html = async (runs: Study, subject: ReportSubject) =>
  (await import("../study/report.js")).studyReport(runs, subject);

export function study(path: string, flags: StudyFlags): Promise<number> {
  return withProblem(path, flags, (problem) => {
    const { source, options } = problem;
    const levels = count("--levels", flags.levels, 1);
    const named = flags.methods
      ?.flatMap((list) => list.split(","))
      .map((name) => chosen("--methods", name.trim(), METHODS));
    const subject = subjectOf(problem, flags);
    const { refined } = subject;

    return tabulateRuns(problem, flags, { ...STUDY_FORMATS, html }, async (progress) => {
      let notices: Diagnostic[] | undefined;
      const runs = await runStudy({
        ...subject,
        levels,
        methods: named ? [...new Set(named)] : [undefined],
        solve: async ({ level, method, fields }) => {
          const heading = `${refined === "space" ? "mesh" : "level"} ${level + 1} of ${levels}`;
          progress.stage("meshing and assembling", `${heading}${method ? `, ${method}` : ""}`);
          const result = await solve(source, {
            ...options,
            refine: options.refine + (refined === "time" ? 0 : level),
            refineTime: options.refineTime + (refined === "space" ? 0 : level),
            solver: method === undefined ? options.solver : { ...options.solver, method },
            fields,
            onProgress: progress.onProgress,
          });
          notices ??= result.notices;
          return result;
        },
      });
      return { runs, notices: notices ?? [] };
    });
  });
}

function subjectOf(
  { source, options: { file, params, limits } }: ProblemFile,
  flags: StudyFlags,
): Pick<StudyRequest, "refined" | "controls" | "steady" | "exact"> {
  const statements = parse(source);
  const isInTime = statements.some(({ kind }) => kind === "time");
  const refined = flags.in ?? (isInTime ? "both" : "space");
  if (!isInTime && refined !== "space") {
    // The time statement may just be mistyped.
    compile(source, { file, params, limits });
    throw failure("bad-argument", { flag: "--in", value: refined, expected: "space, as the problem is not in time" });
  }
  const controls = statements.filter((statement) => statement.kind === "control");
  const namesOf = (some: typeof controls) => some.flatMap(({ names }) => names.map(({ text }) => text));
  const declared = [
    ...controls.flatMap(({ names }) => names),
    ...statements.flatMap((each) => (each.kind === "state" ? each.name : [])),
  ];
  const exact = statements.flatMap((statement) => (statement.kind === "exact" ? statement.name.name : []));
  return {
    refined,
    controls: namesOf(controls),
    steady: namesOf(controls.filter(({ steady }) => steady)),
    exact: declared.flatMap(({ name, text }) => (exact.includes(name) ? text : [])),
  };
}
