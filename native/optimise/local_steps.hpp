// Newton's method without its safeguards, for a start that a coarser mesh has put near the solution.
//
// A step also corrects the state and the adjoint, so neither equation is solved on its own, and there is no cost to
// judge a step by. Instead each must be much shorter than the last.
#pragma once

#include "optimise/monitor.hpp"
#include "optimise/problem.hpp"

namespace ocpc {

/// A first step longer than this, relative to the controls, shows that the start is not near.
constexpr double kNearStart = 0.1;

struct LocalGoal {
  /// With none, it takes one step, which brings the start as near as a finer mesh needs.
  std::optional<double> tolerance;
  /// Of the monitor's phase. It leaves one for the method that may follow.
  int maxIterations = 0;
  /// The likely size of the first step.
  double distance = kNearStart;
};

struct LocalEnding {
  enum class Kind : std::uint8_t { Reached, Cycling, Refused };

  Kind kind = Kind::Refused;
  /// The sizes of the first step and of the last.
  double distance = 1, residual = 1;
};

/// For a problem with no constraints but bounds. x and the adjoint end as the last that could be trusted.
LocalEnding takeLocalSteps(Problem& problem, const LocalGoal& goal, Vector& x, Vector& adjoint, Monitor& monitor);

}  // namespace ocpc
