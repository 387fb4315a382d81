#include "linalg/vectors.hpp"

#include "linalg/dense_kernels.hpp"

namespace ocpc {
namespace {

/// So many entries of a vector stay in the first cache while others stream past.
constexpr Index kCached = 1024;
/// A core reads several streams at once about twice as fast as one.
constexpr std::size_t kStreams = 4;

/// totals[k] += a · others[k] over [from, from + count), for kStreams others. `a` starts at `from`.
void addDots(const double* a, const double* const* others, Index from, Index count, double* totals) {
  vectorised([=] {
    constexpr Index kLanes = 4;
    std::array<std::array<double, kLanes>, kStreams> sums{};
    Index i = 0;
    for (; i + kLanes <= count; i += kLanes) {
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kStreams; ++k) {
#pragma GCC unroll 4
        for (Index lane = 0; lane < kLanes; ++lane) sums[k][lane] += a[i + lane] * others[k][from + i + lane];
      }
    }
    for (std::size_t k = 0; k < kStreams; ++k) {
      for (Index rest = i; rest < count; ++rest) totals[k] += a[rest] * others[k][from + rest];
      totals[k] += (sums[k][0] + sums[k][1]) + (sums[k][2] + sums[k][3]);
    }
  });
}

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
      double* own = parts.data() + begin / kGrain * others.size();
      std::size_t k = 0;
      for (; k + kStreams <= others.size(); k += kStreams) addDots(weighted.data(), &others[k], from, count, own + k);
      for (; k < others.size(); ++k) own[k] += denseDot(weighted.data(), others[k] + from, count);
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
    vectorised([&, out = y.data()] {
      // Past the last, a stream is the last again, times 0.
      for (std::size_t first = 0; first < others.size(); first += kStreams) {
        std::array<const double*, kStreams> x;
        std::array<double, kStreams> f;
        for (std::size_t k = 0; k < kStreams; ++k) {
          x[k] = others[std::min(first + k, others.size() - 1)];
          f[k] = first + k < others.size() ? factors[first + k] : 0;
        }
        const double kept = first == 0 ? own : 1;
        for (Index i = begin; i < end; ++i)
          out[i] = kept * out[i] + ((f[0] * x[0][i] + f[1] * x[1][i]) + (f[2] * x[2][i] + f[3] * x[3][i]));
      }
    });
  };
  others.empty() ? rescale(y, own) : parallelChunks(y.count(), combineBlock);
}

}  // namespace ocpc
