// The small problem inside GMRES.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

namespace ocpc {

/// The least-squares problem min ‖β − H y‖, kept triangular by Givens rotations.
class LeastSquares {
 public:
  struct Rotation {
    std::size_t first, second;
    double cosine, sine;

    /// The one that clears the second of two entries.
    static Rotation clearing(const std::vector<double>& v, std::size_t first, std::size_t second) {
      const double length = std::hypot(v[first], v[second]);
      return v[second] == 0 ? Rotation{first, second, 1, 0}
                            : Rotation{first, second, v[first] / length, v[second] / length};
    }
    [[nodiscard]] Rotation inverse() const { return {first, second, cosine, -sine}; }
    void apply(std::vector<double>& v) const {
      const double a = v[first], b = v[second];
      v[first] = cosine * a + sine * b;
      v[second] = cosine * b - sine * a;
    }
  };

  /// It must be as long as every column so far.
  void setRightSide(std::vector<double> values) {
    rightSide_ = std::move(values);
    for (const Rotation& rotation : rotations_) rotation.apply(rightSide_);
  }

  /// Takes the next column of H, which has one more row, and returns the length of the residual.
  double append(std::vector<double> column) {
    const std::size_t k = columns_.size();
    rightSide_.push_back(0);
    for (const Rotation& rotation : rotations_) rotation.apply(column);
    for (std::size_t i = k + 1; i < column.size(); ++i) {
      rotations_.push_back(Rotation::clearing(column, k, i));
      rotations_.back().apply(column);
      rotations_.back().apply(rightSide_);
    }
    columns_.push_back(std::move(column));
    return length(beyondColumns());
  }

  /// Turns two rows of H and β, which changes neither the solution nor the length of the residual.
  void turnRows(const Rotation& rotation) { rotations_.insert(rotations_.begin(), rotation.inverse()); }

  [[nodiscard]] std::size_t columnCount() const { return columns_.size(); }

  /// β − H y
  [[nodiscard]] std::vector<double> residual() const {
    std::vector<double> r = rightSide_;
    std::fill_n(r.begin(), columns_.size(), 0.0);
    for (std::size_t i = rotations_.size(); i-- > 0;) rotations_[i].inverse().apply(r);
    return r;
  }

  [[nodiscard]] std::vector<double> solution() const {
    return solved({rightSide_.begin(), rightSide_.begin() + std::ssize(columns_)});
  }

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
    return length(beyondColumns()) * std::sqrt(std::max(inverseSquare, 1.0)) / length(solution());
  }

 private:
  static double length(std::span<const double> v) {
    return std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0));
  }

  [[nodiscard]] std::span<const double> beyondColumns() const { return std::span(rightSide_).subspan(columns_.size()); }

  [[nodiscard]] std::vector<double> solved(std::vector<double> y) const {
    for (std::size_t j = y.size(); j-- > 0;) {
      y[j] /= columns_[j][j];
      for (std::size_t i = 0; i < j; ++i) y[i] -= columns_[j][i] * y[j];
    }
    return y;
  }

  std::vector<Rotation> rotations_;
  std::vector<std::vector<double>> columns_;
  std::vector<double> rightSide_;
};

}  // namespace ocpc
