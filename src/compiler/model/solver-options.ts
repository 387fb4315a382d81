// The keys of the solver statement. The manual's table and the editor's help are made from this one.
import { closest } from "../../diagnostics/suggest.js";
import type { Range } from "../../syntax/positions.js";
import { canonicalName, type Expression } from "../../../grammar/tree.js";
import type { Expressions } from "./expressions.js";

// prettier-ignore
export const METHODS = ["auto", "two-phase", "ihadmm", "pdas", "admm", "admm-lumped", "ladmm", "pdas-armijo", "newton"] as const;

const positive = { range: "a positive number", allows: (value: number) => value > 0 && value < Infinity };

export const SOLVER_OPTIONS = {
  method: { words: METHODS, usual: "`auto`", about: "The algorithm." },
  tolerance: {
    ...positive,
    usual: "1e-8",
    about: "The solve has converged when the measure named by `stop` is below this.",
  },
  max_iterations: {
    range: "a whole number from 1 to 1e9",
    allows: (value: number) => Number.isInteger(value) && value >= 1 && value <= 1e9,
    usual: "2000 for ADMM, else 300",
    about: "The most iterations of any one phase.",
  },
  stop: {
    words: ["residual", "eta"],
    usual: "`residual`",
    about: "The stopping measure: a relative residual that does not depend on the mesh or the units, or the paper's η.",
  },
  sigma: { ...positive, usual: "chosen from the problem", about: "The penalty σ of ADMM." },
  tau: {
    range: "a number above 0 and below 2",
    allows: (value: number) => value > 0 && value < 2,
    usual: "1 for ihADMM, else 1.618",
    about: "The step length τ of ADMM's multiplier.",
  },
  switch_tolerance: {
    ...positive,
    usual: "1e-2, or 1e-3 with `stop = eta`",
    about: "Where `auto` and `two-phase` pass from ihADMM to PDAS.",
  },
  c: {
    ...positive,
    usual: "none: the sets come from projecting the adjoint",
    about: "The c of the classical active-set rule μ + c (u − bound) in PDAS.",
  },
  control_space: {
    words: ["all", "interior"],
    usual: "`all`",
    about: "With `interior` the control is zero at boundary nodes, as in the paper.",
  },
  multigrid: {
    words: ["auto", "geometric", "algebraic"],
    usual: "`auto`",
    about: "Where the coarse levels come from. `amg` means `algebraic`.",
  },
  admm_solver: {
    words: ["auto", "pmhss", "multigrid", "minres"],
    usual: "by method",
    about:
      "ADMM's linear solver: GMRES with PMHSS or with a coupled V-cycle, or MINRES with a block-diagonal preconditioner.",
  },
  pdas_solver: {
    words: ["multigrid", "bpcg"],
    usual: "`multigrid`",
    about: "The linear solver of PDAS: GMRES with a coupled V-cycle, or Bramble–Pasciak CG.",
  },
  pmhss_inner: {
    words: ["auto", "chebyshev", "multigrid"],
    usual: "`auto`",
    about: "How PMHSS inverts M + √γ K. `auto` decides from γ and the mesh size, and `amg` means `multigrid`.",
  },
  preset: { words: ["paper"], usual: "none", about: "The settings of Song and Yu. Any other key beats the preset." },
} as const;

export type OptionKey = keyof typeof SOLVER_OPTIONS;
export type SolverOptions = {
  [Key in OptionKey]?: (typeof SOLVER_OPTIONS)[Key] extends { words: readonly (infer Word)[] } ? Word : number;
};

export interface ChosenOptions {
  options: SolverOptions;
  /** Where the source sets each key that the caller does not override. */
  places: Map<OptionKey, Range>;
}

const OTHER_WORDS: [RegExp, OptionKey][] = [
  [/^(r?tol|eps|epsilon)$/i, "tolerance"],
  [/iter|^maxit/i, "max_iterations"],
  [/^algorithm$/i, "method"],
  [/^(transfers?|amg)$/i, "multigrid"],
  [/^linear/i, "admm_solver"],
  [/^(σ|rho)$/, "sigma"],
  [/^τ$/, "tau"],
];

export const isOptionKey = (key: string): key is OptionKey => Object.hasOwn(SOLVER_OPTIONS, key);

/** The words that an option takes, in quotation marks, or the range of its numbers. */
export function allowedValues(key: OptionKey): string[] {
  const option = SOLVER_OPTIONS[key];
  return "range" in option ? [option.range] : option.words.map((word) => `"${word}"`);
}

export function chooseOptions(evaluator: Expressions, overrides: Record<string, unknown>): ChosenOptions {
  const { report, program } = evaluator.context;
  const options: Record<string, number | string> = {};
  const places = new Map<OptionKey, Range>();

  const known = (key: string, at: Range | undefined): OptionKey => {
    if (isOptionKey(key)) return key;
    const keys = Object.keys(SOLVER_OPTIONS);
    const meant = closest(key, keys) ?? OTHER_WORDS.find(([word]) => word.test(key))?.[1];
    return report.refuse("unknown-option", { key, meant, keys }, at);
  };
  const set = (key: OptionKey, given: unknown, at: Range | undefined) => {
    const option = SOLVER_OPTIONS[key];
    const value =
      given !== "amg" ? given : key === "multigrid" ? "algebraic" : key === "pmhss_inner" ? "multigrid" : given;
    const words: readonly string[] = "words" in option ? option.words : [];
    if (typeof value === "string" && words.includes(value)) options[key] = value;
    else if (typeof value === "number" && "allows" in option && option.allows(value)) options[key] = value;
    else {
      const found = typeof value === "string" ? `"${value}"` : typeof value === "number" ? String(value) : typeof value;
      const meant = typeof value === "string" ? closest(value, words) : undefined;
      report.refuse("bad-option", { key, found, meant, allowed: allowedValues(key) }, at);
    }
  };

  for (const { key, value } of program.solver.flatMap(({ settings }) => settings)) {
    report.attempt(() => {
      const name = known(key.name, key);
      const earlier = places.get(name);
      if (earlier)
        report.refuse("duplicate-statement", { what: `solver ${name}`, line: report.source.span(earlier).line }, key);
      places.set(name, value);
      set(
        name,
        "words" in SOLVER_OPTIONS[name] ? wordOf(evaluator, value) : evaluator.number(value, "a solver option"),
        value,
      );
    });
  }
  for (const [key, value] of Object.entries(overrides)) {
    if (value === undefined) continue;
    report.attempt(() => {
      const name = known(key, undefined);
      set(name, value, undefined);
      places.delete(name);
    });
  }
  return { options, places };
}

/** Quotation marks may be left out, though two-phase then parses as a difference. */
export function wordOf({ context }: Expressions, value: Expression): string {
  const named = value.kind === "name" ? context.values.get(value.name) : undefined;
  if (named?.kind === "text") return named.text;
  return canonicalName(value.kind === "text" ? value.value : context.brief(value).replaceAll(" ", "")).replace(
    /[−–—‐‒]/g,
    "-",
  );
}
