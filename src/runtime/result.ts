// What a solve gives its caller.
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Iteration, MeshArrays, MeshSummary, PhaseReport, Status } from "../plan/outcome.js";

export interface ResultMesh extends Omit<MeshSummary, "cells">, MeshArrays {
  cellCount: number;
}

/** One term of the cost, as the source writes it. */
export interface CostTerm {
  text: string;
  value: number;
  /** The constant factor within `value`, such as alpha / 2 in `alpha/2 * norm(u)^2`. */
  weight: number;
}

/** How near the state is to the target of one tracking term, over that term's part. */
export interface Misfit {
  text: string;
  /** The root mean square of the distance, in the state's units. */
  rms: number;
  /** The largest distance at a node. */
  largest: number;
  /** The L2 norm of the distance. */
  absolute: number;
  /** Relative to the norm of the target; null if that is zero. */
  relative: number | null;
}

/** The least and greatest values at the nodes. */
export interface ValueRange {
  min: number;
  max: number;
}

/** One line of constraints. */
export interface ConstraintResult {
  text: string;
  /** Whether it binds anywhere, at any time. */
  active: boolean;
  /** The most that it is missed by, in its own units. */
  violation: number;
  /** The rate at which the cost improves as the limit is loosened, or as an equality's right side is raised. NaN if the problem is infeasible. */
  multiplier: number;
  /** The nodes and steps at which it binds. */
  count: number;
  /** Where and when it binds hardest, or is missed most; null where that does not apply. */
  point: number[] | null;
  time: number | null;
}

/** A constraint at each of the result's `times`; NaN at the start, where it does not apply. */
export interface ConstraintHistory {
  /** How far it is from its limit where it is nearest, in its own units; negative if it is missed. */
  margin: Float64Array;
  /** Summed over the nodes. */
  multiplier: Float64Array;
  equality: boolean;
}

/** A point at which `squared_error` or `at` takes the state itself. `at` has no readings. */
export interface Sensor {
  point: number[];
  readings: { time: number | null; value: number }[];
}

/** What pictures and files need beyond the solution. */
export interface ResultDetails {
  /** The first tracking term's target at each node, NaN outside its part; null if the cost tracks nothing. */
  target: Float64Array | null;
  /** 1 at the nodes of the control's part. */
  controlNodes: Uint8Array;
  /** 1 in the cells of the control's part; null for a boundary control. */
  controlCells: Uint8Array | null;
  /** 1 in the cells of the first tracking term's part; null if there is none, or it is a boundary part. */
  targetCells: Uint8Array | null;
  /** Each declared region, 1 in its cells. */
  regions: { name: string; cells: Uint8Array }[];
  /** For each cell, the number of its group in the mesh file, or 0; null if the mesh has no numbered cell groups. */
  cellTags: Int32Array | null;
  /** Each field control, 1 at the nodes and in the cells of its part. */
  controlParts: { name: string; nodes: Uint8Array; cells: Uint8Array | null }[];
  /** For each constraint that holds at the nodes, its multipliers there at each instant; else null. */
  contact: (Float64Array[] | null)[];
  /** For each constraint that holds at every step; else null. */
  histories: (ConstraintHistory | null)[];
  sensors: Sensor[];
  /** For each of `times`, or just one if the problem is steady. */
  frames: { target: Float64Array[] | null; adjoint: Float64Array[]; activeSet: Int8Array[] };
}

export interface Result {
  status: Status;
  /** Why the solve did not converge; empty if it did. */
  reason: string;
  method: string;
  /** The whole cost as written, constants included. */
  objective: number;
  residual: number;
  eta: number;
  tolerance: number;
  /** The source's names for the state and the control. */
  names: { state: string; control: string };
  params: Record<string, number>;
  mesh: ResultMesh;
  /** One value a node, at the end of time. The control is the first field control, and 0 outside its part; it is empty if there is none. */
  state: Float64Array;
  control: Float64Array;
  adjoint: Float64Array;
  /** −1 on the lower bound, 1 on the upper, else 0. */
  activeSet: Int8Array;
  /** Each uniform control: a number, or a list with one a step. */
  controls: Record<string, number | number[]>;
  /** The state and each field control. In time, each is a list with one array for each of `times`. */
  fields: Record<string, Float64Array | Float64Array[]>;
  /** The start and the end of each step; empty if the problem is steady. */
  times: number[];
  constraints: ConstraintResult[];
  /** Each `report`: a number, or a list with one a step. */
  reports: Record<string, number | number[]>;
  /** Whether the cost was maximised, and whether the problem may not be convex, so that the optimum may be only local. */
  maximizes: boolean;
  local: boolean;
  unknowns: { state: number; control: number };
  active: { lower: number; upper: number; zero: number };
  activeShare: { lower: number; upper: number; zero: number };
  /** The L2 error for each `exact` statement, under the name of its field. */
  errors: Record<string, number>;
  terms: CostTerm[];
  misfits: Misfit[];
  stateRange: ValueRange;
  /** Both over the control's own part. */
  controlRange: ValueRange;
  controlIntegral: number;
  /** The same for each field control. The integral is over time too, unless the control is `steady`. */
  fieldControls: { name: string; range: ValueRange; integral: number; steady: boolean }[];
  /** The boundary without a condition, which has zero flux; null if there is none. `unnamed` of its measure is in none of `parts`. */
  freeBoundary: { measure: number; parts: string[]; unnamed: number } | null;
  notices: Diagnostic[];
  phases: PhaseReport[];
  history: Iteration[];
  /** The pieces that this solve had to build; a prepared solver keeps the rest. */
  rebuilt: string[];
  /** `total`, and each stage. */
  seconds: Record<string, number> & { total: number };
  /** Present when the solve was asked for `fields: "all"`. */
  details: ResultDetails | null;
  /** Interpolates a field at points, `mesh.dimension` coordinates each. A point outside the mesh gives NaN.
   * A field also goes by its own name. In time it is taken at the end, unless `time` is given. */
  sample(
    field: "state" | "control" | "adjoint" | (string & {}),
    points: ArrayLike<number>,
    time?: number,
  ): Float64Array;
}
