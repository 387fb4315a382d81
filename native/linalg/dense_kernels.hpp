// The dense steps of a sparse factorisation. Matrices are stored by rows.
#pragma once

#include <cstddef>
#include <vector>

namespace ocpc {

/// The rows of a matrix, `stride` entries apart.
struct Slab {
  double* data;
  std::ptrdiff_t stride;

  double* operator[](std::ptrdiff_t row) const { return data + row * stride; }
};

/// These routines may touch this many rows and columns past those that it is asked for.
constexpr int kSlabMargin = 12;

/// C −= AᵀB for the rows [begin, end) of C, where A and B have `depth` rows. If `upper`, it may skip C's lower
/// triangle.
void subtractProduct(Slab c, Slab a, Slab b, int depth, int begin, int end, int columns, bool upper);

double denseDot(const double* a, const double* b, int count);
/// y −= Aᵀx and y −= A x, for the A with `rows` rows of `columns` entries each, one after another.
void subtractCombination(const double* a, int rows, int columns, const double* x, double* y);
void subtractDots(const double* a, int rows, int columns, const double* x, double* y);

/// A small matrix and its LU factors, with partial pivoting.
class PivotBlock {
 public:
  PivotBlock(Slab matrix, int size);

  [[nodiscard]] int size() const { return static_cast<int>(swaps_.size()); }
  [[nodiscard]] bool isSingular() const { return singular_; }
  /// B ← A⁻¹B. Unless `columns` is a multiple of 32, it touches the margin.
  void solve(Slab b, int columns) const;
  void solve(double* b) const;
  void solveTransposed(double* b) const;

 private:
  [[nodiscard]] const double* row(int i) const { return factors_.data() + std::ptrdiff_t{i} * size(); }

  /// The diagonal holds the inverses of the pivots.
  std::vector<double> factors_;
  std::vector<int> swaps_;
  bool singular_ = false;
};

/// The negative eigenvalues of a symmetric matrix, by Sylvester's law and the pivoting of Bunch and Parlett.
int negativeEigenvalues(Slab matrix, int size);

}  // namespace ocpc
