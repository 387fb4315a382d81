#include "linalg/vectors.hpp"

#include "linalg/dense_kernels.hpp"

namespace ocpc {
namespace {

/// So many entries of a vector stay in the first cache while others stream past.
constexpr Index kCached = 1024;

}  // namespace

double dot(std::span<const double> a, const double* b) {
  return sumOverChunks<1>(static_cast<Index>(a.size()), [=](Index begin, Index end) {
    return std::array{denseDot(a.data() + begin, b + begin, end - begin)};
  })[0];
}

double weightedDot(std::span<const double> weights, const double* a, const double* b) {
  return weightedDots(weights, a, {&b, 1})[0];
}

std::vector<double> weightedDots(std::span<const double> weights, const double* a,
                                 std::span<const double* const> others) {
  const auto size = static_cast<Index>(weights.size());
  std::vector<double> parts(chunkCount(size, kGrain) * others.size()), totals(others.size());
  parallelChunks(size, [&](Index begin, Index end) {
    std::array<double, kCached> weighted;
    for (Index from = begin; from < end; from += kCached) {
      const Index count = std::min(kCached, end - from);
      vectorised([&] {
        for (Index i = 0; i < count; ++i) weighted[i] = weights[from + i] * a[from + i];
      });
      for (std::size_t k = 0; k < others.size(); ++k)
        parts[begin / kGrain * others.size() + k] += denseDot(weighted.data(), others[k] + from, count);
    }
  });
  for (std::size_t k = 0; k < parts.size(); ++k) totals[k % others.size()] += parts[k];
  sumOverRanks(totals);
  return totals;
}

void addScaled(double* y, double factor, std::span<const double> x) {
  vectorFor(static_cast<Index>(x.size()), [=](Index i) { y[i] += factor * x[i]; });
}

void rescale(Vector& x, double factor) {
  vectorFor(x.count(), [x = x.data(), factor](Index i) { x[i] *= factor; });
}

void combine(Vector& y, double own, std::span<const double> factors, std::span<const double* const> others) {
  const auto combineBlock = [&](Index begin, Index end) {
    vectorised([&, own, out = y.data()] {
      for (Index i = begin; i < end; ++i) out[i] *= own;
      for (std::size_t k = 0; k < others.size(); ++k) {
        const double factor = factors[k], *other = others[k];
        for (Index i = begin; i < end; ++i) out[i] += factor * other[i];
      }
    });
  };
  parallelChunks(y.count(), combineBlock, kCached);
}

}  // namespace ocpc
