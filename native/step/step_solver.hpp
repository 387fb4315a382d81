// The ways of solving for a step when a control is a field, or a long signal. See LocalModel for the system.
#pragma once

#include <functional>

#include "step/derivatives.hpp"

namespace ocpc {

class StepSolver {
 public:
  enum class Readiness : std::uint8_t {
    Ready,
    /// The system has been shown to be convex.
    Convex,
    Indefinite,
    /// This solver cannot take the system.
    Unsuited,
  };

  virtual ~StepSolver() = default;
  /// The weights outlive the solves.
  virtual Readiness prepare(const Weights& weights) = 0;
  virtual Solved solve(const Step& residual, double error, Step& step) = 0;
};

/// GMRES on the whole system, with one coupled cycle for its nodal part. If a steady problem is making headway after so
/// many iterations, it asks how many it may take in all.
std::unique_ptr<StepSolver> makeCycleStepSolver(const Derivatives& derivatives, int iterations,
                                                std::function<int()> atMost);
/// The same with sparse factors.
std::unique_ptr<StepSolver> makeDirectStepSolver(const Derivatives& derivatives);
/// CG on the reduced Hessian.
std::unique_ptr<StepSolver> makeReducedStepSolver(const Derivatives& derivatives, int maxIterations);

/// The multiplications that the direct solver takes, or infinity if its factors would not fit.
double directWork(const Derivatives& derivatives, double most = HUGE_VAL);

}  // namespace ocpc
