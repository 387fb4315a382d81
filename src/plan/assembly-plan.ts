// The assembly plan: what the addon integrates. Mirrored by native/plan/plan.hpp.
//
// Every problem has a general plan. One that is linear-quadratic also has the integrals of
//
//   minimise  ½ yᵀM_y y − gᵀy + ½ uᵀM_u u − hᵀu + Σ wᵢ|uᵢ|   subject to  K y = B u + f,  lower ≤ u ≤ upper

import type { ControlPlan, GeneralPlan } from "./general-plan.js";
import type { Instruction, Origin, PartRef, Placed, ValueRef } from "./values.js";

export type MeshShape =
  /** An interval, a rectangle or a box. Its facet groups are 0 to 2d − 1: x1 least, x1 greatest, x2 least, … */
  | { kind: "grid"; lower: number[]; upper: number[]; cells: number[] }
  /** A hexagon of six triangles, whose refinements put new boundary nodes on the circle. It has no groups. */
  | { kind: "disk"; center: number[]; radius: number }
  /** The `MeshData` that is passed beside the plan. */
  | { kind: "data" };

/** The shape is refined until no edge is longer than `maxEdge`, and then `refine` more times. */
export interface MeshPlan {
  shape: MeshShape;
  maxEdge: number | null;
  refine: number;
}

/** A set of cells or of boundary facets. It refers to earlier parts only. */
export type Part = { of: "cells" | "facets"; name: string; origin: Origin } & (
  | { select: "all" }
  /** An index into `MeshData.groups`, or a side of a grid. */
  | { select: "group"; group: number }
  /** Those whose centroid gives a value other than 0. The value uses no input and no response. */
  | { select: "where"; value: ValueRef }
  | { select: "union"; parts: PartRef[] }
);

/** What an integral with coefficient c adds to. Integrals of one role are summed. */
export type Role =
  /** K += ∫ c φᵢφⱼ: a reaction term on cells, a Robin term on facets. The sum must be ≥ 0. */
  | "reaction"
  /** f += ∫ c φᵢ */
  | "source"
  /** B += ∫ c φᵢφⱼ, on the control's part. */
  | "controlGain"
  /** M_y += ∫ c φᵢφⱼ. The sum must be ≥ 0. */
  | "stateWeight"
  /** g += ∫ c φᵢ */
  | "stateLoad"
  /** M_u += ∫ c φᵢφⱼ, within the control's part. The sum must be > 0 on all of that part. */
  | "controlWeight"
  /** h += ∫ c φᵢ, within the control's part. */
  | "controlLoad"
  /** w += ∫ c φᵢ, within the control's part. The sum must be ≥ 0. */
  | "sparsity";

export interface Integral extends Placed {
  role: Role;
  part: PartRef;
}

/**
 * A number to report after the solve: ∫ value over the part, by the degree-2 rule or with lumped masses;
 * or the least or greatest of its finite values at the part's nodes, which is NaN if there are none.
 */
export interface Measure extends Placed {
  part: PartRef;
  rule: "quadrature" | "nodal" | "min" | "max";
  /** In time, whether it is taken at the end alone, or over the ends of all steps. */
  final: boolean;
}

export interface AssemblyPlan {
  mesh: MeshPlan;
  values: Instruction[];
  parts: Part[];
  /** A in K += ∫ A∇φⱼ·∇φᵢ: one entry for a scalar, or d × d entries by rows. It must be symmetric and positive.
   * There is none if the problem is not linear-quadratic, and then there are no `integrals` either. */
  diffusion: { entries: ValueRef[]; origin: Origin };
  /** Only those in the cost may use a response. */
  integrals: Integral[];
  /** Taken at the nodes of facet parts; a later entry wins. */
  dirichlet: (Placed & { part: PartRef })[];
  /** The part and place of each flux condition, in order, so that the addon can tell what holds where. */
  fluxParts: PartRef[];
  fluxOrigins: Origin[];
  /** The first field control. */
  control: ControlPlan | null;
  /** States that the equation gives for a control given as a value, which may use earlier responses. */
  responses: Placed[];
  measures: Measure[];
  /** Values to return at every node, when asked for. They may be NaN or infinite. */
  nodalOutputs: ValueRef[];
  general: GeneralPlan;
  /** Whether data that break the rules of `diffusion` or of a role send the problem to the general method. */
  widens: boolean;
}
