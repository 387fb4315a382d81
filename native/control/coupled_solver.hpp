// GMRES on the saddle system with the control eliminated:
//
//   [ K    −C ] [δy]   [ r_state   ]
//   [ M_y   K ] [δp] = [ r_adjoint ]        C = B_:I M_u,II⁻¹ B_I:
//
// One multigrid cycle on the same system with C and M_y lumped preconditions it, or PMHSS does.
#pragma once

#include "control/gauge.hpp"
#include "control/pmhss.hpp"
#include "control/saddle_system.hpp"

namespace ocpc {

/// Whether the cycle would be unstable or far from the operator, on a mesh so small that trying it cannot pay.
bool outgrowsCycle(const DiscreteProblem& problem, double hessianExcess);

class CoupledSolver {
 public:
  CoupledSolver(const SaddleSystem& system, double hessianExcess);

  void usePmhss(PmhssInner inner) { pmhss_.emplace(system_.problem, system_.adjointScale, inner); }

  /// Where the mesh resolves the control's layers, lumping changes the step so little that GMRES may work on the lumped
  /// system, at a fraction of the cost. The outer iteration, whose residual is exact, removes the difference.
  void useExactOperator();
  [[nodiscard]] bool isExact() const { return !force_.empty() || system_.problem.controlWeight.isDiagonal(); }

  /// Whether the cycle may be far from the inverse, for a reason known beforehand.
  [[nodiscard]] bool isSuspect() const { return unstable_; }

  /// Makes such a cycle more stable and less exact. Returns false if it cannot; else precondition() must follow.
  bool soften();

  /// Applies the cycle to the system's residual, whose entries, scaled, sum to `magnitude` in absolute value.
  void precondition(double magnitude);
  /// What that cycle gave: an estimate of the step.
  [[nodiscard]] double state(Index i) const { return stateScale_ * gmres_.vector()[i][0]; }
  [[nodiscard]] double adjoint(Index i) const { return stateScale_ * system_.adjointScale * gmres_.vector()[i][1]; }
  [[nodiscard]] double sensitivity(Index i) const { return system_.problem.sensitivity(i); }

  /// Follows precondition(). It minimises the error in the norm that the gauge measures, relative to `scales`.
  KrylovResult solve(const FieldSizes& scales, double reduction, int maxIterations, Direction& direction);

 private:
  void updateCoupling();
  void loadResidual();
  void setWeights(const FieldSizes& scales);
  void applyPreconditioner(Pairs& result);
  void multiplyExactly(const Pairs& v, Vector& control);
  template <class AdjointAt>
  void eliminateControl(const AdjointAt& adjointAt, Vector& control);

  const SaddleSystem& system_;
  bool unstable_;
  Multigrid multigrid_;
  std::optional<Pmhss> pmhss_;
  Gmres gmres_;
  Pairs scratch_;
  Vector force_;
  /// The revision of the free set that the cycle was set up for.
  int coupledFor_ = 0;
  double hessianExcess_;
  /// What the cycle multiplies C by where the state is not observed.
  double unobservedShare_ = 1;
  double stateScale_ = 0;
};

}  // namespace ocpc
