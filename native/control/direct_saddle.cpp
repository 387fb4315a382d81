#include <numeric>

#include "control/saddle_system.hpp"
#include "linalg/direct.hpp"

namespace ocpc {
namespace {

class DirectSaddleSolver final : public SaddleSolver {
 public:
  KrylovResult solve(const SaddleSystem& system, double /*reduction*/, Direction& direction) override {
    const Index size = system.problem.size();
    const auto sameFreedom = [](Hold a, Hold b) { return isFree(a) == isFree(b); };
    if (!factors_ || !std::ranges::equal(system.holds, factoredFor_, sameFreedom)) factor(system);
    std::vector<double> values(scale_.size());
    for (Index i = 0; i < size; ++i) {
      values[stateOf(i)] = scale_[stateOf(i)] * system.adjointResidual[i];
      values[adjointOf(i)] = scale_[adjointOf(i)] * system.stateResidual[i];
    }
    factors_->solve(values);
    for (Index i = 0; i < size; ++i) {
      direction.state[i] = scale_[stateOf(i)] * values[stateOf(i)];
      direction.control[i] = scale_[controlOf(i)] * values[controlOf(i)];
      direction.adjoint[i] = scale_[adjointOf(i)] * values[adjointOf(i)];
    }
    return {1, 0, std::isfinite(std::accumulate(values.begin(), values.end(), 0.0)) ? 0 : HUGE_VAL, true};
  }

 private:
  static Index stateOf(Index node) { return 3 * node; }
  static Index controlOf(Index node) { return 3 * node + 1; }
  static Index adjointOf(Index node) { return 3 * node + 2; }

  /// Scales rows and columns alike, so that pivoting does not depend on the units. A scale of 0 leaves an unknown out.
  void factor(const SaddleSystem& system) {
    const DiscreteProblem& problem = system.problem;
    const Index size = problem.size();
    const Matrix stiffness(problem.grid().stiffness, 1);
    scale_.assign(3 * static_cast<std::size_t>(size), 0);
    for (Index i = 0; i < size; ++i) {
      if (isFree(system.holds[i])) scale_[controlOf(i)] = 1 / std::sqrt(problem.controlWeight.diagonal(i));
      if (problem.grid().fixed[i] != 0) continue;
      scale_[stateOf(i)] = 1 / std::sqrt(stiffness.diagonal(i) * system.adjointScale);
      scale_[adjointOf(i)] = scale_[stateOf(i)] * system.adjointScale;
    }
    std::vector<Triplet> entries;
    const auto addBlock = [&](const Matrix& matrix, Index (*rowOf)(Index), Index (*columnOf)(Index)) {
      const Pattern& pattern = matrix.pattern();
      for (Index i = 0; i < size; ++i) {
        for (Index k = pattern.start[i]; k < pattern.start[i + 1]; ++k) {
          const Index row = rowOf(i), column = columnOf(pattern.column[k]);
          const double value = scale_[row] * matrix.value(k) * scale_[column];
          if (value != 0) entries.push_back({row, column, value});
        }
      }
    };
    addBlock(problem.stateWeight, stateOf, stateOf);
    addBlock(stiffness, stateOf, adjointOf);
    addBlock(problem.controlWeight, controlOf, controlOf);
    addBlock(problem.gain.times(-1), controlOf, adjointOf);
    addBlock(stiffness, adjointOf, stateOf);
    addBlock(problem.gain.times(-1), adjointOf, controlOf);
    for (Index k = 0; k < 3 * size; ++k) {
      if (scale_[k] == 0) entries.push_back({k, k, 1});
    }
    factors_.reset();
    factors_ = std::make_unique<DirectSolver>(3 * size, entries);
    factoredFor_ = system.holds.clone();
  }

  std::vector<double> scale_;
  std::unique_ptr<DirectSolver> factors_;
  Array<Hold> factoredFor_;
};

}  // namespace

std::unique_ptr<SaddleSolver> makeDirectSaddleSolver() { return std::make_unique<DirectSaddleSolver>(); }

}  // namespace ocpc
