// The operations on whole vectors that the general method uses.
#pragma once

#include <cmath>

#include "linalg/sparse.hpp"
#include "support/simd.hpp"

namespace ocpc {

/// The entries [begin, end) of a vector.
struct Range {
  Index begin = 0, end = 0;

  [[nodiscard]] Index size() const { return end - begin; }
};

inline double dot(const Vector& a, const Vector& b) {
  return vectorSums<1>(a.count(), [a = a.data(), b = b.data()](Index i, auto& sum) { sum[0] += a[i] * b[i]; })[0];
}

/// y += factor · x, over the entries of x.
inline void addScaled(Vector& y, double factor, const Vector& x) {
  vectorFor(x.count(), [y = y.data(), x = x.data(), factor](Index i) { y[i] += factor * x[i]; });
}

inline void rescale(Vector& x, double factor) {
  vectorFor(x.count(), [x = x.data(), factor](Index i) { x[i] *= factor; });
}

inline void copyEntries(const double* from, Index count, double* to) {
  parallelChunks(count, [=](Index begin, Index end) { std::copy(from + begin, from + end, to + begin); });
}

/// Σ term(i) over a range.
template <class Term>
double sumOver(Range range, const Term& term) {
  return parallelSum(range.size(), [&](Index k) { return term(range.begin + k); });
}

/// max(0, max term(i)) over a range.
template <class Term>
double maxOver(Range range, const Term& term) {
  return parallelMax(range.size(), [&](Index k) { return term(range.begin + k); });
}

template <class Body>
void forEachIn(Range range, const Body& body) {
  parallelFor(range.size(), [&](Index k) { body(range.begin + k); });
}

/// A number in [−1, 1) that looks random, and depends on `seed` alone.
inline double noise(std::uint64_t seed) {
  seed = (seed + 1) * 0x9E3779B97F4A7C15;
  seed = (seed ^ seed >> 31) * 0xBF58476D1CE4E5B9;
  return static_cast<double>((seed ^ seed >> 29) >> 11) * 0x1p-52 - 1;
}

}  // namespace ocpc
