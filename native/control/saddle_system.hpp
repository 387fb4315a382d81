// The linear system of a Newton step, or of a step of ADMM. With I the free control unknowns:
//
//   M_y δy              + K δp     = r_adjoint
//           M_u,II δu_I − B_I: δp  = 0
//   K δy  − B_:I δu_I              = r_state
#pragma once

#include "control/problem.hpp"
#include "linalg/gmres.hpp"

namespace ocpc {

/// I, as of the last update. Solvers that are set up for it notice a change by its revision.
class FreeSet {
 public:
  explicit FreeSet(Index size) : free_(size, 0) {}

  void update(const Array<Hold>& holds) {
    const auto changes = mapChunks(free_.count(), [holds = holds.data(), free = free_.data()](Index begin, Index end) {
      int changed = 0;
      for (Index i = begin; i < end; ++i) {
        const std::uint8_t now = isFree(holds[i]) ? 1 : 0;
        changed |= now ^ free[i];
        free[i] = now;
      }
      return changed;
    });
    revision_ += std::ranges::max(changes);
  }

  std::uint8_t operator[](Index i) const { return free_[i]; }
  /// From 1 up.
  [[nodiscard]] int revision() const { return revision_; }

 private:
  Mask free_;
  int revision_ = 1;
};

struct SaddleSystem {
  const DiscreteProblem& problem;
  FreeSet free;
  /// ρ, with which δy and δp / ρ are of one size.
  double adjointScale;
  Vector stateResidual, adjointResidual;
};

struct Direction {
  Direction() = default;
  explicit Direction(Index size) : state(size), adjoint(size), control(size) {}

  Vector state, adjoint, control;
};

/// The ways of solving it, other than GMRES with the coupled cycle.
class SaddleSolver {
 public:
  virtual ~SaddleSolver() = default;
  virtual KrylovResult solve(const SaddleSystem& system, double reduction, Direction& direction) = 0;
};

/// Sparse factors, for the finest level.
std::unique_ptr<SaddleSolver> makeDirectSaddleSolver(const DiscreteProblem& problem);
/// MINRES with the block-diagonal preconditioner. M_y must be positive definite.
std::unique_ptr<SaddleSolver> makeMinresSaddleSolver(const DiscreteProblem& problem);
/// Bramble–Pasciak CG with the block-triangular preconditioner. M_y must be positive definite.
std::unique_ptr<SaddleSolver> makeBpcgSaddleSolver(const DiscreteProblem& problem);

}  // namespace ocpc
