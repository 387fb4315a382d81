// The values that a sweep gives its parameters.
import { entriesOf, numbersOf, refuse } from "../runtime/arguments.js";

/** `count` values from `from` to `to`, both included. */
export interface SweepRange {
  from: number;
  to: number;
  /** By default 11, or on a logarithmic scale one a decade and at least 5. */
  count?: number | undefined;
  /** By default logarithmic if the ends have one sign and differ by a factor of 100 or more. */
  scale?: "linear" | "log" | undefined;
}

export const MOST_ROWS = 10_000;

/** Every combination of the values. The last parameter changes fastest. */
export function combinations(vary: unknown): Record<string, number>[] {
  const lists = entriesOf("vary", vary).map(([name, given]) => [name, valuesOf(`vary.${name}`, given)] as const);
  if (lists.length === 0) refuse("vary", "an object with the values of one parameter at least", vary);
  const count = lists.reduce((product, [, values]) => product * values.length, 1);
  if (count > MOST_ROWS) refuse("the number of a sweep's rows", `at most ${MOST_ROWS}`, count);
  return lists.reduce<Record<string, number>[]>(
    (rows, [name, values]) => rows.flatMap((row) => values.map((value) => ({ ...row, [name]: value }))),
    [{}],
  );
}

/** Whether values are best spread, or drawn, by their logarithms. */
export function spansDecades(from: number, to: number): boolean {
  const decades = Math.abs(Math.log10(to / from));
  return Number.isFinite(decades) && decades > 2 - 1e-9;
}

function valuesOf(name: string, given: unknown): number[] {
  if (typeof given === "object" && given !== null && !("length" in given)) return rangeOf(name, given);
  const values = Array.from(numbersOf(name, given));
  if (values.length === 0 || values.some(Number.isNaN)) refuse(name, "one number or more, none of them NaN", given);
  return values;
}

function rangeOf(name: string, given: object): number[] {
  const range = Object.fromEntries(entriesOf(name, given, ["from", "to", "count", "scale"]));
  const [from, to] = ["from", "to"].map((key) =>
    Number.isFinite(range[key]) ? (range[key] as number) : refuse(`${name}.${key}`, "a finite number", range[key]),
  );
  const { scale = spansDecades(from, to) ? "log" : "linear" } = range;
  if (scale !== "linear" && scale !== "log") refuse(`${name}.scale`, '"linear" or "log"', scale);
  const decades = Math.log10(to / from);
  if (scale === "log" && !Number.isFinite(decades))
    refuse(`each end of ${name}`, "of one sign and not 0, on a logarithmic scale", Math.min(from, to));
  const { count = scale === "log" ? Math.max(5, Math.round(Math.abs(decades)) + 1) : 11 } = range;
  if (typeof count !== "number" || !Number.isInteger(count) || count < 2 || count > MOST_ROWS)
    refuse(`${name}.count`, `a whole number from 2 to ${MOST_ROWS}`, count);

  const steps = count - 1;
  return Array.from({ length: count }, (_, k) => {
    if (k === 0 || k === steps) return k === 0 ? from : to;
    const value = scale === "log" ? from * 10 ** ((decades * k) / steps) : (from * (steps - k) + to * k) / steps;
    // So that a row has 1e-5 and 0.3, as a single run would.
    const isZero = scale === "linear" && Math.abs(value) < 1e-13 * Math.abs(to - from);
    return isZero ? 0 : Number(value.toPrecision(13));
  });
}
