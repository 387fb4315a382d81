// Checks of the values that callers pass, who need not have used TypeScript.
import { failure } from "../diagnostics/catalogue.js";
import { closest } from "../diagnostics/suggest.js";

/** A short description of any value, for a message. It runs none of the value's own code. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "number" || typeof value === "boolean" || value === null || value === undefined) {
    return String(value);
  }
  const kind = typeof value === "object" ? Object.prototype.toString.call(value).slice(8, -1) : typeof value;
  return `${/^[aeio]/i.test(kind) ? "an" : "a"} ${kind === "Object" || kind === "Array" ? kind.toLowerCase() : kind}`;
}

export function refuse(name: string, wanted: string, value: unknown): never {
  throw failure("invalid-argument", { name, wanted, got: describe(value) });
}

/** The entries of a plain object, without those that are undefined. */
export function entriesOf(name: string, value: unknown, known?: readonly string[]): [string, unknown][] {
  if (Object.prototype.toString.call(value) !== "[object Object]") refuse(name, "an object", value);
  const entries = Object.entries(value as Record<string, unknown>).filter(([, item]) => item !== undefined);
  for (const [key] of entries) {
    if (known && !known.includes(key)) {
      throw failure("unknown-argument", { name, key, known, suggestion: closest(key, known) });
    }
  }
  return entries;
}

/** An array or a typed array of numbers. One whose buffer was detached has none. */
export function numbersOf(name: string, value: unknown): ArrayLike<number> {
  if (Array.isArray(value)) {
    const index = value.findIndex((item) => typeof item !== "number");
    if (index >= 0) refuse(`${name}[${index}]`, "a number", value[index]);
    return value as number[];
  }
  if (!ArrayBuffer.isView(value) || !/^an? (Float|Int|Uint)/.test(describe(value))) {
    refuse(name, "a typed array or an array of numbers", value);
  }
  const numbers = value as Float64Array;
  return numbers.length === 0 ? [] : numbers;
}

export function firstNotFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}
