#include "step/derivatives.hpp"

namespace ocpc {
namespace {

std::size_t pieceCount(const Composite& matrix) {
  return matrix.direct.blocks.size() + matrix.direct.columns.size() + matrix.direct.entries.size() +
         matrix.outer.entries.size();
}

}  // namespace

void StateSolver::Instant::solve(double* x, bool transposed, double error) const {
  if (own && !own->solve(x, transposed, error)) {
    throw Trouble("no-solution", "the linearised equation is singular, or too nearly so to solve");
  }
}

void StateSolver::solve(double* x, bool transposed, double error) const {
  const auto count = static_cast<std::ptrdiff_t>(instants.size());
  for (std::ptrdiff_t step = 0; step < count; ++step) {
    const std::ptrdiff_t k = transposed ? count - 1 - step : step;
    const auto& earlier = instants[k].earlier;
    double* here = x + k * nodes;
    if (earlier && !transposed) earlier->addProduct(here - nodes, here, -1, false);
    instants[k].solve(here, transposed, error);
    if (earlier && transposed) earlier->addProduct(here, here - nodes, -1, true);
  }
}

void StateSolver::expectManySolves() const {
  // Factors for each of many instants would take too much memory.
  const SparseSolver* last = instants.back().own.get();
  const auto isShared = [&](const Instant& instant) { return !instant.own || instant.own.get() == last; };
  if (std::ranges::all_of(instants, isShared)) instants.back().own->expectManySolves();
}

Vector Matrices::numbersAlong(const double* d) const {
  Vector changes(numberValues.size(), 0);
  numbers.addProduct(d, changes.data());
  return changes;
}

void Matrices::addHessianProduct(const double* d, double* out) const {
  hessian.direct.addSymmetricProduct(d, out);
  if (hessian.outer.entries.empty()) return;
  Vector weights(numberValues.size(), 0);
  hessian.outer.addSymmetricProduct(numbersAlong(d).data(), weights.data());
  addNumbersTransposed(weights, out);
}

Vector Matrices::rowsAlong(const double* d) const {
  Vector changes(rowCount, 0);
  rows.direct.addProduct(d, changes.data());
  if (!rows.outer.entries.empty()) rows.outer.addProduct(numbersAlong(d).data(), changes.data());
  return changes;
}

void Matrices::addRowsTransposed(const double* multipliers, double* out) const {
  rows.direct.addTransposedProduct(multipliers, out);
  if (rows.outer.entries.empty()) return;
  Vector weights(numberValues.size(), 0);
  rows.outer.addTransposedProduct(multipliers, weights.data());
  addNumbersTransposed(weights, out);
}

std::vector<bool> Matrices::usedNumbers() const {
  std::vector<bool> used(numberValues.size());
  for (const Triplet& entry : rows.outer.entries) used[entry.column] = true;
  for (const Triplet& entry : hessian.outer.entries) used[entry.row] = used[entry.column] = true;
  return used;
}

void Matrices::addCostToHessian() {
  hessian.direct.append(costHessian.direct);
  hessian.outer.append(costHessian.outer);
}

bool Matrices::hasOtherCurvature() const { return pieceCount(hessian) != pieceCount(costHessian); }

bool Matrices::useCurvature(Curvature curvature) {
  if (curvature == Curvature::Exact || !hasOtherCurvature()) return false;
  hessian = costHessian;
  return true;
}

Vector Matrices::hessianDiagonal() const {
  Vector diagonal(unknowns, 0);
  hessian.direct.addDiagonal(diagonal.data());
  return diagonal;
}

double Matrices::energyOf(const Vector& x) const {
  double energy = 0;
  for (const Block& block : hessian.direct.blocks) {
    if (block.row != block.column) continue;
    energy += std::abs(block.scale) * parallelSum(block.matrix->rows(), [&, own = x.data() + block.row](Index i) {
                return std::abs(block.matrix->diagonal(i)) * own[i] * own[i];
              });
  }
  double ofSingles = 0;
  for (const auto& [row, column, value] : hessian.direct.entries)
    ofSingles += row == column ? std::abs(value) * x[row] * x[row] : 0;
  energy += fromLead(ofSingles);
  for (const auto& [row, column, value] : hessian.outer.entries) {
    energy += std::abs(value * numberValues[row] * numberValues[column]);
  }
  return energy;
}

}  // namespace ocpc
