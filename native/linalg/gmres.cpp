#include "linalg/gmres.hpp"

#include <cmath>
#include <numeric>

#include "linalg/least_squares.hpp"
#include "support/simd.hpp"

namespace ocpc {
namespace {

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

KrylovResult Gmres::solve(const Operator& apply, double error, int maxIterations) {
  Pairs& x = basis_.front();
  const double first = std::sqrt(subtractAndProject(x, 0, x, x));
  if (first == 0) return {0, 0, 0, true};
  if (!std::isfinite(first)) return {0, HUGE_VAL, HUGE_VAL, false, HUGE_VAL};
  scale(x, 1 / first);

  LeastSquares leastSquares;
  leastSquares.setRightSide({first});
  KrylovResult result;
  constexpr double kSafeRate = 0.5;
  double remaining = 1, norm = 1, rate = 0, slowest = 0;
  while (result.iterations < std::min(largestBasis_, maxIterations)) {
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
  basis_.resize(1);
  return result;
}

}  // namespace ocpc
