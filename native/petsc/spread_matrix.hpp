// A sum of blocks as one of PETSc's matrices, and the way between its vectors and ours.
#pragma once

#include "linalg/block_matrix.hpp"
#include "petsc/handle.hpp"

namespace ocpc::petsc {

class SpreadMatrix {
 public:
  /// A symmetric one is given as for BlockMatrix::addSymmetricProduct.
  enum class Reading : std::uint8_t { AsGiven, Transposed, Symmetric };

  /// Rows and columns are multiplied by `scale`. A scale of 0 leaves an unknown out.
  SpreadMatrix(const Halo& halo, const std::vector<Block>& blocks, const Vector& scale, Reading reading);
  static SpreadMatrix withoutFixed(const Halo& halo, const std::shared_ptr<const NodalMatrix>& matrix,
                                   const Mask& fixed, bool transposed);

  /// Where each of this rank's rows stands in our vectors.
  [[nodiscard]] const std::vector<Index>& entries() const { return entries_; }
  /// Both multiply by the scale.
  void put(const double* from, Vec to) const;
  void take(Vec from, double* to) const;

  MatHandle matrix;
  VecHandle right, solution;

 private:
  Index length_;
  std::vector<Index> entries_;
  std::vector<double> scale_;
};

}  // namespace ocpc::petsc
