// Options once they are checked and copied, so that nothing a caller does later can reach them.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { MeshData } from "../plan/data.js";
import { entriesOf, numbersOf, refuse } from "./arguments.js";
import { copyCallerMesh } from "./caller-mesh.js";
import { defaultLimits, resolveLimits } from "./limits.js";
import type { InputField, SolveOptions } from "./options.js";
import { splitWords } from "./ranks/words.js";

export type CopiedInput = Float64Array | Exclude<InputField, ArrayLike<number>>;

export interface Settings extends Omit<SolveOptions, "baseDir" | "inputs" | "mesh" | "launcher" | "scratch"> {
  /** Absolute paths. */
  baseDir?: string;
  scratch?: string;
  launcher?: string[];
  inputs?: Record<string, CopiedInput>;
  mesh?: MeshData;
}

type Key = keyof Settings;
type Check = (name: string, value: unknown, earlier: Settings) => unknown;

const COMMON: Key[] = ["params", "solver", "refine", "refineTime", "limits"];
const FILES: Key[] = ["baseDir", "allowOutsideBaseDir"];
const RANKS: Key[] = ["ranks", "launcher", "scratch"];
const RUN: Key[] = [...COMMON, "inputs", "fields", "warmStart", "threads", "signal", "onProgress"];

const KEYS_OF_CALL = {
  compile: [...COMMON, ...FILES, "file"],
  run: RUN,
  prepare: [...RUN, ...FILES, ...RANKS, "mesh"],
  solve: [...RUN, ...FILES, ...RANKS, "mesh", "file"],
} satisfies Record<string, Key[]>;

const must =
  (wanted: string, passes: (value: unknown) => boolean): Check =>
  (name, value) =>
    passes(value) ? value : refuse(name, wanted, value);

const wholeFrom = (least: number) =>
  must(`a whole number from ${least} up`, (value) => Number.isSafeInteger(value) && (value as number) >= least);

const flag = must("true or false", (value) => typeof value === "boolean");

const folder: Check = (name, value) => {
  if (value instanceof URL && value.protocol === "file:") return resolve(fileURLToPath(value));
  return typeof value === "string" && value !== "" ? resolve(value) : refuse(name, "the path of a folder", value);
};

const command: Check = (name, value) => {
  const words: unknown[] = Array.isArray(value)
    ? [...(value as unknown[])]
    : typeof value === "string"
      ? (splitWords(value) ?? [])
      : [];
  const isCommand = words[0] && words.every((word) => typeof word === "string" && !word.includes("\0"));
  return isCommand ? words : refuse(name, "a command with its quotes closed, or a list of its words", value);
};

/** A record whose entries are added to those of the earlier calls. */
const recordOf =
  (check: Check, known?: string[]): Check =>
  (name, value, earlier) => ({
    ...(earlier[name as Key] as object | undefined),
    ...Object.fromEntries(
      entriesOf(name, value, known).map(([key, item]) => [key, check(`${name}.${key}`, item, earlier)]),
    ),
  });

/** The compiler checks the names and values of `params` and `solver`. `limits` comes before `mesh`, which needs it. */
const CHECKS: Record<Key, Check> = {
  file: must("a string", (value) => typeof value === "string"),
  params: recordOf(must("a number", (value) => typeof value === "number")),
  solver: recordOf(must("a number or a string", (value) => typeof value === "number" || typeof value === "string")),
  refine: wholeFrom(0),
  refineTime: wholeFrom(0),
  limits: recordOf(
    must("a positive number", (value) => typeof value === "number" && value > 0),
    Object.keys(defaultLimits),
  ),
  baseDir: folder,
  allowOutsideBaseDir: flag,
  inputs: recordOf((name, value) => (typeof value === "function" ? value : new Float64Array(numbersOf(name, value)))),
  mesh: (_, value, earlier) => copyCallerMesh(value, resolveLimits(earlier.limits)),
  fields: must('"none", "solution" or "all"', (value) => value === "none" || value === "solution" || value === "all"),
  warmStart: must('true, false or "shift"', (value) => typeof value === "boolean" || value === "shift"),
  threads: wholeFrom(1),
  ranks: wholeFrom(1),
  launcher: command,
  scratch: folder,
  signal: must("an AbortSignal", (value) => value instanceof AbortSignal),
  onProgress: must("a function", (value) => typeof value === "function"),
};

/** Lays a call's options over the settings of the earlier calls, whose signal it does not inherit. */
export function readOptions(call: keyof typeof KEYS_OF_CALL, options: unknown = {}, earlier: Settings = {}): Settings {
  const given = new Map(entriesOf("options", options, KEYS_OF_CALL[call]));
  const settings: Settings = { ...earlier, signal: undefined };
  for (const [key, check] of Object.entries(CHECKS)) {
    if (given.has(key)) Object.assign(settings, { [key]: check(key, given.get(key), settings) });
  }
  return settings;
}

export function usesRanks({ ranks, launcher }: Pick<SolveOptions, "ranks" | "launcher">): boolean {
  return ranks !== undefined || launcher !== undefined;
}
