// The ways of solving that a user can choose.
import type { SolverSettings } from "./compare.js";

export const METHODS = ["auto", "two-phase", "ihadmm", "pdas", "pdas-armijo", "admm", "admm-lumped", "ladmm"] as const;

/** Those that are meant for every problem of the language. */
export const GENERAL_METHODS = ["auto", "two-phase", "pdas"] as const;

export const LINEAR_SOLVERS: SolverSettings[] = [
  { method: "ihadmm", admm_solver: "pmhss", pmhss_inner: "chebyshev" },
  { method: "ihadmm", admm_solver: "pmhss", pmhss_inner: "multigrid" },
  { method: "ihadmm", admm_solver: "pmhss", pmhss_inner: "multigrid", multigrid: "algebraic" },
  { method: "ihadmm", admm_solver: "multigrid" },
  { method: "ihadmm", admm_solver: "minres" },
  { method: "pdas", pdas_solver: "bpcg" },
  { method: "pdas", pdas_solver: "bpcg", multigrid: "algebraic" },
  { method: "auto", multigrid: "geometric" },
  { method: "auto", multigrid: "algebraic" },
];

/** The comparison methods are slow by nature, so they get a looser tolerance and many iterations. */
export function settingsFor(method: (typeof METHODS)[number]): SolverSettings {
  return ["admm", "admm-lumped", "ladmm"].includes(method)
    ? { method, tolerance: 1e-6, max_iterations: 20_000 }
    : { method };
}
