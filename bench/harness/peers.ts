// Runs other solvers on the same discrete problems. No time is given out unless the answer agrees with ours.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { Result } from "../../src/index.js";
import { solutionOf } from "./ocpc.js";
import { inBench } from "./paths.js";
import type { Problem } from "./problems.js";
import { announce, measureProcess, Missing } from "./process.js";

export interface PeerTiming {
  peer: string;
  problem: string;
  threads: number;
  /** Assembly is excluded. */
  seconds: number[];
  iterations: number | null;
  /** From our answer, relative, in L2. */
  distance: number;
}

type Measurement = Pick<PeerTiming, "seconds" | "iterations" | "distance">;

/** Both sides aim at 1e-7. A difference in the discrete problem, such as another quadrature rule, is far larger. */
const AGREEMENT = 1e-6;

/** Debian's packages serve Debian's interpreter, whichever comes first on the path. */
const PYTHON = process.env.OCPC_BENCH_PYTHON ?? "/usr/bin/python3";

/** Debian's petsc4py finds PETSc through a link that only the development package makes. */
function petscFolder(): string | undefined {
  const root = "/usr/lib/petscdir";
  if (process.env.PETSC_DIR || !existsSync(root)) return process.env.PETSC_DIR;
  return readdirSync(root)
    .flatMap((version) => readdirSync(join(root, version)).map((build) => join(root, version, build)))
    .find((folder) => folder.endsWith("-real"));
}

const onThreads = (threads: number) => ({ OMP_NUM_THREADS: `${threads}`, OPENBLAS_NUM_THREADS: `${threads}` });

function checked(peer: string, problem: Problem, threads: number, measurement: Measurement): PeerTiming {
  if (!(measurement.distance <= AGREEMENT)) {
    throw new Error(`${peer} and ocpc differ by ${measurement.distance} on ${problem.label}`);
  }
  return { peer, problem: problem.label, threads, ...measurement };
}

async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "ocpc-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** In time, one step after another. The array of the start only repeats the first step's. */
function wholeControl({ fields, names, control }: Result): Buffer {
  const history = fields[names.control];
  const arrays = Array.isArray(history) ? history.slice(1) : [control];
  return Buffer.concat(arrays.map(({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength)));
}

function runPython<T>(script: string, problem: Problem, threads: number, runs: number, ...more: string[]): Promise<T> {
  const environment = { PETSC_DIR: petscFolder(), ...onThreads(threads) };
  try {
    measureProcess(PYTHON, ["-c", "import petsc4py, scipy"], environment);
  } catch {
    throw new Missing(`${PYTHON} lacks petsc4py or SciPy`);
  }
  announce(`${script}: ${problem.label}`);
  return inScratchFolder(async (folder) => {
    const result = await solutionOf(problem);
    const { mesh, state } = result;
    const control = wholeControl(result);
    const files = { "points.f64": mesh.points, "cells.i32": mesh.cells, "state.f64": state, "control.f64": control };
    for (const [name, array] of Object.entries(files)) writeFileSync(join(folder, name), array);
    return JSON.parse(
      measureProcess(PYTHON, ["-B", inBench("peers", script), folder, `${runs}`, ...more], environment).stdout,
    ) as T;
  });
}

export async function timeHypre(problem: Problem, runs: number): Promise<PeerTiming[]> {
  const bySettings = await runPython<Record<string, Measurement>>("hypre_poisson.py", problem, 1, runs);
  return Object.entries(bySettings).map(([settings, measurement]) =>
    checked(`Poisson by CG with BoomerAMG, ${settings} settings`, problem, 1, measurement),
  );
}

/** A peer states its problem again, in a file of the same name. */
const peerName = ({ file }: Problem) => basename(file, ".ocp").replaceAll("-", "_");

/** For Example 2 alone. */
export async function timeActiveSets(problem: Problem, runs: number): Promise<PeerTiming> {
  return checked("PDAS with CG and CHOLMOD", problem, 2, await runPython("pdas_cholmod.py", problem, 2, runs));
}

export async function timeTao(problem: Problem, method: "bqnls" | "bnls", runs: number): Promise<PeerTiming> {
  const measurement = await runPython<Measurement>("tao.py", problem, 2, runs, peerName(problem), method);
  return checked(`TAO ${method} with CHOLMOD`, problem, 2, measurement);
}

export function timeFreeFem(problem: Problem, runs: number): Promise<PeerTiming> {
  const { n } = problem.params;
  announce(`FreeFEM: ${problem.label}`);
  // Debian's FreeFEM looks for its plugins in the folder of an older version.
  const environment = {
    FF_LOADPATH: process.env.FF_LOADPATH ?? "/usr/lib/freefem++",
    FF_INCLUDEPATH: inBench("peers"),
    ...onThreads(1),
  };
  return inScratchFolder(async (folder) => {
    const { mesh, control } = await solutionOf(problem);
    const place = (x1: number, x2: number) => Math.round(x1 * n) + (n + 1) * Math.round(x2 * n);
    const ours = new Float64Array(control.length);
    control.forEach((value, node) => (ours[place(mesh.points[2 * node], mesh.points[2 * node + 1])] = value));

    const output = join(folder, "control.txt");
    const args = ["-v", "0", inBench("peers", `freefem_${peerName(problem)}.edp`), `${n}`, output];
    const results = Array.from({ length: runs }, () => {
      // IPOPT leaves a log in the working folder.
      measureProcess("FreeFem++-nw", args, environment, folder);
      const [seconds, ...lines] = readFileSync(output, "utf8").trim().split("\n");
      const gaps = ours.slice();
      for (const [x1, x2, value] of lines.map((line) => line.split(" ").map(Number))) gaps[place(x1, x2)] -= value;
      return { seconds: Number(seconds), distance: gridNorm(gaps) / gridNorm(ours) };
    });
    return checked("FreeFEM with IPOPT", problem, 1, {
      seconds: results.map(({ seconds }) => seconds),
      iterations: null,
      distance: Math.max(...results.map(({ distance }) => distance)),
    });
  });
}

/** On a uniform grid this is the L2 norm but for a factor. */
function gridNorm(values: Float64Array): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
}
