// Chooses between active sets and the interior point method for each subproblem of one run of Newton's method, and how
// accurate they need be, from what has worked so far.
#pragma once

#include "optimise/newton_method.hpp"
#include "optimise/subproblem.hpp"

namespace ocpc {

/// After a step above this relative size, the next subproblem is not expected to be like the last.
constexpr double kFarSize = 0.1;

class SubproblemSolver {
 public:
  SubproblemSolver(const Problem& problem, const NewtonGoal& goal, Monitor& monitor)
      : centre(goal.centre), problem_(problem), goal_(goal), monitor_(monitor), resumes_(goal.centre != nullptr) {}

  /// `lastSize` is that of the last step. Before the first, it is a guess.
  Proposal solve(Subproblem& qp, double lastSize, bool isFirst);
  /// Has the interior point method leave less error from now on.
  void tighten() { roughShare_ /= 100; }

  /// Whether the interior point method has ever served, and whether it has recorded steps of its own in the last solve.
  bool usedInterior = false, recorded = false;
  std::shared_ptr<const Centre> centre;

 private:
  Proposal byActiveSets(Subproblem& qp, double lastSize);
  Proposal byInteriorPoint(Subproblem& qp, double lastSize, bool hasGoodStart);

  const Problem& problem_;
  const NewtonGoal& goal_;
  Monitor& monitor_;
  /// Whether the next subproblem goes on from the centre at once.
  bool resumes_;
  /// Once active sets have failed, they wait for a step that is shorter than this, or to be handed over to.
  double activeBelow_ = 1;
  /// The relative error last asked of active sets; and the interior point method's, relative to its step and to the
  /// last.
  double lastError_ = 1, roughShare_ = 3e-2;
};

}  // namespace ocpc
