// Times the built command line, and gets from the built library the solution that the peers are checked against.
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Result } from "../../src/index.js";
import { converged, loadLibrary } from "./library.js";
import { inPackage } from "./paths.js";
import type { Problem } from "./problems.js";
import { announce, measureProcess, type Finished } from "./process.js";

export interface Variant {
  threads?: number;
  method?: string;
  tolerance?: number;
  /** As `--limit` takes it. */
  limit?: string;
}

/** The fields of `ocpc run --json` that the benchmark reads. */
interface Summary extends Pick<Result, "phases" | "seconds" | "objective"> {
  mesh: { nodes: number };
}

export interface Timing {
  label: string;
  nodes: number;
  objective: number;
  seconds: number[];
  /** The greatest of all runs. */
  peakBytes: number;
  /** On the finest level. */
  iterations: number;
  linearIterations: number;
  /** The stages of the run whose time is the median. */
  stages: Record<string, number>;
}

export function labelOf(problem: Problem, { threads, method, tolerance, limit }: Variant): string {
  const notes = [method, tolerance && `to ${tolerance.toExponential()}`, threads === 1 && "one thread", limit];
  return [problem.label, ...notes.filter(Boolean)].join(", ");
}

/** A run that does not converge exits with 1, and so is never timed. */
function runOnce(problem: Problem, variant: Variant): Finished {
  const manifest = JSON.parse(readFileSync(inPackage("package.json"), "utf8")) as { bin: { ocpc: string } };
  const args = [
    ...[inPackage(manifest.bin.ocpc), "run", problem.file, "--json"],
    ...Object.entries(problem.params).flatMap(([name, value]) => ["--set", `${name}=${value}`]),
    ...Object.entries({ threads: 2, ...variant }).flatMap(([flag, value]) => [`--${flag}`, `${value}`]),
  ];
  return measureProcess(process.execPath, args);
}

/** The variants take turns, so that a change in the machine's speed touches all alike. */
export function timeOcpc(problem: Problem, variants: Variant[], runs: number): Timing[] {
  const labels = variants.map((variant) => labelOf(problem, variant));
  announce(`ocpc: ${labels.join("; ")}`);
  const rounds = Array.from({ length: runs }, () => variants.map((variant) => runOnce(problem, variant)));
  return labels.map((label, k) =>
    summarise(
      label,
      rounds.map((round) => round[k]),
    ),
  );
}

export function finestWork({ phases, mesh }: Summary): Pick<Timing, "iterations" | "linearIterations"> {
  const finest = phases.filter(({ nodes }) => nodes === mesh.nodes);
  return {
    iterations: finest.reduce((sum, phase) => sum + phase.iterations, 0),
    linearIterations: finest.reduce((sum, phase) => sum + phase.linearIterations, 0),
  };
}

function summarise(label: string, finished: Finished[]): Timing {
  const typical = finished.toSorted((a, b) => a.seconds - b.seconds)[(finished.length - 1) >> 1];
  const summary = JSON.parse(typical.stdout) as Summary;
  const { total, ...stages } = summary.seconds;
  return {
    label,
    nodes: summary.mesh.nodes,
    objective: summary.objective,
    seconds: finished.map(({ seconds }) => seconds),
    peakBytes: Math.max(...finished.map(({ peakBytes }) => peakBytes)),
    ...finestWork(summary),
    stages: { ...stages, "start and exit": typical.seconds - total },
  };
}

/** The solution at the default settings, which are those of the timed runs. */
export async function solutionOf({ file, params }: Problem): Promise<Result> {
  const { solve } = await loadLibrary();
  return converged(solve(readFileSync(file, "utf8"), { params, baseDir: dirname(file), threads: 2 }));
}
