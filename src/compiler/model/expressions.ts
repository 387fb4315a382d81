// What the parts of the model may ask of the evaluator.
import type { Expression } from "../../../grammar/tree.js";
import type { Ref } from "../expression/node.js";
import type { Context } from "./context.js";
import type { Site } from "./site.js";
import type { Value } from "./value.js";

export interface Expressions {
  readonly context: Context;
  value(expression: Expression, site: Site): Value;
  /** Goes on past a fault in one, so that the faults of the others are reported too. */
  values(expressions: Expression[], site: Site): Value[];
  field(expression: Expression, site: Site): Ref;
  number(expression: Expression, what: string): number;
  text(expression: Expression, what: string): string;
  /** The axis that a name stands for, if any. */
  axisOf(name: string): number | undefined;
}
