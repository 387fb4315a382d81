// The general method: Newton's on the optimality conditions, with exact second derivatives. Each step solves the
// quadratic model under the linearised constraints, and a line search makes it converge from afar.
//
//   when                                        it turns to
//   active sets cycle                           the interior point method
//   the model is not convex                     Gauss–Newton, and then a growing shift
//   it nears a stationary point of that kind    a nudge, to leave the saddle
#pragma once

#include "optimise/centre.hpp"
#include "optimise/monitor.hpp"
#include "optimise/problem.hpp"

namespace ocpc {

struct NewtonGoal {
  double tolerance = 1e-8;
  /// Of the monitor's phase.
  int maxIterations = 0;
  /// Whether the start is near the solution, and the multipliers too.
  bool warm = false;
  /// Whether a coarser level has shown the start to be no saddle.
  bool curvatureKnown = false;
  /// Whether the constraints are known to have a solution.
  bool feasible = false;
  /// The least shift. It keeps a problem with many solutions near its start.
  double shift = 0;
  /// It may stop once the cost is this low.
  double enough = -HUGE_VAL;
  /// Whether active sets are known to cycle from such a start.
  bool interior = false;
  /// It stops after a step to a point for which this holds, given the scales of the groups of constraints.
  std::function<bool(const Point&, const std::vector<double>&)> interrupts{};
  /// Where the interior point method starts, and whether a finer mesh will start from where it ends.
  std::shared_ptr<const Centre> centre{};
  bool handsOn = false;
};

struct Ending {
  Verdict verdict;
  /// Whether it stopped as the linearised constraints seemed to have no solution.
  bool blocked = false;
  /// Why it made no more progress, if that is known.
  std::string cause{};
  /// The scale of each group of constraints, if there are any.
  std::vector<double> groupScales{};
  /// Whether it had to turn to the interior point method.
  bool interior = false;
  /// What the last undamped step promised to gain, as a share of the cost.
  double promise = HUGE_VAL;
  /// The size of the first step.
  double distance = 1;
  /// The last that the interior point method left.
  std::shared_ptr<const Centre> centre{};
};

/// Works within the monitor's phase. The iterand ends as the best point that was found.
Ending minimiseByNewton(Problem& problem, const NewtonGoal& goal, Iterand& iterand, Monitor& monitor);

}  // namespace ocpc
