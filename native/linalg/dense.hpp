// Small dense symmetric matrices, by Eigen, which stays behind this header.
#pragma once

#include <memory>
#include <vector>

namespace ocpc {

struct DenseMatrix {
  explicit DenseMatrix(int rows = 0) : size(rows), entries(static_cast<std::size_t>(rows) * rows) {}

  double& operator()(int i, int j) { return entries[static_cast<std::size_t>(i) * size + j]; }
  double operator()(int i, int j) const { return entries[static_cast<std::size_t>(i) * size + j]; }

  int size;
  std::vector<double> entries;
};

struct Spectrum {
  std::vector<double> values;
  /// One a row.
  DenseMatrix vectors;
};

Spectrum spectrumOf(const DenseMatrix& symmetric);

class Cholesky {
 public:
  explicit Cholesky(const DenseMatrix& symmetric);
  ~Cholesky();
  Cholesky(const Cholesky&) = delete;
  Cholesky& operator=(const Cholesky&) = delete;

  /// Whether the matrix is positive definite, or short of that by rounding alone.
  [[nodiscard]] bool isPositive() const;
  void solve(std::vector<double>& values) const;

 private:
  struct Factors;
  std::unique_ptr<Factors> factors_;
};

}  // namespace ocpc
