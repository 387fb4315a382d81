#include "step/derivatives.hpp"

namespace ocpc {
namespace {

std::size_t pieceCount(const Composite& matrix) {
  return matrix.direct.blocks.size() + matrix.direct.columns.size() + matrix.direct.entries.size() +
         matrix.outer.entries.size();
}

}  // namespace

void StateSolver::solve(double* x, bool transposed, double error) const {
  const auto count = static_cast<std::ptrdiff_t>(instants.size());
  for (std::ptrdiff_t step = 0; step < count; ++step) {
    const std::ptrdiff_t k = transposed ? count - 1 - step : step;
    const auto& [own, earlier] = instants[k];
    double* here = x + k * nodes;
    if (earlier && !transposed) earlier->addProduct(here - nodes, here, -1, false);
    if (own && !own->solve(here, transposed, error)) {
      throw Trouble("no-solution", "the linearised equation is singular, or too nearly so to solve");
    }
    if (earlier && transposed) earlier->addProduct(here, here - nodes, -1, true);
  }
}

void StateSolver::expectManySolves() const {
  // Factors for each of many instants would take too much memory.
  const SparseSolver* last = instants.back().own.get();
  const auto isShared = [&](const Instant& instant) { return !instant.own || instant.own.get() == last; };
  if (std::ranges::all_of(instants, isShared)) instants.back().own->expectManySolves();
}

Vector Derivatives::numbersAlong(const double* d) const {
  Vector changes(numberValues.size(), 0);
  numbers.addProduct(d, changes.data());
  return changes;
}

void Derivatives::addHessianProduct(const double* d, double* out) const {
  hessian.direct.addSymmetricProduct(d, out);
  if (hessian.outer.entries.empty()) return;
  Vector weights(numberValues.size(), 0);
  hessian.outer.addSymmetricProduct(numbersAlong(d).data(), weights.data());
  addNumbersTransposed(weights, out);
}

Vector Derivatives::rowsAlong(const double* d) const {
  Vector changes(point.rows.size(), 0);
  rows.direct.addProduct(d, changes.data());
  if (!rows.outer.entries.empty()) rows.outer.addProduct(numbersAlong(d).data(), changes.data());
  return changes;
}

void Derivatives::addRowsTransposed(const double* multipliers, double* out) const {
  rows.direct.addTransposedProduct(multipliers, out);
  if (rows.outer.entries.empty()) return;
  Vector weights(numberValues.size(), 0);
  rows.outer.addTransposedProduct(multipliers, weights.data());
  addNumbersTransposed(weights, out);
}

bool Derivatives::useCurvature(Curvature curvature) {
  if (curvature == Curvature::Exact || pieceCount(hessian) == pieceCount(costHessian)) return false;
  hessian = costHessian;
  return true;
}

Vector Derivatives::hessianDiagonal() const {
  Vector diagonal(variables.size(), 0);
  for (const Block& block : hessian.direct.blocks) {
    if (block.row != block.column) continue;
    parallelFor(grid.size(), [&](Index i) { diagonal[block.row + i] += block.scale * block.matrix->diagonal(i); });
  }
  for (const auto& [row, column, value] : hessian.direct.entries) diagonal[row] += row == column ? value : 0;
  return diagonal;
}

double Derivatives::energyOf(const Vector& x) const {
  const Vector diagonal = hessianDiagonal();
  double energy = parallelSum(x.count(), [&](Index i) { return std::abs(diagonal[i]) * x[i] * x[i]; });
  for (const auto& [row, column, value] : hessian.outer.entries) {
    energy += std::abs(value * numberValues[row] * numberValues[column]);
  }
  return energy;
}

}  // namespace ocpc
