// How much a problem may ask for.
import { DEFAULT_COMPILE_LIMITS } from "../compiler/index.js";
import type { CompileLimits } from "../compiler/lowered.js";
import type { AssemblyPlan } from "../plan/assembly-plan.js";
import type { Dimension } from "../plan/data.js";
import { resources } from "./resources.js";

export interface Limits extends CompileLimits {
  /** The size of a mesh file or a file of samples. */
  fileBytes: number;
  /** Nodes of the mesh, after refinement. */
  nodes: number;
  /** Cells of a mesh file or of a mesh passed as arrays. */
  cells: number;
  /** The estimated memory of one problem. */
  memoryBytes: number;
  /** The estimated memory of all problems in the process. A solve waits until it fits. */
  totalMemoryBytes: number;
  /** The time for one call, waiting included. */
  seconds: number;
}

/** The peak memory of a solve, by dimension: a typical one takes two thirds, and a long GMRES solve the rest. */
const BYTES_PER_NODE = { 1: 1300, 2: 1000, 3: 1500 };
const CELLS_PER_NODE = { 1: 1, 2: 2, 3: 7 };
/** For each node: the Krylov basis, and at each instant the vectors of the state, a field control and a constraint. */
const GENERAL_BYTES = { once: 1000, state: 250, field: 400, constraint: 300 };
const FACTOR_BYTES_PER_NODE = { 1: 2000, 2: 12_000, 3: 60_000 };
/** The rest is left to Node and to the results that callers hold. */
const USABLE_SHARE_OF_MEMORY = 0.8;

const usableMemory = Math.floor(USABLE_SHARE_OF_MEMORY * resources().memoryBytes);

export const defaultLimits: Readonly<Limits> = Object.freeze({
  ...DEFAULT_COMPILE_LIMITS,
  fileBytes: 2 ** 31 - 1,
  nodes: 50_000_000,
  cells: 200_000_000,
  memoryBytes: usableMemory,
  totalMemoryBytes: usableMemory,
  seconds: 24 * 60 * 60,
});

/** Raising either memory limit raises the other's default with it. */
export function resolveLimits(given: Partial<Limits> = {}): Limits {
  const totalMemoryBytes = given.totalMemoryBytes ?? Math.max(usableMemory, given.memoryBytes ?? 0);
  const memoryBytes = Math.min(given.memoryBytes ?? Infinity, totalMemoryBytes);
  return { ...defaultLimits, ...given, memoryBytes, totalMemoryBytes };
}

/** Without a plan, the least that any problem needs. */
export function bytesPerNode(dimension: Dimension, plan?: AssemblyPlan): number {
  if (!plan) return BYTES_PER_NODE[dimension];
  const fields = plan.responses.length + plan.nodalOutputs.length;
  return (
    BYTES_PER_NODE[dimension] +
    8 * fields +
    (CELLS_PER_NODE[dimension] + 1) * plan.parts.length +
    generalBytes(dimension, plan)
  );
}

/** What the general method adds, beside what `spareBytesPerNode` allows it. */
function generalBytes(dimension: Dimension, { diffusion, general }: AssemblyPlan): number {
  if (diffusion.entries.length > 0) return 0;
  const { times, controls, constraints, equation } = general;
  const fields = controls.filter(({ uniform }) => !uniform).length;
  const pointwise = constraints.filter((constraint) => constraint.pointwise).length;
  const matrices = equation.linear ? 0 : BYTES_PER_NODE[dimension];
  // Beside a field, each uniform control and each scalar constraint is a dense border.
  const columns =
    times.length > 1
      ? 0
      : fields > 0
        ? 48 * (controls.length + constraints.length)
        : 8 * (2 + pointwise) * controls.length;
  return (
    GENERAL_BYTES.once +
    columns +
    times.length *
      (GENERAL_BYTES.state + matrices + fields * GENERAL_BYTES.field + pointwise * GENERAL_BYTES.constraint)
  );
}

/** What sparse factors and dense sensitivities may take if the limit on memory leaves room for them. */
export function spareBytesPerNode(dimension: Dimension, { general }: AssemblyPlan): number {
  return FACTOR_BYTES_PER_NODE[dimension] * general.times.length;
}

/** The most nodes that fit both the limit on nodes and that on memory. */
export function maxNodes(limits: Limits, perNode: number): number {
  return Math.floor(Math.min(limits.nodes, limits.memoryBytes / perNode));
}
