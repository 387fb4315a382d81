// Mehrotra's predictor-corrector method for a subproblem, with Gondzio's further correctors.
//
// The predictor is Newton's step for μ = 0, so its size tells the error. The method ends by taking it, with what it
// shows to be active put exactly on its bound.
#pragma once

#include "optimise/centre.hpp"
#include "optimise/monitor.hpp"
#include "optimise/subproblem.hpp"

namespace ocpc {

struct InteriorGoal {
  /// It stops at this error relative to the controls, or at `share` of the step if that is more.
  double tolerance = 1e-8, share = 0;
  /// μ at the start, over the scale of the cost. Below 1, the start uses the multipliers that the point has.
  double distance = 1;
  /// Whether the constraints are known to have a solution, so that large multipliers are no sign against it.
  bool feasible = false;
  /// Of the monitor's phase.
  int maxIterations = 0;
  /// Whether a later solve will start from its centre.
  bool handsOn = false;
};

/// It starts at `centre`, if there is one, and leaves there one that lies some way short of where it stops, or none.
Proposal solveByInteriorPoint(Subproblem& qp, const InteriorGoal& goal, std::shared_ptr<const Centre>& centre,
                              Monitor& monitor);

}  // namespace ocpc
