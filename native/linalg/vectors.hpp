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

/// These three run over the entries of their span, or of the first vector that they read.
double dot(std::span<const double> a, const double* b);
double weightedDot(std::span<const double> weights, const double* a, const double* b);
/// y += factor · x
void addScaled(double* y, double factor, std::span<const double> x);

inline double dot(const Vector& a, const Vector& b) { return dot(a, b.data()); }
inline void addScaled(Vector& y, double factor, const Vector& x) { addScaled(y.data(), factor, x); }
void rescale(Vector& x, double factor);
/// The products of `a` with several others, and y = own · y + Σ factors · others, each in one pass over the memory.
std::vector<double> weightedDots(std::span<const double> weights, const double* a,
                                 std::span<const double* const> others);
void combine(Vector& y, double own, std::span<const double> factors, std::span<const double* const> others);

inline void copyEntries(const double* from, Index count, double* to) {
  parallelChunks(count, [=](Index begin, Index end) { std::copy(from + begin, from + end, to + begin); });
}

/// Moves the entries of a range forwards by `stride`, and leaves the last ones as they are.
inline void shiftLeft(Vector& x, Range range, Index stride) {
  if (stride > 0) std::shift_left(x.begin() + range.begin, x.begin() + range.end, stride);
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
