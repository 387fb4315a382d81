#include "control/pmhss.hpp"

namespace ocpc {
namespace {

/// Twenty Chebyshev steps leave under 1 % of the error if D⁻¹(K + N) has no eigenvalue below this.
constexpr double kLeastForChebyshev = 0.05;

Matrix scaledSum(const Entries& stiffness, const Matrix& mass, double scale) {
  const Pattern& pattern = *stiffness.pattern;
  Entries sum{stiffness.pattern,
              tabulate(stiffness.values.count(), [&](Index k) { return scale * stiffness.values[k]; }),
              tabulate(pattern.rows(), [&](Index i) { return scale * (stiffness.diagonal[i] + mass.diagonal(i)); }),
              tabulate(pattern.rows(), [&](Index i) { return scale * (stiffness.rowSum[i] + mass.rowSum(i)); })};
  parallelFor(pattern.rows(), [&](Index i) {
    for (Index k = mass.pattern().start[i]; k < mass.pattern().start[i + 1]; ++k) {
      sum.values[pattern.find(i, mass.pattern().column[k])] += scale * mass.value(k);
    }
  });
  return {std::make_shared<const Entries>(std::move(sum)), 1};
}

}  // namespace

Pmhss::Pmhss(const DiscreteProblem& problem, double adjointScale, PmhssInner inner) {
  const Entries& stiffness = *problem.grid().stiffness;
  const Matrix mass = problem.stateWeight.times(1 / adjointScale);
  // K + N ≥ N ≥ ½ diag N
  const double lowest =
      0.5 / parallelMax(problem.size(), [&](Index i) { return 1 + stiffness.diagonal[i] / mass.diagonal(i); });
  if (inner == PmhssInner::Chebyshev || (inner == PmhssInner::Auto && lowest >= kLeastForChebyshev)) {
    chebyshev_.emplace(scaledSum(stiffness, mass, 1 / problem.hierarchy->unit), problem.grid().fixed,
                       std::max(lowest, kLeastForChebyshev / 10));
    load_ = Vector(problem.size());
    solution_ = Vector(problem.size());
  } else {
    multigrid_.emplace(*problem.hierarchy, problem.level);
    multigrid_->couple([&](Index i) { return Coupling{mass.rowSum(i), 0, 0}; });
  }
}

void Pmhss::apply(Pairs& b, Pairs& x) {
  vectorFor(b.count(), [&](Index i) { b[i] = Pair{b[i][0] + b[i][1], b[i][1] - b[i][0]}; });
  if (multigrid_) multigrid_->solve(b, x, 2);
  if (!chebyshev_) return;
  for (const int lane : {0, 1}) {
    parallelFor(b.count(), [&](Index i) { load_[i] = b[i][lane]; });
    chebyshev_->solve(load_.data(), solution_.data());
    parallelFor(b.count(), [&](Index i) { x[i][lane] = static_cast<float>(solution_[i]); });
  }
}

}  // namespace ocpc
