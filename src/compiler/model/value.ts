// What an expression stands for.
import type { Range } from "../../syntax/positions.js";
import type { Ref } from "../expression/node.js";

/** A summand as the source writes it, whose value is factor × core. Results and messages speak of these. */
export interface Term {
  core: Ref;
  factor: number;
  /** The text at `at`, times `outside`, is the term. */
  at: Range;
  outside: number;
  /** The product that it was multiplied out of. */
  product?: Range;
  /** A factor of it that varies with position, if another is a number. */
  weight?: Range;
}

/** A number, or a function of position. */
export interface Field {
  kind: "field";
  at: Range;
  ref: Ref;
  /** Present if the text holds an unknown or a number, even where a parameter makes its factor zero. */
  terms?: Term[];
  /** Whether its text starts with a minus sign. */
  negated?: boolean;
}

/** A vector, a matrix, a range or a polygon. */
export interface List {
  kind: "list";
  at: Range;
  items: Value[];
  uses: number;
  /** Whether it is as long as the mesh has dimensions, which are not known yet. It has three items meanwhile. */
  open?: boolean;
  /** Whether the source writes it entry by entry. */
  literal?: boolean;
  /** Whether it is a gradient with no factor, and whether a minus sign stands before the gradient in it. */
  bare?: boolean;
  negated?: boolean;
}

export interface Text {
  kind: "text";
  at: Range;
  text: string;
}

export type Value = Field | List | Text;

export const field = (ref: Ref, at: Range): Field => ({ kind: "field", ref, at });

/** A value that is one term. */
export const term = (ref: Ref, at: Range): Field => ({
  kind: "field",
  ref,
  at,
  terms: [{ core: ref, factor: 1, at, outside: 1 }],
});

export const termsOf = ({ terms, ref, at }: Field): Term[] => terms ?? [{ core: ref, factor: 1, at, outside: 1 }];
