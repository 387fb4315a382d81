#include "linalg/elliptic_solver.hpp"

#include <cmath>
#include <limits>

namespace ocpc {

EllipticSolver::EllipticSolver(const Hierarchy& hierarchy, int level)
    : level_(hierarchy.levels[level]),
      unit_(hierarchy.unit),
      multigrid_(hierarchy, level),
      gmres_(level_.size()),
      scratch_(level_.size()) {
  multigrid_.uncouple();
  const double largest = parallelMax(level_.size(), [&](Index i) { return level_.volume[i]; });
  vectorFor(level_.size(), [&, inverse = 1 / largest](Index i) {
    gmres_.weights()[i] = static_cast<float>(level_.volume[i] * inverse) * Pair{1, 1};
  });
}

EllipticSolver::Correction EllipticSolver::correct(const Vector& residual, Vector& x, bool transposed, bool nested,
                                                   const Aim& aim, int maxIterations) {
  const Index size = level_.size();
  const double total = vectorSums<1>(size, [&](Index i, auto& sum) { sum[0] += std::abs(residual[i]); })[0];
  if (total == 0) return {{0, 0, 0}};
  const Pair lane = transposed ? Pair{0, 1} : Pair{1, 0};
  vectorFor(size, [&, lane, inverse = 1 / total](Index i) {
    scratch_[i] = static_cast<float>(residual[i] * inverse) * lane;
  });
  const double scale = total / unit_;
  Pairs& change = gmres_.vector();
  Correction done;
  // In units of `scale`, whose square might overflow.
  const auto measure = [&](bool adds) {
    const auto [step, whole, volume] = vectorSums<3>(size, [&, adds, scale, inverse = 1 / scale](Index i, auto& sums) {
      const double own = change[i][0] + change[i][1], value = x[i] * inverse + own;
      sums[0] += level_.volume[i] * own * own;
      sums[1] += level_.volume[i] * value * value;
      sums[2] += level_.volume[i];
      if (adds) x[i] += scale * own;
    });
    done.length = scale * std::sqrt(step / volume);
    done.size = scale * std::sqrt(whole / volume);
  };
  if (nested) {
    multigrid_.solveNested(scratch_, change);
  } else {
    multigrid_.solve(scratch_, change);
    measure(false);
    const auto preconditioned = [&](const Pairs& v, Pairs& result) {
      multigrid_.multiply(v, scratch_);
      multigrid_.solve(scratch_, result);
    };
    done.solved = gmres_.solve(preconditioned, std::min(0.1, aim(done.length, done.size) / 2), maxIterations);
    done.solved.error = std::max(done.solved.error, Gmres::kBestReduction);
  }
  ++done.solved.iterations;
  measure(true);
  return done;
}

double EllipticSolver::solve(const Vector& b, Vector& x, double tolerance) {
  constexpr int kMaxRounds = 60, kMaxIdleRounds = 3;
  const Index size = level_.size();
  // From any other start, a solution of zero would never have a small relative error.
  if (parallelSum(size, [&](Index i) { return std::abs(level_.fixed[i] != 0 ? x[i] : b[i]); }) == 0) x.fill(0);
  Vector residual(size);
  double error = std::numeric_limits<double>::infinity(), best = error;
  for (int round = 0, idle = 0; round < kMaxRounds && idle < kMaxIdleRounds && error > tolerance; ++round) {
    vectorFor(size, [&](Index i) {
      residual[i] = level_.fixed[i] != 0 ? 0 : b[i] - level_.stiffness->differenceProduct(i, x.data());
    });
    const Correction done = correct(residual, x, false, round == 0,
                                    [&](double length, double whole) { return tolerance * whole / length; });
    if (done.solved.error == 0) return 0;
    if (round == 0) continue;
    // The error that is left is judged from the solved correction, as a weak cycle would understate it.
    error = done.length / done.size * done.solved.error;
    idle = error < best / 2 ? 0 : idle + 1;
    best = std::min(best, error);
  }
  return error;
}

}  // namespace ocpc
