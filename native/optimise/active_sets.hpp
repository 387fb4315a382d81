// The primal-dual active set method, for a subproblem with bounds and an L1 term but no other constraints.
// It is quick from a good start, and may cycle from a poor one.
#pragma once

#include "optimise/monitor.hpp"
#include "optimise/subproblem.hpp"

namespace ocpc {

/// Starts by holding the unknowns that are on a bound. It stops at a relative `error` of the step, or once the step and
/// its error together are below `tolerance`.
Proposal solveByActiveSets(Subproblem& qp, double error, double tolerance, Monitor& monitor);

}  // namespace ocpc
