// The penalty of ADMM, and the unconstrained subproblem that it defines.
#pragma once

#include "control/problem.hpp"
#include "plan/plan.hpp"

namespace ocpc {

struct Penalty {
  /// N, and M_u + N.
  Matrix metric, hessian;
  /// σ / α, or what acts as it on smooth controls.
  double ratio = 1;
  /// The least weight of the control anywhere, and its mean.
  double leastAlpha = 1, alpha = 1;
};

/// Unless it is given, σ is `adjustment` times the geometric mean of the reduced Hessian's extreme eigenvalues,
/// α √(1 + L).
Penalty choosePenalty(const DiscreteProblem& problem, const Character& character, const Phase& phase,
                      double adjustment);

/// The u-step: no L1 term, and no bounds but those that pin an unknown.
DiscreteProblem subproblemOf(DiscreteProblem problem, const Penalty& penalty);

}  // namespace ocpc
