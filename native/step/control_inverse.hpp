// An approximate inverse of the blocks of H + Σ that belong to the field controls, on their free unknowns. In time,
// each step of a control is a field of its own.
#pragma once

#include "linalg/sparse_solver.hpp"

namespace ocpc {

class ControlInverse {
 public:
  /// Of the fields that stand in a range of x. The matrix of each is the sum of its blocks and of the diagonal `added`,
  /// which starts with the range and is infinite for an unknown that is held.
  ControlInverse(const Grid& grid, const std::vector<Block>& blocks, Range fields, const double* added);

  /// Whether any is like a stiffness matrix, as from a cost on the control's gradient, rather than a mass matrix.
  [[nodiscard]] bool isStiff() const { return std::ranges::any_of(fields_, &OfField::stiff); }
  [[nodiscard]] bool isPositive() const { return positive_; }
  /// One over the row sums over the free unknowns, or 0 where one is held.
  [[nodiscard]] const Vector& lumpedInverse() const { return lumpedInverse_; }

  /// A symmetric map, whose result is 0 where unknowns are held.
  void solve(double* x);

 private:
  struct OfField {
    /// Those that are not diagonal.
    std::vector<Block> blocks;
    bool stiff = false;
    std::unique_ptr<SparseSolver> elliptic{};
  };

  /// Calls visit(first entry, rows, products of the blocks with x) for each block of rows, and returns its results.
  template <class Visit>
  auto forEachProduct(Vector& x, const Visit& visit) const;
  void boundSpectrum(const Vector& free);
  [[nodiscard]] std::unique_ptr<SparseSolver> ellipticFor(Index field) const;
  void solveAsMass(double* x) const;

  const Grid& grid_;
  std::vector<OfField> fields_;
  /// The first is 0 where an unknown is held. The last is empty unless a block has negative entries, and then holds one
  /// over the sums of absolute values.
  Vector added_, lumpedInverse_, safeInverse_;
  bool positive_ = true;
};

}  // namespace ocpc
