// Which files of a run on ranks are gathered into one, and which the ranks write in pieces.
import { diagnostic } from "../diagnostics/catalogue.js";
import type { OcpError } from "../diagnostics/diagnostic.js";
import { hasSignalTable } from "../output/csv.js";
import { pvtuFile, pvtuSeries, type PieceSource } from "../output/pvtu.js";
import type { SolveOptions } from "../runtime/options.js";
import { solveOn } from "../runtime/problem.js";
import { Cluster } from "../runtime/ranks/cluster.js";
import { guardDrafts } from "../runtime/ranks/launch.js";
import type { Result } from "../runtime/result.js";
import { checkOutputs, type Output } from "./output-files.js";
import type { ProblemFile } from "./problem-file.js";
import { draftsOf } from "./replace-files.js";
import { WRITERS, type Writer } from "./run-writers.js";

/** These cannot be written in pieces. */
const WHOLE_ONLY = [".csv", ".html", ".png"];

const pvtuPath = (path: string) => path.replace(/\.vtu$/i, ".pvtu");

export function solveAndWrite<T>(
  problem: ProblemFile,
  options: SolveOptions,
  outputs: Output<Writer>[],
  write: (result: Result, outputs: Output<Writer>[]) => Promise<T>,
): Promise<T> {
  const has = (wanted: string) => outputs.some(({ extension }) => extension === wanted);
  const isAskedInPieces = ({ extension }: Output<Writer>) =>
    extension === ".pvtu" || (extension === ".pvd" && has(".pvtu"));
  let tooLarge: OcpError | undefined;
  const cluster = new Cluster((error) => {
    tooLarge = error;
    if (!error) return !outputs.every(isAskedInPieces);
    if (WHOLE_ONLY.some(has)) throw error;
    checkOutputs(
      outputs.map(({ path }) => pvtuPath(path)),
      WRITERS,
      problem,
    );
    return false;
  });

  return solveOn(cluster, problem.source, options, (result) => {
    const pieces = piecesOf(cluster, result);
    const chosen = outputs.map((output): Output<Writer> => {
      const error = tooLarge;
      if (!error && !isAskedInPieces(output)) return output;
      if (error && output.extension === ".signals.csv") {
        return hasSignalTable(result) ? output : { ...output, format: () => Promise.reject(error) };
      }
      const path = pvtuPath(output.path);
      if (!isAskedInPieces(output)) {
        const facts = { path: output.path, instead: path };
        result.notices.push(diagnostic("written-in-pieces", facts, { file: problem.path }));
      }
      const format = output.extension === ".pvd" ? pvtuSeries : pvtuFile;
      return { ...output, path, format: () => format(result, path, pieces) };
    });
    for (const start of new Set(chosen.flatMap(({ path }) => draftsOf(path)))) guardDrafts(start);
    return write(result, [...new Map(chosen.map((output) => [output.path, output])).values()]);
  });
}

function piecesOf(cluster: Cluster, { names }: Result): PieceSource {
  return async (instants) => {
    const pieces = await cluster.writePieces(names, instants);
    return {
      layout: pieces[0].layout,
      files: instants.map((_, k) => pieces.map(({ paths }) => ({ staged: paths[k] }))),
    };
  };
}
