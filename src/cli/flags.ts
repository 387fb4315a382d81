// From the text of the flags to the library's options.
import { failure } from "../diagnostics/catalogue.js";
import { closest, listed } from "../diagnostics/suggest.js";
import type { TableFormat } from "../output/tables.js";
import { defaultLimits, type Limits } from "../runtime/limits.js";
import { splitWords } from "../runtime/ranks/words.js";
import type { Refinement } from "../study/study.js";
import type { SweepRange } from "../sweep/values.js";

export interface ProblemFlags {
  set?: string[];
  method?: string;
  tolerance?: string;
  solver?: string[];
  refine?: string;
  refineTime?: string;
  threads?: string;
  ranks?: string;
  launcher?: string;
  scratch?: string;
  limit?: string[];
}

export interface CheckFlags extends ProblemFlags {
  json?: boolean;
  quiet?: boolean;
}

export interface RunFlags extends CheckFlags {
  out?: string[];
  verbose?: boolean;
}

export interface TableFlags extends RunFlags {
  format?: TableFormat;
}

export interface StudyFlags extends TableFlags {
  levels: string;
  in?: Refinement;
  methods?: string[];
}

export interface SweepFlags extends TableFlags {
  vary: string[];
  cold?: boolean;
}

export interface ProblemOptions {
  params: Record<string, number>;
  solver: Record<string, number | string>;
  refine: number;
  refineTime: number;
  threads: number | undefined;
  ranks: number | undefined;
  launcher: string[] | undefined;
  scratch: string | undefined;
  limits: Partial<Limits>;
}

/** The compiler checks the names of params and of solver keys, since it knows which exist. */
export function problemOptions(flags: ProblemFlags): ProblemOptions {
  const solver = pairs("--solver", flags.solver, "max_iterations=50", (text) => toNumber(text) ?? unquoted(text));
  if (flags.method !== undefined) solver.method = flags.method;
  if (flags.tolerance !== undefined) solver.tolerance = positive("--tolerance", flags.tolerance);
  return {
    params: pairs("--set", flags.set, "alpha=1e-4", (text, name) => number(`--set ${name}`, text)),
    solver,
    refine: flags.refine === undefined ? 0 : count("--refine", flags.refine, 0),
    refineTime: flags.refineTime === undefined ? 0 : count("--refine-time", flags.refineTime, 0),
    threads: flags.threads === undefined ? undefined : count("--threads", flags.threads, 1),
    ranks: flags.ranks === undefined ? undefined : count("--ranks", flags.ranks, 1),
    launcher: flags.launcher === undefined ? undefined : command("--launcher", flags.launcher),
    scratch: flags.scratch,
    limits: pairs("--limit", flags.limit, "seconds=60", limit),
  };
}

/** Each is name=a,b,c or name=from..to, with :count and :log or :linear after it if wanted. */
export function variedValues(texts: string[]): Record<string, number[] | SweepRange> {
  return pairs("--vary", texts, "alpha=1e-2,1e-4", (text, name) => {
    const flag = `--vary ${name}`;
    const { from, to, steps, scale } =
      /^(?<from>[^:]+?)\.\.(?<to>[^:.][^:]*)(?::(?<steps>\d+))?(?::(?<scale>log|linear))?$/.exec(text)?.groups ?? {};
    if (from !== undefined && to !== undefined) {
      const ends = { from: number(flag, from), to: number(flag, to), scale: scale as SweepRange["scale"] };
      return { ...ends, count: steps === undefined ? undefined : count(`the count of ${flag}`, steps, 2) };
    }
    if (!/:|\.\./.test(text)) return text.split(",").map((each) => number(flag, each));
    const hint = "write a range as in 0..600:7, 1e-2..1e-8 or 1..50:9:log, with the number of values after the colon";
    throw failure("bad-argument", { flag, value: text, expected: "a list or a range", hint });
  });
}

export function count(flag: string, text: string, least: number): number {
  const value = toNumber(text);
  if (value !== undefined && Number.isSafeInteger(value) && value >= least) return value;
  throw failure("bad-argument", { flag, value: text, expected: `a whole number from ${least} up` });
}

/** Throws unless `value` is one of `choices`. */
export function chosen(flag: string, value: string, choices: readonly string[]): string {
  if (choices.includes(value)) return value;
  const meant = closest(value, choices);
  const hint = meant === undefined ? {} : { hint: `did you mean ${meant}?` };
  throw failure("bad-argument", { flag, value, expected: listed(choices, "or"), ...hint });
}

function command(flag: string, text: string): string[] {
  const words = splitWords(text);
  if (words?.[0]) return words;
  const hint = `for example: ${flag} "srun -n 8"`;
  throw failure("bad-argument", { flag, value: text, expected: "a command with its quotes closed", hint });
}

function limit(text: string, name: string): number {
  return positive(`--limit ${chosen("--limit", name, Object.keys(defaultLimits))}`, text);
}

/** Of two values for one name, the later counts. */
function pairs<T>(
  flag: string,
  texts: string[] | undefined,
  example: string,
  read: (text: string, name: string) => T,
): Record<string, T> {
  const entries = (texts ?? []).map((value) => {
    const [name, text] = value.split(/=(.*)/s).map((side) => side.trim());
    if (name && text) return [name, read(text, name)] as const;
    throw failure("bad-argument", { flag, value, expected: "name=value", hint: `for example: ${flag} ${example}` });
  });
  return Object.fromEntries(entries);
}

function positive(flag: string, text: string): number {
  const value = number(flag, text);
  if (value > 0) return value;
  throw failure("bad-argument", { flag, value: text, expected: "a number above 0" });
}

function number(flag: string, text: string): number {
  const value = toNumber(text);
  if (value !== undefined) return value;
  const hint = text.includes("=")
    ? "repeat the flag for each value"
    : text.includes(",")
      ? "write decimals with a point, and thousands with no separator"
      : "write it as in 0.001 or 1e-3";
  throw failure("bad-argument", { flag, value: text, expected: "a number", hint });
}

/** Stricter than Number(), which reads "" as 0 and "0x10" as 16; but a pasted minus sign is fine. */
function toNumber(text: string): number | undefined {
  const plain = text.trim().replace(/[−–]/g, "-");
  if (/^[-+]?inf$/i.test(plain)) return plain.startsWith("-") ? -Infinity : Infinity;
  return /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : undefined;
}

function unquoted(text: string): string {
  return text.replace(/^"(.*)"$/s, "$1");
}
