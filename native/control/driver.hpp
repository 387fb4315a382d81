// Runs a solver plan: its phases, from a coarse level to the finest, with α lowered by stages where it is small.
#pragma once

#include "control/problem.hpp"
#include "optimise/monitor.hpp"
#include "plan/plan.hpp"

namespace ocpc {

/// What a solve leaves for the next one on the same levels.
struct Recollection {
  struct LevelSolution {
    /// The state is kept without the part that carries the Dirichlet values.
    Iterate iterate;
    double tolerance = 0;
  };
  /// The finest first. Empty before the first solve.
  std::vector<LevelSolution> levels;
  double easyFactor = 1;
  /// The sizes of f, g, h and the Dirichlet values.
  std::array<double, 4> data{};
};

struct ControlTask {
  const DiscreteProblem& problem;
  const Field& dirichletValues;
  bool delicate;
  const SolverPlan& plan;
  /// Null for a single solve. It is replaced if this solve converges.
  Recollection* recollection;
};

struct Solution {
  Iterate iterate;
  Verdict verdict;
  /// If it gave up: whether only the cycle failed, as α is so large that active sets should settle.
  bool suitsActiveSets = false;
};

Solution solveControl(const ControlTask& task, Monitor& monitor);

}  // namespace ocpc
