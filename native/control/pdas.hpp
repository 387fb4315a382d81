// The primal-dual active set method, as an inexact semismooth Newton method with a line search.
#pragma once

#include "control/problem.hpp"
#include "optimise/monitor.hpp"
#include "plan/plan.hpp"

namespace ocpc {

enum class PdasStart : std::uint8_t {
  /// The control is found anew, as u(p).
  FromAdjoint,
  /// The control is near u(p) already.
  FromControl,
  /// The first step keeps the iterate's holds. Where α is small and has just changed, or the mesh has, u(p) magnifies
  /// the error of p so much that it puts nearly every unknown on a bound.
  FromHolds,
};

struct PdasGoal {
  /// Whether this solve gives the answer. One that only starts another need not prove its residual.
  bool final = true;
  /// If positive, the solve may stop at this share of its first residual, which it then keeps as `tolerance`.
  double share = 0;
  double tolerance = 0;
  PdasStart start = PdasStart::FromAdjoint;
};

/// Starts from the iterate's state and adjoint. On return the control is u(p), and so within its bounds.
Verdict solveByPdas(const DiscreteProblem& problem, const Character& character, const Phase& phase, PdasGoal& goal,
                    Iterate& iterate, Monitor& monitor);

}  // namespace ocpc
