// The memory that a solve will take, for each node of its mesh.
import type { AssemblyPlan } from "../plan/assembly-plan.js";
import type { Dimension } from "../plan/data.js";
import type { MeshSummary } from "../plan/outcome.js";

/** The peak memory of a solve, by dimension: a typical one takes two thirds, and a long GMRES solve the rest. */
const BYTES_PER_NODE = { 1: 1300, 2: 1000, 3: 1500 };
const CELLS_PER_NODE = { 1: 1, 2: 2, 3: 7 };
/** For each node: the Krylov basis, and at each instant the vectors of the state, a field control and a constraint. */
const GENERAL_BYTES = { once: 1000, state: 250, field: 400, constraint: 300 };
/** In time with a field in each step, the Krylov basis has a history too. */
const KRYLOV_BYTES_PER_INSTANT = 250;
const FACTOR_BYTES_PER_NODE = { 1: 2000, 2: 12_000, 3: 60_000 };
/** With checkpoints: a basis of states and CG's directions; and for each √steps, two stretches and their checkpoints. */
const MARCHING_BYTES = { once: 900, root: 40 };

/** With the whole history of a problem in time. Without a plan, the least that any problem needs. */
export function bytesPerNode(dimension: Dimension, plan?: AssemblyPlan, isAlwaysGeneral = false): number {
  return plan ? bytesWith(dimension, plan, plan.general.times.length, isAlwaysGeneral) : BYTES_PER_NODE[dimension];
}

/** With checkpoints in place of the history, if the controls allow them and they take less. */
export function leastBytesPerNode(dimension: Dimension, plan: AssemblyPlan): number {
  const { times, controls } = plan.general;
  const whole = bytesPerNode(dimension, plan);
  if (times.length === 1 || controls.some(({ uniform, steady }) => !uniform && !steady)) return whole;
  const marching = MARCHING_BYTES.once + MARCHING_BYTES.root * Math.sqrt(times.length);
  return Math.min(whole, bytesWith(dimension, plan, 2) + marching);
}

/** Of the histories that a result holds: the state, the adjoint, the multipliers and the outputs, and one being sorted. */
export function resultBytesPerNode(
  { general, nodalOutputs }: AssemblyPlan,
  fields: "none" | "solution" | "all",
): number {
  if (fields === "none") return 0;
  const pointwise = general.constraints.filter((constraint) => constraint.pointwise).length;
  return 8 * general.times.length * (3 + pointwise + (fields === "all" ? nodalOutputs.length : 0));
}

/** Of a result's points and cells. */
export function meshBytes({ dimension, nodes, cells }: MeshSummary): number {
  return 8 * dimension * nodes + 4 * (dimension + 1) * cells;
}

function bytesWith(dimension: Dimension, plan: AssemblyPlan, instants: number, isAlwaysGeneral = false): number {
  const isGeneral = isAlwaysGeneral || plan.diffusion.entries.length === 0;
  const fields = plan.responses.length + plan.nodalOutputs.length;
  return (
    BYTES_PER_NODE[dimension] +
    8 * fields +
    (CELLS_PER_NODE[dimension] + 1) * plan.parts.length +
    (isGeneral ? generalBytes(dimension, plan, instants) : 0)
  );
}

/** What the general method adds, beside what `spareBytesPerNode` allows it. */
function generalBytes(dimension: Dimension, { general }: AssemblyPlan, instants: number): number {
  const { times, controls, constraints, equation } = general;
  const fields = controls.filter(({ uniform }) => !uniform).length;
  const pointwise = constraints.filter((constraint) => constraint.pointwise).length;
  const matrices = equation.linear ? 0 : BYTES_PER_NODE[dimension];
  const krylov = controls.some(({ uniform, steady }) => !uniform && !steady) ? KRYLOV_BYTES_PER_INSTANT : 0;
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
    instants *
      (GENERAL_BYTES.state + krylov + matrices + fields * GENERAL_BYTES.field + pointwise * GENERAL_BYTES.constraint)
  );
}

/** What sparse factors and dense sensitivities may take if the limit on memory leaves room for them. */
export function spareBytesPerNode(dimension: Dimension, { general }: AssemblyPlan): number {
  return FACTOR_BYTES_PER_NODE[dimension] * general.times.length;
}
