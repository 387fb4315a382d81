// What an expression stands for.
import type { PartRef } from "../plan/assembly-plan.js";
import type { Range } from "../syntax/positions.js";
import type { Ref } from "./graph.js";

/** A number, or a function of position. */
export interface Field {
  kind: "field";
  at: Range;
  ref: Ref;
}

/** Products of the state y and the control u, and the flux of y. */
export type Monomial = "1" | "y" | "u" | "yy" | "yu" | "uu" | "flux";

export interface Coefficient {
  ref: Ref;
  at: Range;
}

/** A scalar, or a square matrix by rows. */
export type Tensor = Ref | Ref[][];

/** factor × div(tensor × grad y) */
export interface Diffusion {
  factor: number;
  tensor: Tensor;
  /** Whether the source writes the tensor inside one div. */
  explicit: boolean;
  /** Whether the argument of that div starts with a minus sign. */
  negated: boolean;
  at: Range;
}

/** An expression in the state or the control, multiplied out. No coefficient is the constant zero. */
export interface Polynomial {
  kind: "polynomial";
  at: Range;
  terms: Map<Monomial, Coefficient>;
  diffusion: Diffusion | undefined;
  /** The same value as the source writes it, which is how it is best evaluated: nothing cancels. */
  written: Ref;
  /** Whether the text names each, even if a parameter makes its coefficient zero. */
  state: boolean;
  control: boolean;
}

/** tensor × grad y */
export interface Gradient {
  kind: "gradient";
  at: Range;
  tensor: Tensor;
  /** False for a bare grad(y). */
  explicit: boolean;
}

/** A point, a range, a polygon or a matrix. */
export interface List {
  kind: "list";
  at: Range;
  items: Value[];
  uses: number;
}

export interface Text {
  kind: "text";
  at: Range;
  text: string;
}

/** factor × norm(of, part), which is of use only once it is squared. */
export interface Norm {
  kind: "norm";
  at: Range;
  factor: number;
  of: Polynomial;
  part: PartRef | undefined;
}

export type CostTerm = {
  /** The text at `at` times `outside` is the term, and `factor` is its whole constant factor. */
  at: Range;
  factor: number;
  outside: number;
} & ({ kind: "constant" } | { kind: "norm1" } | { kind: "integral"; integrand: Polynomial; part: PartRef | undefined });

/** factor × the sum of the terms. A cost is never shared, so operations may reuse its list. */
export interface Cost {
  kind: "cost";
  at: Range;
  factor: number;
  terms: CostTerm[];
}

export type Scalar = Field | Polynomial;
export type Value = Scalar | Gradient | List | Text | Norm | Cost;

export function isScalar(value: Value): value is Scalar {
  return value.kind === "field" || value.kind === "polynomial";
}
