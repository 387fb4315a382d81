// The shared program of a plan, of which every coefficient, bound and integrand is one value.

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
  /** The P1 field `SolveData.inputs[i]`, or its derivative along the axis before the second number. */
  | ["input", number, number?]
  /** The P1 field `AssemblyPlan.responses[i]`. */
  | ["response", number, number?]
  /** The interpolant of `SolveData.tables[i]`. */
  | ["table", number]
  /** One of the `Fields`, and 0 for its value or 1 + an axis for a derivative. */
  | ["field", number, number]
  /** The values of the state and of the first control. */
  | ["state"]
  | ["control"]
  /** The interpolant of a field's absolute values at the nodes. */
  | ["magnitude", number]
  /** One of `GeneralPlan.scalars`. Within a field it must be a known one. */
  | ["scalar", number]
  /** A column of the set of points that the form is taken at. */
  | ["column", number]
  /** The time of the instant, and the cell's longest edge. */
  | ["time"]
  | ["size"]
  /** A component of a facet's outward normal. */
  | ["normal", number]
  /** At a value: `SolveData.curves[i]`, or its first or second derivative. */
  | ["curve", ValueRef, number, number]
  /** At a time, which is the same at all points: `SolveData.tables[i]`. */
  | ["table-at", ValueRef, number]
  | [UnaryOp, ValueRef]
  | [BinaryOp, ValueRef, ValueRef]
  /** Condition, then, else. A NaN in the branch not taken does no harm. */
  | ["select", ValueRef, ValueRef, ValueRef];

export interface Placed {
  value: ValueRef;
  origin: Origin;
}
