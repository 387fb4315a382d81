// The primal-dual active set method for a subproblem. It is quick from a good start, and may cycle from a poor one.
//
// Each round holds some unknowns on their bounds, takes some rows for equalities, and solves for the rest. Such a row
// yields a little, so that dependent rows do no harm, and the next round makes that good.
#pragma once

#include "optimise/monitor.hpp"
#include "optimise/subproblem.hpp"

namespace ocpc {

struct ActiveGoal {
  /// It stops at this relative error of the step, or once the step and its error together are below `tolerance`.
  /// With no such error, it stops once the error alone is below `tolerance`.
  double error = 0, tolerance = 0;
};

/// Starts at `start`, with the unknowns held that are on a bound in `x`, and with the rows that have a multiplier.
Proposal solveByActiveSets(Subproblem& qp, Step start, const Vector& x, const ActiveGoal& goal, Monitor& monitor);

}  // namespace ocpc
