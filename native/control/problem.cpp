#include "control/problem.hpp"

#include "linalg/elliptic_solver.hpp"

namespace ocpc {

Vector joined(const Iterate& iterate) {
  const Index size = iterate.state.count();
  return tabulate(2 * size, [&](Index k) { return k < size ? iterate.state[k] : iterate.control[k - size]; });
}

double matchControl(const DiscreteProblem& problem, Iterate& iterate) {
  constexpr double kTolerance = 1e-12;
  EllipticSolver solver(*problem.hierarchy, problem.level);
  const auto driving = [&](Index i) { return problem.source[i] + problem.gain.product(i, iterate.control.data()); };
  const double error = solver.solve(tabulate(problem.size(), driving), iterate.state, kTolerance);
  const auto misfit = [&](Index i) {
    return problem.stateLoad[i] - problem.stateWeight.product(i, iterate.state.data());
  };
  return error + solver.solve(tabulate(problem.size(), misfit), iterate.adjoint, kTolerance);
}

DiscreteProblem coarserProblem(const DiscreteProblem& fine, const Vector* base) {
  const Level& grid = fine.grid();
  const auto restricted = [&](const Field& field) {
    return field.isZero() ? Field() : Field(grid.restricted([&](Index i) { return field[i]; }));
  };
  const auto pattern = Pattern::diagonal(grid.restriction.count());
  const auto lumped = [&](const Matrix& matrix) {
    return Matrix::fromDiagonal(pattern, grid.restricted([&](Index i) { return matrix.rowSum(i); }));
  };
  const auto lumpedLike = [&](const Matrix& matrix, const Matrix& done, const Matrix& lumpedDone) {
    return matrix.isMultipleOf(done) ? lumpedDone.times(matrix.scale() / done.scale()) : lumped(matrix);
  };

  DiscreteProblem coarse;
  coarse.hierarchy = fine.hierarchy;
  coarse.level = fine.level + 1;
  coarse.controlWeight = lumped(fine.controlWeight);
  coarse.gain = lumpedLike(fine.gain, fine.controlWeight, coarse.controlWeight);
  coarse.stateWeight = lumpedLike(fine.stateWeight, fine.controlWeight, coarse.controlWeight);
  coarse.controlLoad = restricted(fine.controlLoad);
  coarse.sparsity = restricted(fine.sparsity);
  coarse.controlVolume = restricted(fine.controlVolume);
  coarse.source = restricted(base == nullptr ? fine.source : Field(tabulate(fine.size(), [&](Index i) {
    return fine.source[i] - grid.stiffness->differenceProduct(i, base->data());
  })));
  coarse.stateLoad = restricted(base == nullptr ? fine.stateLoad : Field(tabulate(fine.size(), [&](Index i) {
    return fine.stateLoad[i] - fine.stateWeight.product(i, base->data());
  })));

  const auto averaged = [&](const Field& bound) {
    if (bound.isConstant()) return bound;
    Vector sums = grid.restricted([&](Index i) { return fine.controlVolume[i] * bound[i]; });
    parallelFor(sums.count(),
                [&](Index i) { sums[i] = coarse.controlVolume[i] > 0 ? sums[i] / coarse.controlVolume[i] : 0; });
    return Field(std::move(sums));
  };
  coarse.lower = averaged(fine.lower);
  coarse.upper = averaged(fine.upper);
  coarse.coarseness = coarsenessOf(coarse);
  return coarse;
}

Character characterise(const DiscreteProblem& coarse) {
  const Index size = coarse.size();
  const Field& volume = coarse.grid().volume;
  Multigrid multigrid(*coarse.hierarchy, coarse.level);
  multigrid.uncouple();
  const auto solved = [&](const auto& load) {
    Vector x(size);
    multigrid.cycleOn(
        [&](Index i) {
          return std::array{load(i), 0.0};
        },
        [&](Index i, const auto& value) { x[i] = value[0]; }, 2);
    return x;
  };

  Character character;
  const Vector torsion = solved([&](Index i) { return volume[i]; });
  character.compliance = parallelSum(size, [&](Index i) { return volume[i] * torsion[i]; }) /
                         parallelSum(size, [&](Index i) { return volume[i]; });

  // Power iteration, from a start that is neither symmetric nor antisymmetric.
  constexpr int kPowerSteps = 5;
  Vector u = tabulate(size, [&](Index i) { return coarse.isPinned(i) ? 0 : 1 + static_cast<double>(i) / size; });
  const auto norm = [&] {
    return std::sqrt(parallelSum(size, [&](Index i) { return coarse.controlWeight.rowSum(i) * u[i] * u[i]; }));
  };
  double length = norm();
  for (int step = 0; step < kPowerSteps && length > 0; ++step) {
    const Vector y = solved([&](Index i) { return coarse.gain.rowSum(i) * u[i] / length; });
    const Vector p = solved([&](Index i) { return coarse.stateWeight.rowSum(i) * y[i]; });
    parallelFor(size, [&](Index i) { u[i] = coarse.sensitivity(i) * p[i]; });
    character.hessianExcess = length = norm();
  }
  return character;
}

double coarsenessOf(const DiscreteProblem& problem) {
  const auto [m, observed, c, controlled] = parallelSums<4>(problem.size(), [&](Index i, auto& sums) {
    const double k = problem.grid().stiffness->diagonal[i];
    const double mass = problem.stateWeight.rowSum(i), coupling = problem.sensitivity(i) * problem.gain.rowSum(i);
    sums[0] += mass / k;
    sums[1] += mass > 0 ? 1 : 0;
    sums[2] += coupling / k;
    sums[3] += coupling > 0 ? 1 : 0;
  });
  return m > 0 && c > 0 ? m / observed * (c / controlled) : 0;
}

}  // namespace ocpc
