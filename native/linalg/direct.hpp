// Direct solves, for small levels only. Eigen stays behind this header, as it is slow to compile.
#pragma once

#include <memory>
#include <vector>

#include "support/parallel.hpp"

namespace ocpc {

struct Triplet {
  Index row, column;
  double value;
};

/// Sparse LU with partial pivoting.
class DirectSolver {
 public:
  /// Entries at the same place are added.
  DirectSolver(Index size, const std::vector<Triplet>& entries);
  ~DirectSolver();
  DirectSolver(const DirectSolver&) = delete;
  DirectSolver& operator=(const DirectSolver&) = delete;

  /// Overwrites the right-hand side with the solution, or with NaN if the matrix is singular.
  void solve(std::vector<double>& values) const;

 private:
  struct Factors;
  std::unique_ptr<Factors> factors_;
};

}  // namespace ocpc
