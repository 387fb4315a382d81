#include "linalg/dense.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace ocpc {
namespace {

Eigen::Map<const Eigen::MatrixXd> view(const DenseMatrix& matrix) {
  return {matrix.entries.data(), matrix.size, matrix.size};
}

}  // namespace

Spectrum spectrumOf(const DenseMatrix& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(view(symmetric));
  Spectrum spectrum{{solver.eigenvalues().begin(), solver.eigenvalues().end()}, DenseMatrix(symmetric.size)};
  std::copy_n(solver.eigenvectors().data(), spectrum.vectors.entries.size(), spectrum.vectors.entries.begin());
  return spectrum;
}

struct Cholesky::Factors {
  Eigen::VectorXd scale;
  Eigen::LLT<Eigen::MatrixXd> lower;
};

Cholesky::Cholesky(const DenseMatrix& symmetric) : factors_(std::make_unique<Factors>()) {
  constexpr double kRounding = 1e-15, kMostRounding = 1e-12;
  factors_->scale = view(symmetric).diagonal().cwiseSqrt().cwiseInverse();
  Eigen::MatrixXd scaled = factors_->scale.asDiagonal() * view(symmetric) * factors_->scale.asDiagonal();
  for (double shift = kRounding; shift <= kMostRounding; shift *= 30) {
    scaled.diagonal().array() += shift;
    if (factors_->lower.compute(scaled).info() == Eigen::Success) break;
  }
}

Cholesky::~Cholesky() = default;

bool Cholesky::isPositive() const { return factors_->scale.allFinite() && factors_->lower.info() == Eigen::Success; }

void Cholesky::solve(std::vector<double>& values) const {
  Eigen::Map<Eigen::VectorXd> x(values.data(), static_cast<Eigen::Index>(values.size()));
  const Eigen::VectorXd scaled = factors_->lower.solve(factors_->scale.cwiseProduct(x));
  x = factors_->scale.cwiseProduct(scaled);
}

}  // namespace ocpc
