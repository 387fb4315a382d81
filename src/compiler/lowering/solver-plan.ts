// From the solver's options to its phases.
import type { AdmmPhase, PdasPhase, Phase, SolverPlan } from "../../plan/solver-plan.js";
import type { Context } from "../model/context.js";
import type { ChosenOptions, SolverOptions } from "../model/solver-options.js";

/** What limits the choice of a linear solver. */
export interface Features {
  /** "maybe" is a weight over the whole domain that varies, and so may be zero in places. */
  observedEverywhere: "yes" | "maybe" | "no";
  controlledEverywhere: boolean;
  boundaryControl: boolean;
}

const VARIANTS = { ihadmm: "heterogeneous", admm: "euclidean", "admm-lumped": "lumped", ladmm: "linearized" } as const;

/** Whether the general method may run. The paper's methods, and its η, are for the linear-quadratic class alone. */
export function widensClass({ method, preset, stop = preset ? "eta" : "residual" }: SolverOptions): boolean {
  return (method === "auto" || method === "newton" || (!method && !preset)) && stop === "residual";
}

export function planSolver(options: SolverOptions, features: Features, isLinearQuadratic: boolean): SolverPlan {
  const paper = options.preset === "paper";
  const method = options.method ?? (paper ? "two-phase" : "auto");
  const stop = options.stop ?? (paper ? "eta" : "residual");

  const admm = (name: keyof typeof VARIANTS): AdmmPhase => ({
    kind: "admm",
    method: name,
    variant: VARIANTS[name],
    stop,
    tolerance: options.tolerance ?? (paper ? 1e-6 : 1e-8),
    maxIterations: options.max_iterations ?? (paper ? 500 : 2000),
    sigma: options.sigma
      ? { value: options.sigma, timesAlpha: false }
      : paper
        ? { value: 0.1, timesAlpha: true }
        : null,
    tau: options.tau ?? (name === "ihadmm" ? 1 : 1.618),
    linearSolver: options.admm_solver ?? admmSolver(name, paper, features),
    pmhssInner: options.pmhss_inner ?? "auto",
  });
  const pdas = (name: "pdas" | "pdas-armijo"): PdasPhase => ({
    kind: "pdas",
    method: name,
    stop,
    tolerance: options.tolerance ?? (paper ? 1e-11 : 1e-8),
    maxIterations: options.max_iterations ?? (paper ? 500 : 300),
    lineSearch: name === "pdas" ? "exact" : "armijo",
    c: name === "pdas" ? (options.c ?? (paper ? 1 : null)) : null,
    linearSolver: options.pdas_solver ?? (paper ? "bpcg" : "multigrid"),
  });
  const warmUp = (usualLimit: number): AdmmPhase => ({
    ...admm("ihadmm"),
    tolerance: options.switch_tolerance ?? (paper || stop === "eta" ? 1e-3 : 1e-2),
    maxIterations: Math.min(paper ? 500 : usualLimit, options.max_iterations ?? Infinity),
  });

  let phases: Phase[];
  if (!isLinearQuadratic || method === "newton") phases = [];
  else if (method === "auto" || method === "two-phase") phases = [warmUp(method === "auto" ? 30 : 50), pdas("pdas")];
  else phases = [method === "pdas" || method === "pdas-armijo" ? pdas(method) : admm(method)];
  return {
    method,
    levels: method === "auto" ? "coarse-to-fine" : "finest",
    transfers: options.multigrid ?? "auto",
    phases,
    general: widensClass(options)
      ? { tolerance: options.tolerance ?? 1e-8, maxIterations: options.max_iterations ?? 300 }
      : null,
  };
}

function admmSolver(method: keyof typeof VARIANTS, paper: boolean, features: Features): AdmmPhase["linearSolver"] {
  if (method === "admm") return paper || features.observedEverywhere === "yes" ? "minres" : "multigrid";
  if (method === "admm-lumped") return paper ? "minres" : "multigrid";
  return paper ? "pmhss" : "auto";
}

export function controlSpace(options: SolverOptions): "all" | "interior" {
  return options.control_space ?? (options.preset === "paper" ? "interior" : "all");
}

/** Reports each choice that cannot work on this problem. */
export function checkSolver(
  { report }: Context,
  plan: SolverPlan,
  { options, places }: ChosenOptions,
  features: Features,
): void {
  const refuse = (
    key: "admm_solver" | "pdas_solver" | "control_space",
    value: string,
    needs: string,
    instead: string,
  ) => {
    const fromPreset = options[key] === undefined;
    report.add(
      "unsupported-by-solver",
      { key, value, needs, instead, fromPreset },
      places.get(fromPreset ? "preset" : key),
    );
  };
  for (const { kind, linearSolver } of plan.phases) {
    if (linearSolver === "auto" || linearSolver === "multigrid") continue;
    if (features.observedEverywhere === "no") {
      refuse(`${kind}_solver`, linearSolver, "a cost that tracks the state on the whole domain", "multigrid");
    } else if (linearSolver === "pmhss" && !features.controlledEverywhere) {
      refuse("admm_solver", linearSolver, "a control on the whole domain", "multigrid");
    }
  }
  if (controlSpace(options) === "interior" && features.boundaryControl) {
    refuse("control_space", "interior", "a control that is not on the boundary", "all");
  }
}
