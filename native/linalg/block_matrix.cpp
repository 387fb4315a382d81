#include "linalg/block_matrix.hpp"

#include <limits>

#include "support/prefix_sum.hpp"

namespace ocpc {
namespace {

/// A sum this small beside its terms is what rounding left of zero.
constexpr double kCancelled = 16 * std::numeric_limits<double>::epsilon();

}  // namespace

MirroredPattern::MirroredPattern(std::shared_ptr<const Pattern> given, const Halo* ties)
    : pattern(std::move(given)), mirror(pattern->column.size()), halo(ties) {
  parallelFor(pattern->rows(), [&](Index i) {
    for (Index k = pattern->start[i]; k < pattern->start[i + 1]; ++k) mirror[k] = pattern->find(pattern->column[k], i);
  });
}

NodalMatrix::NodalMatrix(const MirroredPattern& mirrored, Vector values)
    : pattern_(&mirrored),
      values_(std::move(values)),
      diagonal_(mirrored.pattern->rows()),
      sums_{Vector(diagonal_.size()), Vector(diagonal_.size())} {
  const Pattern& pattern = *mirrored.pattern;
  symmetric_ = 0 == parallelMax(rows(), [&](Index i) {
                 double row = 0, column = 0, rowSize = 0, columnSize = 0, skew = 0;
                 for (Index k = pattern.start[i]; k < pattern.start[i + 1]; ++k) {
                   const double own = values_[k], other = values_[mirrored.mirror[k]];
                   if (pattern.column[k] == i) diagonal_[i] = own;
                   row += own;
                   column += other;
                   rowSize += std::abs(own);
                   columnSize += std::abs(other);
                   skew += std::abs(own - other);
                 }
                 sums_[0][i] = std::abs(row) <= kCancelled * rowSize ? 0 : row;
                 sums_[1][i] = std::abs(column) <= kCancelled * columnSize ? 0 : column;
                 return skew > kCancelled * rowSize;
               });
}

Entries NodalMatrix::entries() const {
  return {pattern_->pattern, values_.clone(), diagonal_.clone(), sums_[0].clone()};
}

void NodalMatrix::addProduct(const double* x, double* y, double factor, bool transposed) const {
  const double *values = values_.data(), *diagonal = diagonal_.data(), *sums = sums_[transposed ? 1 : 0].data();
  if (isDiagonal()) return vectorFor(rows(), [=](Index i) { y[i] += factor * (diagonal[i] * x[i]); });
  const Halo* halo = pattern_->halo;
  const Vector filled = halo != nullptr ? halo->filled(x) : Vector();
  if (halo != nullptr) x = filled.data();
  const auto addWith = [&, start = pattern_->pattern->start.data(),
                        column = pattern_->pattern->column.data()](auto at) {
    vectorFor(rows(), [=](Index i) {
      // Differences serve where the entries cancel, and would add rounding where x jumps, as multipliers may.
      const double own = std::abs(sums[i]) < 0.1 * std::abs(diagonal[i]) ? x[i] : 0;
      double product = sums[i] * own;
      for (Index k = start[i], end = start[i + 1]; k < end; ++k) product += values[at(k)] * (x[column[k]] - own);
      y[i] += factor * product;
    });
  };
  transposed && !symmetric_ ? addWith([mirror = pattern_->mirror.data()](Index k) { return mirror[k]; })
                            : addWith([](Index k) { return k; });
  if (halo != nullptr) halo->clearGhosts(y);
}

SparseVector::SparseVector(const Vector& dense) {
  const auto place = prefixSums(dense.count(), [&](Index i) { return dense[i] != 0 ? 1 : 0; });
  indices_ = Array<Index>(place[dense.count()]);
  values_ = Vector(indices_.size());
  parallelFor(dense.count(), [&](Index i) {
    if (dense[i] == 0) return;
    indices_[place[i]] = i;
    values_[place[i]] = dense[i];
  });
}

double SparseVector::dot(const double* x) const {
  return parallelSum(indices_.count(), [&](Index k) { return values_[k] * x[indices_[k]]; });
}

void SparseVector::addTo(double* y, double factor) const {
  if (factor != 0) parallelFor(indices_.count(), [&](Index k) { y[indices_[k]] += factor * values_[k]; });
}

namespace {

void gather(const std::vector<SparseLine>& lines, const double* x, double* y) {
  for (const SparseLine& line : lines) y[line.at] += onLead(line.scale * line.entries->dot(x + line.offset));
}

void scatter(const std::vector<SparseLine>& lines, const double* x, double* y) {
  for (const SparseLine& line : lines) line.entries->addTo(y + line.offset, line.scale * fromLead(x[line.at]));
}

void addTransposed(const BlockMatrix& a, const double* x, double* y, bool withDiagonal) {
  for (const auto& [row, column, matrix, scale] : a.blocks) {
    if (withDiagonal || row != column) matrix->addProduct(x + row, y + column, scale, true);
  }
  scatter(a.rows, x, y);
  gather(a.columns, x, y);
  if (!isLead()) return;
  for (const auto& [row, column, value] : a.entries) {
    if (withDiagonal || row != column) y[column] += value * x[row];
  }
}

}  // namespace

void BlockMatrix::addProduct(const double* x, double* y) const {
  for (const auto& [row, column, matrix, scale] : blocks) matrix->addProduct(x + column, y + row, scale, false);
  gather(rows, x, y);
  scatter(columns, x, y);
  if (!isLead()) return;
  for (const auto& [row, column, value] : entries) y[row] += value * x[column];
}

void BlockMatrix::addTransposedProduct(const double* x, double* y) const { addTransposed(*this, x, y, true); }

void BlockMatrix::addSymmetricProduct(const double* x, double* y) const {
  addProduct(x, y);
  addTransposed(*this, x, y, false);
}

void BlockMatrix::addDiagonal(double* y) const {
  for (const Block& block : blocks) {
    if (block.row != block.column) continue;
    parallelFor(block.matrix->rows(), [&](Index i) { y[block.row + i] += block.scale * block.matrix->diagonal(i); });
  }
  for (const auto& [row, column, value] : entries) y[row] += row == column ? value : 0;
}

void BlockMatrix::append(const BlockMatrix& other, double factor) {
  if (factor == 0) return;
  for (const Block& block : other.blocks) blocks.emplace_back(block).scale *= factor;
  for (const SparseLine& line : other.rows) rows.emplace_back(line).scale *= factor;
  for (const SparseLine& line : other.columns) columns.emplace_back(line).scale *= factor;
  for (const Triplet& entry : other.entries) entries.emplace_back(entry).value *= factor;
}

}  // namespace ocpc
