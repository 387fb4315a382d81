// The uniform controls, the constraints and the reports of a result, in words.
import { missTest } from "../runtime/general-result.js";
import type { ConstraintResult, Result } from "../runtime/result.js";
import { rangeText } from "./facts.js";
import { counted, grouped, significant } from "./numbers.js";
import { rangeOf } from "./picture/range.js";

/** A uniform control or a report: a number, or one for each step. */
export type Quantity = number | number[];

export function quantityText(value: Quantity): string {
  if (!Array.isArray(value)) return significant(value, 7);
  if (!value.some(Number.isFinite)) return "NaN";
  const { least, greatest } = rangeOf(value);
  const range = rangeText({ min: least, max: greatest });
  if (!range.includes(" to ")) return `${range} throughout`;
  return `${range}, first ${significant(value[0])} and last ${significant(value[value.length - 1])}`;
}

/** Those that have a value for each step. */
export function varying(quantities: Record<string, Quantity>): [name: string, values: number[]][] {
  return Object.entries(quantities).flatMap(([name, value]) => (Array.isArray(value) ? [[name, value]] : []));
}

export function pointText(point: number[]): string {
  const size = Math.max(...point.map(Math.abs));
  return `(${point.map((x) => significant(Math.abs(x) < 1e-12 * size ? 0 : x, 6)).join(", ")})`;
}

export interface Standing {
  /** Whether it binds or is missed. */
  matters: boolean;
  verdict: string;
  /** Where and when it binds hardest, or is missed most. This and the price may be empty. */
  place: string;
  price: string;
}

/** Only a solution has shadow prices. */
function standingOf(constraint: ConstraintResult, { status, times }: Result, isMissed: boolean): Standing {
  const { active, violation, multiplier, count, point, time } = constraint;
  const place = [point && `at ${pointText(point)}`, time !== null && `when t = ${significant(time, 6)}`]
    .filter(Boolean)
    .join(" ");
  if (status !== "converged") {
    const plain = { matters: true, place: "", price: "" };
    if (Number.isNaN(violation)) return { ...plain, verdict: "has no value" };
    if (status !== "infeasible")
      return { ...plain, matters: violation > 0, verdict: violation > 0 ? missedBy(violation) : "is met" };
    if (isMissed) return { ...plain, verdict: missedBy(violation), place };
    return { ...plain, matters: active, verdict: active ? "is met, but stands in the way" : "is met" };
  }
  if (!active) return { matters: false, verdict: "does not bind", place: "", price: "" };
  const price = significant(multiplier);
  if (count <= 1 || place === "") return { matters: true, verdict: "binds", place, price };
  const extent = !point
    ? `in ${counted(count, "step")}`
    : `at ${grouped(count)} nodes${times.length > 0 ? ", counted step by step" : ""}`;
  return { matters: true, verdict: `binds ${extent}`, place: `hardest ${place}`, price };
}

/** At most `most` constraints in the file's order, those that matter before any other. `number` counts from 1. */
export function chiefConstraints(result: Result, most: number): (Standing & { text: string; number: number })[] {
  const isMissed = missTest(result.constraints);
  return result.constraints
    .map((constraint, index) => ({
      ...standingOf(constraint, result, isMissed(constraint)),
      text: constraint.text,
      number: index + 1,
    }))
    .sort((a, b) => Number(b.matters) - Number(a.matters))
    .slice(0, most)
    .sort((a, b) => a.number - b.number);
}

function missedBy(violation: number): string {
  return `is missed by ${significant(violation)}`;
}
