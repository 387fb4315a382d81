// The linear system of a Newton step, or of a step of ADMM. With I the free control unknowns:
//
//   M_y δy              + K δp     = r_adjoint
//           M_u,II δu_I − B_I: δp  = 0
//   K δy  − B_:I δu_I              = r_state
#pragma once

#include "control/problem.hpp"
#include "linalg/gmres.hpp"

namespace ocpc {

struct SaddleSystem {
  const DiscreteProblem& problem;
  const Array<Hold>& holds;
  /// ρ, with which δy and δp / ρ are of one size.
  double adjointScale;
  Vector stateResidual, adjointResidual;
};

struct Direction {
  Vector state, adjoint, control;
};

/// The ways of solving it, other than GMRES with the coupled cycle.
class SaddleSolver {
 public:
  virtual ~SaddleSolver() = default;
  virtual KrylovResult solve(const SaddleSystem& system, double reduction, Direction& direction) = 0;
};

/// Sparse LU, for small levels.
std::unique_ptr<SaddleSolver> makeDirectSaddleSolver();
/// MINRES with the block-diagonal preconditioner. M_y must be positive definite.
std::unique_ptr<SaddleSolver> makeMinresSaddleSolver(const DiscreteProblem& problem);
/// Bramble–Pasciak CG with the block-triangular preconditioner. M_y must be positive definite.
std::unique_ptr<SaddleSolver> makeBpcgSaddleSolver(const DiscreteProblem& problem);

}  // namespace ocpc
