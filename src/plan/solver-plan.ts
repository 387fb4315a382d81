// The solver plan: which methods run, in which order, and when each stops. Mirrored by native/plan/plan.hpp.

interface PhaseBase {
  /** The name under which the phase is reported. */
  method: string;
  stop: "residual" | "eta";
  tolerance: number;
  maxIterations: number;
}

export interface AdmmPhase extends PhaseBase {
  kind: "admm";
  /** ihADMM, and the paper's ADMM1, ADMM2 and ADMM3 with its proximal term. */
  variant: "heterogeneous" | "euclidean" | "lumped" | "linearized";
  /** The penalty, as it stands or as a multiple of α (the mean weight of the control). Null lets the addon choose. */
  sigma: { value: number; timesAlpha: boolean } | null;
  tau: number;
  /**
   * "pmhss" is GMRES with PMHSS, "multigrid" is GMRES with the coupled V-cycle, and "minres" is MINRES with the
   * block-diagonal preconditioner. "pmhss" and "minres" need the state observed on the whole domain, and "pmhss" also
   * a control on the whole domain. "auto" takes "pmhss" when M_y, M_u and B are multiples of one mass matrix.
   */
  linearSolver: "auto" | "pmhss" | "multigrid" | "minres";
  /** How PMHSS inverts M + √γ K. "auto" decides from γ and h. */
  pmhssInner: "auto" | "chebyshev" | "multigrid";
}

export interface PdasPhase extends PhaseBase {
  kind: "pdas";
  lineSearch: "exact" | "armijo";
  /** The c of the classical active-set rule μ + c(u − bound). Null takes the sets from the projection of the adjoint. */
  c: number | null;
  /** "bpcg" is Bramble–Pasciak CG, which needs the state observed on the whole domain. */
  linearSolver: "multigrid" | "bpcg";
}

export type Phase = AdmmPhase | PdasPhase;

export interface SolverPlan {
  method: string;
  /** With "coarse-to-fine", all phases run on a coarse level where there is one, and the last on each finer level. */
  levels: "coarse-to-fine" | "finest";
  /** "auto" takes geometric transfers where the mesh has them and the operator is near enough to isotropic. */
  transfers: "auto" | "geometric" | "algebraic";
  /** The last phase decides the status. An earlier one that reaches its limit just hands over. */
  phases: Phase[];
  /** The general method, which runs if there are no phases or if they do badly. */
  general: { tolerance: number; maxIterations: number } | null;
}
