// The small problem inside GMRES.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace ocpc {

/// The least-squares problem min ‖β e₁ − H y‖, kept triangular by Givens rotations.
class LeastSquares {
 public:
  explicit LeastSquares(double norm) : rightSide_{norm} {}

  /// Takes the next column of H, and returns the residual.
  double append(std::vector<double> column) {
    const std::size_t k = columns_.size();
    for (std::size_t i = 0; i < k; ++i) rotations_[i].apply(column[i], column[i + 1]);
    const double pivot = std::hypot(column[k], column[k + 1]);
    rotations_.push_back({column[k] / pivot, column[k + 1] / pivot});
    column[k] = pivot;
    rightSide_.push_back(0);
    rotations_[k].apply(rightSide_[k], rightSide_[k + 1]);
    columns_.push_back(std::move(column));
    return std::abs(rightSide_.back());
  }

  /// β e₁ − H y
  [[nodiscard]] std::vector<double> residual() const {
    std::vector<double> r(rightSide_.size());
    r.back() = rightSide_.back();
    for (std::size_t i = rotations_.size(); i-- > 0;)
      Rotation{rotations_[i].cosine, -rotations_[i].sine}.apply(r[i], r[i + 1]);
    return r;
  }

  [[nodiscard]] std::vector<double> solution() const { return solved({rightSide_.begin(), rightSide_.end() - 1}); }

  /// ‖residual‖ / (σ_min ‖y‖), with H's least singular value, from inverse iteration, standing for the operator's.
  /// That is at most about 1, even while the basis holds only modes that the preconditioner magnifies.
  [[nodiscard]] double relativeError() const {
    std::vector<double> v(columns_.size(), 1);
    double inverseSquare = 0;
    for (int step = 0; step < 3; ++step) {
      const double before = length(v);
      for (std::size_t j = 0; j < v.size(); ++j) {
        v[j] = (v[j] / before -
                std::inner_product(v.begin(), v.begin() + static_cast<std::ptrdiff_t>(j), columns_[j].begin(), 0.0)) /
               columns_[j][j];
      }
      v = solved(std::move(v));
      inverseSquare = length(v);
    }
    return std::abs(rightSide_.back()) * std::sqrt(std::max(inverseSquare, 1.0)) / length(solution());
  }

 private:
  static double length(const std::vector<double>& v) {
    return std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0));
  }

  [[nodiscard]] std::vector<double> solved(std::vector<double> y) const {
    for (std::size_t j = y.size(); j-- > 0;) {
      y[j] /= columns_[j][j];
      for (std::size_t i = 0; i < j; ++i) y[i] -= columns_[j][i] * y[j];
    }
    return y;
  }

  struct Rotation {
    double cosine, sine;
    void apply(double& a, double& b) const {
      const double first = cosine * a + sine * b;
      b = cosine * b - sine * a;
      a = first;
    }
  };
  std::vector<Rotation> rotations_;
  std::vector<std::vector<double>> columns_;
  std::vector<double> rightSide_;
};

}  // namespace ocpc
