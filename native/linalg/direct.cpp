#include "linalg/direct.hpp"

#include <Eigen/SparseLU>
#include <limits>

namespace ocpc {

struct DirectSolver::Factors {
  Eigen::SparseLU<Eigen::SparseMatrix<double>> lu;
};

DirectSolver::DirectSolver(Index size, const std::vector<Triplet>& entries) : factors_(std::make_unique<Factors>()) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(entries.size());
  for (const Triplet& entry : entries) triplets.emplace_back(entry.row, entry.column, entry.value);
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  factors_->lu.compute(matrix);
}

DirectSolver::~DirectSolver() = default;

void DirectSolver::solve(std::vector<double>& values) const {
  Eigen::Map<Eigen::VectorXd> vector(values.data(), static_cast<Eigen::Index>(values.size()));
  if (factors_->lu.info() == Eigen::Success) {
    const Eigen::VectorXd solution = factors_->lu.solve(vector);
    vector = solution;
  } else {
    vector.setConstant(std::numeric_limits<double>::quiet_NaN());
  }
}

}  // namespace ocpc
