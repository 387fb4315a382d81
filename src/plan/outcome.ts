// What the addon hands back. Mirrored by native/plan/outcome.hpp.
import type { Dimension } from "./data.js";
import type { Origin } from "./values.js";

export type Status = "converged" | "max-iterations" | "stalled" | "numerical-error" | "infeasible";

export interface MeshSummary {
  dimension: Dimension;
  nodes: number;
  cells: number;
  /** The area or volume. */
  measure: number;
  longestEdge: number;
}

/** Nodes of a given mesh keep their order, and those that refinement adds follow. Cells are positively oriented. */
export interface MeshArrays {
  points: Float64Array;
  cells: Int32Array;
}

/** On a rank, the mesh and every array of the outcome cover its own nodes and one layer of ghosts. */
export interface MeshPiece extends MeshArrays {
  /** The index that each node has on one machine. Both are empty there. */
  nodeIds: Float64Array;
  /** Likewise, or −1 where another rank owns the cell. */
  cellIds: Float64Array;
}

export interface PhaseReport {
  method: string;
  nodes: number;
  iterations: number;
  linearIterations: number;
  seconds: number;
}

/** One outer iteration. */
export interface Iteration {
  method: string;
  /** An index into the result's `phases`. */
  phase: number;
  /** From 0. A hard problem is reached through easier ones, a stage each, and each has its own residual. */
  stage: number;
  nodes: number;
  iteration: number;
  residual: number;
  /** NaN where the method did not need it. */
  eta: number;
  linearIterations: number;
  /** The step length of PDAS; 1 for ADMM. */
  step: number;
  /** Control unknowns on a bound. */
  active: number;
  /** Since the solve began. */
  seconds: number;
}

/** Bad input that only the mesh or the assembled data reveal. */
export type FaultCode =
  | "not-finite"
  | "not-elliptic"
  | "not-symmetric"
  | "negative-reaction"
  | "not-convex-in-state"
  | "not-convex-in-control"
  | "negative-sparsity"
  | "crossed-bounds"
  | "singular-problem"
  | "empty-part"
  | "interior-group"
  | "no-control-unknowns"
  | "point-outside"
  | "broken-constraint"
  | "capacity-not-positive"
  | "no-response"
  | "no-solution"
  | "bad-mesh"
  | "too-many-nodes"
  | "too-many-ranks"
  | "petsc"
  | "unsupported"
  | "invalid-plan"
  | "out-of-memory"
  | "cancelled"
  | "internal";

export type NoticeCode =
  | "stabilised"
  | "outside-samples"
  | "partly-interior-group"
  | "overridden-condition"
  | "flux-under-dirichlet"
  | "idle-control"
  | "unobserved-control";

export interface Finding<Code> {
  code: Code;
  /** One clause in plain words, with the offending value and point where there are any. */
  detail: string;
  /** −1 if no place in the source is to blame. For "outside-samples", the index of the table. */
  origin: Origin;
}

/** What assembly found out. */
export interface AssemblyReport {
  unknowns: { state: number; control: number };
  /** For each part of the plan. */
  parts: { count: number; measure: number }[];
  /** The boundary facets that have no condition, the facet groups that they touch, and the measure of those in none. */
  freeBoundary: { count: number; measure: number; groups: number[]; ungrouped: number };
  notices: Finding<NoticeCode>[];
  /** The pieces that this call had to build, such as "stiffness", "multigrid" or "stateLoad". */
  rebuilt: string[];
}

/** What became of a constraint of the plan. */
export interface ConstraintReport {
  violation: number;
  /** Summed over its rows, of which `active` bind. */
  multiplier: number;
  active: number;
  /** Where it binds hardest or, if the problem is infeasible, is missed most. The point is empty unless it is pointwise. */
  point: number[];
  instant: number;
  /** Of each row. For a pointwise constraint it is empty if `fields` is "none". */
  multipliers: Float64Array;
}

export interface Outcome {
  status: Status;
  /** Why the solve did not converge; empty if it did. */
  reason: string;
  residual: number;
  eta: number;
  assembly: AssemblyReport;
  /** Control unknowns on each bound, and those that the L1 term holds at zero. */
  active: { lower: number; upper: number; zero: number };
  /** The same as shares of the measure of the control's part. */
  activeShare: { lower: number; upper: number; zero: number };
  /** For each measure of the plan. */
  measures: number[];
  outputs: number[];
  constraints: ConstraintReport[];
  /** Whether the problem may not be convex. */
  local: boolean;
  /** For each control, its values at each step in turn. Those of a field are left out if `fields` is "none". */
  controls: Float64Array[];
  phases: PhaseReport[];
  history: Iteration[];
  /** By stage: "assembly", "multigrid", "response", "solve", "measures". */
  seconds: Record<string, number>;
  /** The arrays below are empty unless the request's `fields` is "solution" or "all". In time they hold each instant in turn. */
  state: Float64Array;
  /** p with K p = g − M_y y. */
  adjoint: Float64Array;
  /** −1 on the lower bound, 1 on the upper, else 0. */
  activeSet: Int8Array;
  /** The arrays below are empty unless `fields` is "all". For each nodal output of the plan. */
  nodalOutputs: Float64Array[];
  /** For each part of the plan, 1 at its nodes. */
  partNodes: Uint8Array[];
  /** For each part of the plan, 1 in its cells; empty for a part of facets. */
  partCells: Uint8Array[];
  /** For each cell, the index of the last cell group of the mesh that holds it, or −1. */
  cellGroup: Int32Array;
}
