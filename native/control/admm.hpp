// ADMM on  min f(u) + g(z)  subject to  u = z,  where f is the smooth reduced cost and g holds the bounds and the L1
// term:
//
//   u ← argmin f(u) + νᵀu + ½ ‖u − z‖²_N       a saddle system, solved inexactly
//   z ← prox of g in the diagonal metric D
//   ν ← ν + τ N (u − z)
//
//   variant         N      D      argument of the prox
//   heterogeneous   σM     σW     u + D⁻¹ν
//   euclidean       σI     σI     u + D⁻¹ν
//   lumped          σW     σW     u + D⁻¹ν
//   linearized      σM     σθI    z + D⁻¹(ν + N (u − z))
//
// M is M_u / α and W its lumped form, with α the mean weight of the control.
#pragma once

#include "control/problem.hpp"
#include "optimise/monitor.hpp"
#include "plan/plan.hpp"

namespace ocpc {

/// On return the control is z, and so within its bounds. A cold start has ν = 0.
Verdict solveByAdmm(const DiscreteProblem& problem, const Character& character, const Phase& phase, bool warm,
                    Iterate& iterate, Monitor& monitor);

}  // namespace ocpc
