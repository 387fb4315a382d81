#include "linalg/sparse.hpp"

namespace ocpc {

Pattern::Pattern(Array<Index> rowStart, Array<Index> columns) : start(std::move(rowStart)), column(std::move(columns)) {
  sweeps = Schedule::forRows(rows(), [&](Index i, const auto& visit) {
    for (const Index j : row(i)) visit(j);
  });
}

std::shared_ptr<const Pattern> Pattern::diagonal(Index rows) {
  Array<Index> start(rows + 1);
  parallelFor(rows + 1, [&](Index i) { start[i] = i; });
  auto column = Array<Index>::copyOf(start.data(), rows);
  return std::make_shared<const Pattern>(std::move(start), std::move(column));
}

Matrix Matrix::fromDiagonal(std::shared_ptr<const Pattern> diagonalPattern, Vector diagonal) {
  Entries entries{std::move(diagonalPattern), diagonal.clone(), diagonal.clone(), std::move(diagonal)};
  return {std::make_shared<const Entries>(std::move(entries)), 1};
}

Matrix Matrix::plusDiagonal(const Vector& addend) const {
  Entries sum{entries_->pattern, tabulate(entries_->values.count(), [&](Index k) { return value(k); }),
              tabulate(rows(), [&](Index i) { return diagonal(i) + addend[i]; }),
              tabulate(rows(), [&](Index i) { return rowSum(i) + addend[i]; })};
  parallelFor(rows(), [&](Index i) { sum.values[pattern().find(i, i)] = sum.diagonal[i]; });
  return {std::make_shared<const Entries>(std::move(sum)), 1};
}

}  // namespace ocpc
