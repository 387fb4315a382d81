#include "linalg/elliptic_solver.hpp"

#include <cmath>
#include <limits>

namespace ocpc {

EllipticSolver::EllipticSolver(const Hierarchy& hierarchy, int level)
    : level_(hierarchy.levels[level]),
      unit_(hierarchy.unit),
      multigrid_(hierarchy, level),
      gmres_(level_.size()),
      residual_(level_.size()),
      scratch_(level_.size()) {
  multigrid_.uncouple();
  const double largest = parallelMax(level_.size(), [&](Index i) { return level_.volume[i]; });
  parallelFor(level_.size(), [&](Index i) { gmres_.weights()[i] = makePair(level_.volume[i] / largest, 0); });
}

double EllipticSolver::solve(const Vector& b, Vector& x, double tolerance) {
  constexpr int kMaxRounds = 60, kMaxIdleRounds = 3;
  const Index size = level_.size();
  const auto preconditioned = [&](const Pairs& v, Pairs& result) {
    multigrid_.multiply(v, scratch_);
    multigrid_.solve(scratch_, result);
  };
  // From any other start, a solution of zero would never have a small relative error.
  if (parallelSum(size, [&](Index i) { return std::abs(level_.fixed[i] != 0 ? x[i] : b[i]); }) == 0) x.fill(0);
  Pairs& correction = gmres_.vector();
  double error = std::numeric_limits<double>::infinity(), best = error;
  for (int round = 0, idle = 0; round < kMaxRounds && idle < kMaxIdleRounds; ++round) {
    const double largest = parallelMax(size, [&](Index i) {
      residual_[i] = level_.fixed[i] != 0 ? 0 : b[i] - level_.stiffness->differenceProduct(i, x.data());
      return std::abs(residual_[i]);
    });
    if (largest == 0) return 0;
    parallelFor(size, [&, inverse = 1 / largest](Index i) { scratch_[i] = makePair(residual_[i] * inverse, 0); });
    const double scale = largest / unit_;
    const auto relativeSize = [&] {
      const auto [change, whole] = parallelSums<2>(size, [&](Index i, auto& sums) {
        const double step = correction[i][0], value = x[i] / scale + step;
        sums[0] += level_.volume[i] * step * step;
        sums[1] += level_.volume[i] * value * value;
      });
      return std::sqrt(change / whole);
    };

    if (round == 0) {
      multigrid_.solveNested(scratch_, correction);
    } else {
      multigrid_.solve(scratch_, correction);
      // The error that is left is judged from the solved correction, as a weak cycle would understate it.
      const double left = gmres_.solve(preconditioned, std::min(0.1, 0.5 * tolerance / relativeSize())).error;
      error = relativeSize() * std::max(left, Gmres::kBestReduction);
      idle = error < best / 2 ? 0 : idle + 1;
      best = std::min(best, error);
    }
    parallelFor(size, [&](Index i) { x[i] += scale * correction[i][0]; });
    if (!(error > tolerance)) break;
  }
  return error;
}

}  // namespace ocpc
