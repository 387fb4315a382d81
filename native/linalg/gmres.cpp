#include "linalg/gmres.hpp"

#include <cmath>
#include <numeric>

#include "support/simd.hpp"

namespace ocpc {
namespace {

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

float* lanes(Pairs& pairs, Index from) { return reinterpret_cast<float*>(pairs.data() + from); }
const float* lanes(const Pairs& pairs, Index from) { return reinterpret_cast<const float*>(pairs.data() + from); }

void scale(Pairs& x, double factor) {
  vectorFor(x.count(), [x = x.data(), factor = static_cast<float>(factor)](Index i) { x[i] *= factor; });
}

/// Small systems may need many vectors and can afford them; large ones keep to 240 bytes an unknown.
int basisLimit(Index size) { return std::clamp((1 << 24) / std::max(size, 1), 30, 150); }

}  // namespace

Gmres::Gmres(Index size) : largestBasis_(basisLimit(size)), weights_(size) {
  basis_.reserve(largestBasis_ + 1);
  basis_.emplace_back(size);
}

/// w −= factor · v, and then ⟨w, onto⟩, in one pass.
double Gmres::subtractAndProject(Pairs& w, double factor, const Pairs& v, const Pairs& onto) const {
  const auto sums = mapChunks(w.count(), [&](Index begin, Index end) {
    return vectorised([&] {
      constexpr Index kWidth = 16;
      const Index count = 2 * (end - begin);
      float* target = lanes(w, begin);
      const float *source = lanes(v, begin), *other = lanes(onto, begin), *weight = lanes(weights_, begin);
      if (const auto step = static_cast<float>(factor); step != 0) {
        for (Index k = 0; k < count; ++k) target[k] -= step * source[k];
      }
      std::array<float, kWidth> partial{};
      Index k = 0;
      for (; k + kWidth <= count; k += kWidth) {
        for (Index lane = 0; lane < kWidth; ++lane)
          partial[lane] += weight[k + lane] * target[k + lane] * other[k + lane];
      }
      for (; k < count; ++k) partial[0] += weight[k] * target[k] * other[k];
      return std::accumulate(partial.begin(), partial.end(), 0.0);
    });
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

KrylovResult Gmres::solve(const Operator& apply, double error) {
  Pairs& x = basis_.front();
  const double first = std::sqrt(subtractAndProject(x, 0, x, x));
  if (first == 0) return {0, 0, 0, true};
  if (!std::isfinite(first)) return {0, HUGE_VAL, HUGE_VAL, false, HUGE_VAL};
  scale(x, 1 / first);

  LeastSquares leastSquares(first);
  KrylovResult result;
  constexpr double kSafeRate = 0.5;
  double remaining = 1, norm = 1, rate = 0, slowest = 0;
  while (result.iterations < largestBasis_) {
    const int k = result.iterations++;
    if (static_cast<int>(basis_.size()) == k + 1) basis_.emplace_back(x.size());
    Pairs& w = basis_[k + 1];
    apply(basis_[k], w);
    // Modified Gram–Schmidt, whose last projection is that of w on itself.
    std::vector<double> column(k + 2);
    column[0] = subtractAndProject(w, 0, x, x);
    for (int j = 0; j <= k; ++j) column[j + 1] = subtractAndProject(w, column[j], basis_[j], basis_[j + 1]);
    norm = column[k + 1] = std::sqrt(column[k + 1]);

    double defect = 0;
    for (int j = 0; j <= k + 1; ++j) defect = std::hypot(defect, column[j] - (j == k ? 1 : 0));
    rate = std::max(rate, defect);
    const double before = std::exchange(remaining, leastSquares.append(std::move(column)) / first);
    slowest = std::max(slowest, remaining / before);
    const double bonus = rate < kSafeRate ? 1.5 * rate : 1;
    result.reduction = remaining * bonus;
    result.error = std::max(leastSquares.relativeError() * bonus, result.reduction);
    if (!(result.error > error) || !(result.reduction > kBestReduction)) break;
    scale(w, 1 / std::exchange(norm, 1));
  }
  result.defect = rate;
  result.brisk = slowest < 0.6 && rate < 1;

  std::vector<double> y = leastSquares.solution();
  if (rate < kSafeRate && norm > 0) {
    // The preconditioned residual is known without further work, and adding it is one more plain iteration.
    const std::vector<double> residual = leastSquares.residual();
    for (std::size_t j = 0; j < y.size(); ++j) y[j] += residual[j];
    y.push_back(residual.back() / norm);
  }
  parallelChunks(x.count(), [&](Index begin, Index end) {
    vectorised([&] {
      float* target = lanes(x, begin);
      for (std::size_t j = 0; j < y.size(); ++j) {
        const float* source = lanes(basis_[j], begin);
        const float kept = j == 0 ? 0 : 1, factor = static_cast<float>(y[j]);
        for (Index k = 0; k < 2 * (end - begin); ++k) target[k] = kept * target[k] + factor * source[k];
      }
    });
  });
  return result;
}

}  // namespace ocpc
