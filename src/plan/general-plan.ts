// The problem as forms and their derivatives, for the general method. Mirrored by native/plan/general_plan.hpp.
//
//   minimise  cost(scalars)   subject to  the equation,  the constraints,  and the controls' bounds
//
// A scalar is a number, such as an integral, or a uniform control, at one instant.
import type { Origin, PartRef, Placed, ValueRef } from "./values.js";

/** The numbers of the fields. The adjoint is the test function of an equation, or the multiplier of a constraint. */
export const Fields = { none: -1, adjoint: 0, state: 1, previous: 2, firstControl: 3 } as const;

/**
 * Adds ∫ value · a(φᵢ) · b(φⱼ), where the row's slot a and the column's slot b each name a field, and 0 for its value or
 * 1 + an axis for a derivative. A slot without a field, or with a uniform one, stands for 1, and never precedes another.
 */
export type FormEntry = [row: number, rowDerivative: number, column: number, columnDerivative: number, value: ValueRef];

export interface Sites {
  /** The degree-2 rule or the nodes of a part, the sum over a set of `SolveData.points`, or a single evaluation. */
  rule: "quadrature" | "nodes" | "points" | "once";
  where: number;
}

/** A number, or with the adjoint in the rows one equation a node; and its first and second derivatives. */
export interface Form extends Sites {
  origin: Origin;
  value: FormEntry[];
  slope: FormEntry[];
  /** Of two different fields, only one order is listed. For equations, it is that of their sum weighted by the adjoint. */
  curvature: FormEntry[];
}

export interface EquationPlan {
  /** The first is over the domain. */
  weak: Form[];
  /** y − g, for each of `AssemblyPlan.dirichlet`. */
  dirichlet: Form[];
  /** y − y₀, in time. */
  initial: Form | null;
  /** About the least and the mean eigenvalue of ∂F/∂∇y. The first is positive exactly where the equation is elliptic. */
  leastDiffusion: ValueRef;
  meanDiffusion: ValueRef;
  peclet: ValueRef;
  /** The factor of dt. */
  capacity: Placed | null;
  origin: Origin;
  /** Whether it is affine in the state and the controls together. */
  linear: boolean;
}

export interface ControlPlan {
  part: PartRef;
  lower: Placed;
  upper: Placed;
  space: "all" | "interior";
  origin: Origin;
}

/** A function of the scalars. An entry names two of them, or for the slope one twice, and then the derivative. */
export interface Outer extends Placed {
  slope: [number, number, ValueRef][];
  /** Each pair once. */
  curvature: [number, number, ValueRef][];
}

/** Its values are at most 0, or equal to 0. */
export interface ConstraintPlan {
  equality: boolean;
  origin: Origin;
  /** Holds at the nodes, at each instant from `firstInstant` on. */
  pointwise: Form | null;
  firstInstant: number;
  /** If it is not pointwise: one, or one for each step. */
  rows: Outer[];
  /** The control that it alone bounds by the value `bound`, or with a `bound` of −1 defines; else −1. */
  control: number;
  bound: ValueRef;
}

export interface GeneralPlan {
  /** The instants: the start and the end of each step, or just 0. */
  times: number[];
  controls: (ControlPlan & { uniform: boolean; steady: boolean; start: Placed | null })[];
  equation: EquationPlan;
  /** For each of `AssemblyPlan.responses`. */
  responses: EquationPlan[];
  /** A first guess of the state. */
  start: Placed | null;
  /** A kink is an L1 term: its slope holds the weights of the control's absolute values. */
  numbers: (Form & { kink: boolean })[];
  /** A known number has no unknown in it, and is worked out before the values that use it. */
  scalars: ["number" | "known" | "control", index: number, instant: number][];
  cost: Outer;
  constraints: ConstraintPlan[];
  /** Functions of the scalars to return. */
  outputs: ValueRef[];
  /** Whether the equation and the constraints are linear, and the cost is quadratic but for its L1 terms. */
  quadratic: boolean;
  /** False if that could not be shown. */
  convex: boolean;
}
