// One Newton step on the optimality system, with the control eliminated through u(p):
//
//   K y − B u(p) = f,     K p + M_y y = g.
//
// PDAS iterates it, and ADMM uses it for its unconstrained subproblem.
#pragma once

#include "control/control_map.hpp"
#include "control/coupled_solver.hpp"

namespace ocpc {

/// Thrown by a phase that yields to the general method.
struct Yield {};

class Newton {
 public:
  Newton(const DiscreteProblem& problem, const Character& character, const Phase& phase, Iterate& iterate);

  [[nodiscard]] const DiscreteProblem& problem() const { return system_.problem; }
  Iterate& iterate() { return iterate_; }
  ControlMap& controlMap() { return controlMap_; }
  Gauge& gauge() { return gauge_; }
  [[nodiscard]] const Direction& direction() const { return direction_; }

  /// Sets the control to u(p), to a relative accuracy.
  void project(double accuracy) { controlMap_.project(iterate_, accuracy * gauge_.typicalControl()); }

  /// The same with the holds kept.
  void solveFree(double accuracy) { controlMap_.solveFree(iterate_, accuracy * gauge_.typicalControl()); }

  /// Computes the residuals of the two equations, and returns the paper's η for them.
  double computeResiduals();

  /// Estimates the relative size of the next step from the residuals, by one multigrid cycle.
  double estimate();
  /// Whether such an estimate can be taken for the error. If not, only a solved step can.
  [[nodiscard]] bool trustsEstimates() const { return trusted_; }

  /// Follows estimate(), and sets the direction, to a relative error if it can.
  KrylovResult solve(double error);
  /// Whether the last solve gave a direction that is worth a step.
  [[nodiscard]] bool hasDirection() const { return hasDirection_; }
  /// The norms of the direction.
  [[nodiscard]] FieldSizes stepNorms() const;
  /// The relative size of a solved step, with an allowance for what the solve left.
  [[nodiscard]] double errorBefore(const KrylovResult& solved) const;

  /// A lower bound on the error that owes nothing to the coupled cycle: what the state and adjoint equations, each on
  /// its own, would correct.
  [[nodiscard]] double leastError() const;

  /// The error that a cycle may be blind to, from the residuals alone. See ResidualBound.
  [[nodiscard]] double unseenError() const;

  /// Moves the state and the adjoint by `length` times the direction, and the control to a start for project().
  void advance(double length, bool clamped = true);

  /// How many times more linear iterations to spend before yielding.
  [[nodiscard]] int patience() const;
  /// Gives up lumping the operator.
  void sharpen() { coupled_.useExactOperator(); }
  /// The last resort where GMRES fails: direct solves from now on, if they are affordable. Returns whether they begin,
  /// or throws Yield.
  bool turnToFactors();
  /// δyᵀM_y δy and δuᵀM_u δu.
  [[nodiscard]] std::array<double, 2> curvatures() const;

 private:
  template <class StateAt, class AdjointAt, class ControlAt>
  [[nodiscard]] FieldSizes normsOf(const StateAt& state, const AdjointAt& adjoint, const ControlAt& control) const;

  Iterate& iterate_;
  SaddleSystem system_;
  ControlMap controlMap_;
  Gauge gauge_;
  CoupledSolver coupled_;
  /// Null if the coupled solver does the work.
  std::unique_ptr<SaddleSolver> other_;
  Direction direction_;
  FieldSizes estimate_;
  double magnitude_ = 0, sourceNorm_ = 0, loadNorm_ = 0;
  bool trusted_;
  bool yields_;
  bool judgesCycle_ = true, hasDirection_ = false;
};

}  // namespace ocpc
