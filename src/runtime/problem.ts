// The two ways in: compile a source for later, or solve it now.
import { isUint8Array } from "node:util/types";
import { checkProblem } from "../compiler/index.js";
import type { CheckedProblem } from "../compiler/lowered.js";
import { failure } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { decodeText } from "../input/text.js";
import type { AssemblyPlan } from "../plan/assembly-plan.js";
import type { SolverPlan } from "../plan/solver-plan.js";
import { refuse } from "./arguments.js";
import { resolveLimits } from "./limits.js";
import { Operation } from "./operation.js";
import type { CompileOptions, PrepareOptions, SolveOptions } from "./options.js";
import type { Cluster } from "./ranks/cluster.js";
import type { Result } from "./result.js";
import { readOptions, type Settings } from "./settings.js";
import { createSolver } from "./create-solver.js";
import type { Solver } from "./solver.js";
import { Workspace } from "./workspace.js";

/** A source that has passed every check that needs no mesh. It holds no native memory, and calls may overlap. */
export interface Problem {
  /** The source's names for the state and the control. */
  readonly names: { readonly state: string; readonly control: string };
  /** Each parameter's default value. */
  readonly params: Readonly<Record<string, number>>;
  /** The names of the `input` fields. */
  readonly inputs: readonly string[];
  /** Builds the mesh, the matrices and the multigrid levels, for solving again and again. */
  prepare(options?: PrepareOptions): Promise<Solver>;
  /** Solves once and keeps nothing. */
  solve(options?: PrepareOptions): Promise<Result>;
  /** Runs the checks that need the mesh and the data. Gives the notices, and rejects on an error. */
  check(options?: PrepareOptions): Promise<Diagnostic[]>;
  /** What the compiler would hand to the addon. */
  plan(options?: PrepareOptions): Promise<{ assembly: AssemblyPlan; solver: SolverPlan }>;
}

/** Throws an OcpError with all the source's errors. Bytes are decoded as the command line decodes a file. */
export function compile(source: string | Uint8Array, options?: CompileOptions): Problem {
  const settings = readOptions("compile", options);
  const checked = checkSource(source, settings);
  const begin = (given: unknown) => new Operation(readOptions("prepare", given, settings));
  return {
    names: { ...checked.names },
    params: { ...checked.params },
    inputs: checked.inputs.map(({ name }) => name),
    async prepare(given) {
      const operation = begin(given);
      const workspace = new Workspace(checked, true);
      try {
        return createSolver(workspace, operation.settings, await operation.run(() => workspace.prepare(operation)));
      } catch (error) {
        await workspace.close();
        throw error;
      }
    },
    solve: async (given) => once(checked, begin(given), (workspace, operation) => workspace.solve(operation)),
    check: async (given) => once(checked, begin(given), (workspace, operation) => workspace.prepare(operation)),
    async plan(given) {
      const { lowered } = await once(checked, begin(given), (workspace, operation) => workspace.lower(operation));
      return structuredClone({ assembly: lowered.assembly, solver: lowered.solver });
    },
  };
}

/** Resolves whether or not the solve converged: see `status`. Rejects with an OcpError on bad input. */
export async function solve(source: string | Uint8Array, options?: SolveOptions): Promise<Result> {
  const operation = new Operation(readOptions("solve", options));
  return once(checkSource(source, operation.settings), operation, (workspace) => workspace.solve(operation));
}

/** As `solve`, on the given ranks. They last until `use` is done, so that it can have them write their pieces. */
export async function solveOn<T>(
  cluster: Cluster,
  source: string,
  options: SolveOptions,
  use: (result: Result) => Promise<T>,
): Promise<T> {
  const operation = new Operation(readOptions("solve", options));
  const workspace = new Workspace(checkSource(source, operation.settings), false, cluster);
  try {
    return await use(await operation.run(() => workspace.solve(operation)));
  } finally {
    await workspace.close();
  }
}

async function once<T>(
  problem: CheckedProblem,
  operation: Operation,
  work: (workspace: Workspace, operation: Operation) => Promise<T>,
): Promise<T> {
  const workspace = new Workspace(problem, false);
  try {
    return await operation.run(() => work(workspace, operation));
  } finally {
    await workspace.close();
  }
}

function checkSource(
  source: unknown,
  { file, limits: given, params, solver, refine, refineTime }: Settings,
): CheckedProblem {
  const { sourceBytes, nesting, expressionSize, steps } = resolveLimits(given);
  if (isUint8Array(source)) {
    // UTF-16 takes at most twice the bytes of UTF-8, in which the limit is counted.
    if (source.length > 2 * sourceBytes + 2) throw failure("source-too-large", { limit: sourceBytes }, { file });
    source = source.length === 0 ? "" : decodeText(source);
  }
  if (typeof source !== "string") refuse("the source", "the text of a problem, as a string or as bytes", source);
  const limits = { sourceBytes, nesting, expressionSize, steps };
  return checkProblem(source, { file, limits, overrides: { params, solver, refine, refineTime } });
}
