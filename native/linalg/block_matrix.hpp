// A matrix over several fields of one mesh and some single numbers: blocks on the mesh's pattern, and sparse lines.
// Pieces are shared and scaled, so an operator that does not change is stored once, however often it appears.
#pragma once

#include "linalg/direct.hpp"
#include "linalg/halo.hpp"
#include "linalg/repeats.hpp"

namespace ocpc {

/// A pattern, with the position of the transpose of each entry.
struct MirroredPattern {
  explicit MirroredPattern(std::shared_ptr<const Pattern> given, const Halo* ties = nullptr);

  std::shared_ptr<const Pattern> pattern;
  Array<Index> mirror;
  /// Null unless it is one rank's piece.
  const Halo* halo;
};

/// A square matrix on a pattern, not always symmetric, or a diagonal one.
class NodalMatrix {
 public:
  explicit NodalMatrix(Vector diagonal);
  NodalMatrix(const MirroredPattern& pattern, Vector values);
  NodalMatrix(const MirroredPattern& pattern, std::shared_ptr<const Entries> symmetric);

  [[nodiscard]] Index rows() const { return entries_->diagonal.count(); }
  [[nodiscard]] bool isDiagonal() const { return pattern_ == nullptr; }
  [[nodiscard]] bool isSymmetric() const { return columnSums_.empty(); }
  [[nodiscard]] bool hasNegativeEntry() const { return hasNegativeEntry_; }
  [[nodiscard]] double diagonal(Index i) const { return diagonal_[i]; }
  /// The sum of row i of the matrix or of its transpose.
  [[nodiscard]] double sum(Index i, bool transposed = false) const { return sums_[transposed ? 1 : 0][i]; }
  /// By position in the pattern.
  [[nodiscard]] const Vector& values() const { return entries_->values; }
  /// In the form that multigrid takes. The matrix must not be diagonal.
  [[nodiscard]] const std::shared_ptr<const Entries>& entries() const { return entries_; }

  /// Calls visit(j, value) for row i of the matrix or of its transpose.
  template <class Visit>
  void forEachInRow(Index i, bool transposed, const Visit& visit) const {
    if (isDiagonal()) return visit(i, diagonal_[i]);
    const Pattern& pattern = *pattern_->pattern;
    const bool mirrored = transposed && !isSymmetric();
    for (Index k = pattern.start[i], end = pattern.start[i + 1]; k < end; ++k) {
      visit(pattern.column[k], values()[mirrored ? pattern_->mirror[k] : k]);
    }
  }

  /// y += factor · A x, in differences as in Entries::differenceProduct.
  void addProduct(const double* x, double* y, double factor, bool transposed) const;
  /// The same for one block of kBlockRows rows, on one thread. y starts at `begin`, and x has values at its ghosts.
  void addBlockProduct(Index begin, const double* x, double* y, double factor, bool transposed) const;

 private:
  void adopt(std::shared_ptr<const Entries> entries);

  const MirroredPattern* pattern_ = nullptr;
  std::shared_ptr<const Entries> entries_;
  /// Empty if the matrix is symmetric but for rounding.
  Vector columnSums_;
  /// 1 where a row differs from its column. Often only those at Dirichlet nodes and beside them do.
  Mask skewRows_;
  const double* diagonal_ = nullptr;
  std::array<const double*, 2> sums_{};
  /// Of the matrix, and of its transpose if that differs.
  std::array<std::vector<std::vector<Repeat>>, 2> repeats_;
  bool hasNegativeEntry_ = false;
};

class SparseVector {
 public:
  explicit SparseVector(const Vector& dense);

  [[nodiscard]] double dot(const double* x) const;
  /// y += factor · this
  void addTo(double* y, double factor) const;
  /// Calls visit(index, value) in increasing order.
  template <class Visit>
  void forEach(const Visit& visit) const {
    for (Index k = 0; k < indices_.count(); ++k) visit(indices_[k], values_[k]);
  }

 private:
  Array<Index> indices_;
  Vector values_;
};

/// `row` and `column` are where the block starts.
struct Block {
  Index row, column;
  std::shared_ptr<const NodalMatrix> matrix;
  double scale = 1;
};

/// Part of the row or the column `at`, from `offset` on.
struct SparseLine {
  Index at, offset;
  std::shared_ptr<const SparseVector> entries;
  double scale = 1;
};

struct BlockMatrix {
  /// y += A x
  void addProduct(const double* x, double* y) const;
  /// y += Aᵀx
  void addTransposedProduct(const double* x, double* y) const;
  /// y += S x, for the symmetric S of which this holds the diagonal blocks and one of each other pair.
  void addSymmetricProduct(const double* x, double* y) const;

  /// y += the diagonal
  void addDiagonal(double* y) const;

  /// Adds the pieces of another, so many rows down and so many columns across.
  void append(const BlockMatrix& other, Index down = 0, Index across = 0);

  std::vector<Block> blocks;
  std::vector<SparseLine> rows, columns;
  std::vector<Triplet> entries;
};

}  // namespace ocpc
