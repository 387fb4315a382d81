// Sparse matrices in compressed rows. The matrices of one mesh share one pattern.
#pragma once

#include <memory>
#include <span>

#include "support/array.hpp"
#include "support/schedule.hpp"

namespace ocpc {

/// A symmetric pattern with its diagonal, the columns of each row in increasing order.
struct Pattern {
  Pattern(Array<Index> rowStart, Array<Index> columns);
  static std::shared_ptr<const Pattern> diagonal(Index rows);

  [[nodiscard]] Index rows() const { return start.count() - 1; }
  [[nodiscard]] std::span<const Index> row(Index i) const {
    return {column.data() + start[i], column.data() + start[i + 1]};
  }
  /// The position of an entry that exists. It is quickest for j ≥ i.
  [[nodiscard]] Index find(Index i, Index j) const {
    Index k = start[i + 1] - 1;
    while (column[k] != j) --k;
    return k;
  }

  Array<Index> start, column;
  Schedule sweeps;
};

/// A symmetric matrix. `rowSum` is exact rather than added up from the entries.
struct Entries {
  std::shared_ptr<const Pattern> pattern;
  Vector values, diagonal, rowSum;

  [[nodiscard]] Index rows() const { return pattern->rows(); }

  /// (A x)ᵢ = sᵢxᵢ + Σⱼ aᵢⱼ(xⱼ − xᵢ), with s the row sums. A stiffness matrix needs this form: its rounding errors
  /// scale with the fluxes, not with the coefficient times x, so they set no floor on fine meshes or at large jumps.
  [[nodiscard]] double differenceProduct(Index i, const double* x) const {
    const Index* column = pattern->column.data();
    const double own = x[i];
    double sum = rowSum[i] * own;
    for (Index k = pattern->start[i], end = pattern->start[i + 1]; k < end; ++k)
      sum += values[k] * (x[column[k]] - own);
    return sum;
  }

  /// Two such products in one pass over the row.
  [[nodiscard]] std::array<double, 2> differenceProducts(Index i, const double* x, const double* z) const {
    const Index* column = pattern->column.data();
    const double ownX = x[i], ownZ = z[i];
    double sumX = rowSum[i] * ownX, sumZ = rowSum[i] * ownZ;
    for (Index k = pattern->start[i], end = pattern->start[i + 1]; k < end; ++k) {
      sumX += values[k] * (x[column[k]] - ownX);
      sumZ += values[k] * (z[column[k]] - ownZ);
    }
    return {sumX, sumZ};
  }
};

/// A multiple of shared entries, so that M_y, B and M_u can all be one mass matrix.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::shared_ptr<const Entries> entries, double scale)
      : entries_(std::move(entries)),
        start_(entries_->pattern->start.data()),
        column_(entries_->pattern->column.data()),
        values_(entries_->values.data()),
        scale_(scale) {}
  static Matrix fromDiagonal(std::shared_ptr<const Pattern> diagonalPattern, Vector diagonal);

  [[nodiscard]] Matrix times(double factor) const { return {entries_, scale_ * factor}; }
  /// A + diag(addend)
  [[nodiscard]] Matrix plusDiagonal(const Vector& addend) const;
  [[nodiscard]] bool isMultipleOf(const Matrix& other) const { return entries_ == other.entries_; }

  [[nodiscard]] Index rows() const { return entries_->rows(); }
  [[nodiscard]] const Pattern& pattern() const { return *entries_->pattern; }
  [[nodiscard]] bool isDiagonal() const { return entries_->values.count() == rows(); }
  [[nodiscard]] double scale() const { return scale_; }
  [[nodiscard]] double diagonal(Index i) const { return scale_ * entries_->diagonal[i]; }
  [[nodiscard]] double rowSum(Index i) const { return scale_ * entries_->rowSum[i]; }
  [[nodiscard]] double value(Index position) const { return scale_ * values_[position]; }

  /// Σⱼ aᵢⱼ x(j)
  template <class Values>
  [[nodiscard]] double gather(Index i, const Values& x) const {
    double sum = 0;
    for (Index k = start_[i], end = start_[i + 1]; k < end; ++k) sum += values_[k] * x(column_[k]);
    return scale_ * sum;
  }
  /// (A x)ᵢ
  [[nodiscard]] double product(Index i, const double* x) const {
    return gather(i, [x](Index j) { return x[j]; });
  }

  /// (A x)ᵢ and (B z)ᵢ, in one pass if the patterns are the same.
  static std::array<double, 2> products(Index i, const Matrix& a, const double* x, const Matrix& b, const double* z) {
    if (a.column_ != b.column_) return {a.product(i, x), b.product(i, z)};
    double sumX = 0, sumZ = 0;
    for (Index k = a.start_[i], end = a.start_[i + 1]; k < end; ++k) {
      sumX += a.values_[k] * x[a.column_[k]];
      sumZ += b.values_[k] * z[a.column_[k]];
    }
    return {a.scale_ * sumX, b.scale_ * sumZ};
  }

 private:
  std::shared_ptr<const Entries> entries_;
  const Index *start_ = nullptr, *column_ = nullptr;
  const double* values_ = nullptr;
  double scale_ = 0;
};

/// One value a node, stored once if it is the same everywhere.
class Field {
 public:
  explicit Field(double constant = 0) : Field(Vector(1, constant), 0) {}
  explicit Field(Vector values) : Field(std::move(values), -1) {}
  /// It does not copy the values, which must outlive it.
  static Field viewOf(const Vector& values) { return Field(values.data()); }

  double operator[](Index i) const { return data_[i & mask_]; }
  [[nodiscard]] bool isConstant() const { return mask_ == 0; }
  [[nodiscard]] bool isZero() const { return isConstant() && data_[0] == 0; }

 private:
  explicit Field(const double* values) : data_(values), mask_(-1) {}
  Field(Vector values, Index mask)
      : values_(std::make_shared<const Vector>(std::move(values))), data_(values_->data()), mask_(mask) {}

  std::shared_ptr<const Vector> values_;
  const double* data_;
  Index mask_;
};

/// The vector of value(i).
template <class Value>
Vector tabulate(Index size, const Value& value) {
  Vector result(size);
  parallelFor(size, [&](Index i) { result[i] = value(i); });
  return result;
}

}  // namespace ocpc
