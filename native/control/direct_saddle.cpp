#include "control/saddle_system.hpp"
#include "linalg/multifrontal.hpp"

namespace ocpc {
namespace {

std::shared_ptr<const NodalMatrix> nodalMatrixOf(const Grid& grid, const Matrix& matrix) {
  Vector values = tabulate(matrix.pattern().column.count(), [&](Index k) { return matrix.value(k); });
  if (matrix.isDiagonal()) return std::make_shared<const NodalMatrix>(std::move(values));
  return std::make_shared<const NodalMatrix>(grid.pattern, std::move(values));
}

/// The unknowns are δy, δu and δp, one after another.
class DirectSaddleSolver final : public SaddleSolver {
 public:
  explicit DirectSaddleSolver(const DiscreteProblem& problem) : grid_(problem.mesh()), size_(problem.size()) {
    matrix_.blocks = {{0, 0, nodalMatrixOf(grid_, problem.stateWeight)},
                      {size_, size_, nodalMatrixOf(grid_, problem.controlWeight)},
                      {0, 2 * size_, nodalMatrixOf(grid_, {problem.grid().stiffness, 1})},
                      {size_, 2 * size_, nodalMatrixOf(grid_, problem.gain), -1}};
  }

  KrylovResult solve(const SaddleSystem& system, double /*reduction*/, Direction& direction) override {
    if (!factors_ || factoredFor_ != system.free.revision()) factor(system);
    Vector residual(3 * static_cast<std::size_t>(size_), 0);
    copyEntries(system.adjointResidual.data(), size_, residual.data());
    copyEntries(system.stateResidual.data(), size_, residual.data() + 2 * size_);
    Vector x = residual.clone();
    factors_->solve(x.data(), false);
    // One step of refinement, which also tells the error.
    rescale(residual, -1);
    matrix_.addSymmetricProduct(x.data(), residual.data());
    factors_->solve(residual.data(), false);
    addScaled(x, -1, residual);
    copyEntries(x.data(), size_, direction.state.data());
    copyEntries(x.data() + size_, size_, direction.control.data());
    copyEntries(x.data() + 2 * size_, size_, direction.adjoint.data());
    const auto square = [&](const Vector& v) {
      return parallelSum(v.count(), [&](Index k) { return scale_[k] != 0 ? std::pow(v[k] / scale_[k], 2) : 0; });
    };
    const double change = square(residual), error = change != 0 ? std::sqrt(change / square(x)) : 0;
    return {1, 0, std::isfinite(error) ? error : HUGE_VAL, true};
  }

 private:
  void factor(const SaddleSystem& system) {
    const DiscreteProblem& problem = system.problem;
    const Vector& stiffness = problem.grid().stiffness->diagonal;
    scale_ = Vector(3 * static_cast<std::size_t>(size_), 0);
    parallelFor(size_, [&](Index i) {
      if (system.free[i] != 0) scale_[size_ + i] = 1 / std::sqrt(problem.controlWeight.diagonal(i));
      if (problem.grid().fixed[i] != 0) return;
      scale_[i] = 1 / std::sqrt(stiffness[i] * system.adjointScale);
      scale_[2 * size_ + i] = scale_[i] * system.adjointScale;
    });
    factors_.reset();
    factors_.emplace(grid_.dissection(), matrix_.blocks, scale_.clone(), Multifrontal::Kind::Symmetric);
    factoredFor_ = system.free.revision();
  }

  const Grid& grid_;
  Index size_;
  BlockMatrix matrix_;
  Vector scale_;
  std::optional<Multifrontal> factors_;
  int factoredFor_ = 0;
};

}  // namespace

std::unique_ptr<SaddleSolver> makeDirectSaddleSolver(const DiscreteProblem& problem) {
  return std::make_unique<DirectSaddleSolver>(problem);
}

}  // namespace ocpc
