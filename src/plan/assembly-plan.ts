// The assembly plan: what the addon integrates. Mirrored by native/plan/plan.hpp.
//
//   minimise  ½ yᵀM_y y − gᵀy + ½ uᵀM_u u − hᵀu + Σ wᵢ|uᵢ|   subject to  K y = B u + f,  lower ≤ u ≤ upper

/** An index into `AssemblyPlan.values`. */
export type ValueRef = number;
/** An index into `AssemblyPlan.parts`. */
export type PartRef = number;
/** A number that the compiler maps to a place in the source. The addon only hands it back with a fault. */
export type Origin = number;

// prettier-ignore
export type UnaryOp =
  | "neg" | "not" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "sinh" | "cosh" | "tanh"
  | "exp" | "log" | "sqrt" | "abs" | "sign" | "floor";

/** Comparisons and logic give 0 or 1. Every operation passes NaN on. */
// prettier-ignore
export type BinaryOp =
  | "add" | "sub" | "mul" | "div" | "pow" | "min" | "max" | "atan2" | "lt" | "le" | "eq" | "ne" | "and" | "or";

/** One step of the shared program. Operands refer to earlier steps only. */
export type Instruction =
  | ["const", number]
  /** The coordinate along axis 0, 1 or 2. */
  | ["x", number]
  /** 1 in a cell of a region, on a boundary facet of such a cell and at its nodes; likewise for a boundary part. */
  | ["inside", PartRef]
  /** The P1 field `SolveData.inputs[i]`. */
  | ["input", number]
  /** The P1 field `AssemblyPlan.responses[i]`. */
  | ["response", number]
  /** The interpolant of `SolveData.tables[i]`. */
  | ["table", number]
  /** The solution. Only `measures` and `nodalOutputs` may use it. */
  | ["state"]
  | ["control"]
  | [UnaryOp, ValueRef]
  | [BinaryOp, ValueRef, ValueRef]
  /** Condition, then, else. A NaN in the branch not taken does no harm. */
  | ["select", ValueRef, ValueRef, ValueRef];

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

export interface Placed {
  value: ValueRef;
  origin: Origin;
}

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
}

export interface AssemblyPlan {
  mesh: MeshPlan;
  values: Instruction[];
  parts: Part[];
  /** A in K += ∫ A∇φⱼ·∇φᵢ: one entry for a scalar, or d × d entries by rows. It must be symmetric and positive. */
  diffusion: { entries: ValueRef[]; origin: Origin };
  /** Only those in the cost may use a response. */
  integrals: Integral[];
  /** Taken at the nodes of facet parts; a later entry wins. */
  dirichlet: (Placed & { part: PartRef })[];
  /** The part and place of each flux condition, in order, so that the addon can tell what holds where. */
  fluxParts: PartRef[];
  fluxOrigins: Origin[];
  control: { part: PartRef; lower: Placed; upper: Placed; space: "all" | "interior"; origin: Origin };
  /** States that the equation gives for a control given as a value, which may use earlier responses. */
  responses: Placed[];
  measures: Measure[];
  /** Values to return at every node, when asked for. They may be NaN or infinite. */
  nodalOutputs: ValueRef[];
}
