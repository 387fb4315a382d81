// Lowers α by stages. The edges of the active set move as α falls, and Newton's method follows them in a few steps only
// if they move little; from further away its line search crawls. So the stages adapt to how many steps they take.
#pragma once

#include "control/pdas.hpp"

namespace ocpc {

class Continuation {
 public:
  Continuation(const Character& character, Phase phase, Monitor& monitor);

  /// Solves roughly with α multiplied by `from`, and then by ever smaller factors down to `to`. `start` is for the
  /// first of those solves.
  void descend(const DiscreteProblem& problem, double from, double to, PdasStart start, Iterate& iterate);

 private:
  /// Returns the steps that it took, or too many if it did not converge within `budget`.
  int solveStage(const DiscreteProblem& problem, double factor, PdasStart start, int budget, Iterate& iterate);

  const Character& character_;
  Phase phase_;
  Monitor& monitor_;
  double ratio_;
};

}  // namespace ocpc
