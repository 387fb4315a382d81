// Points, triangles and tetrahedra in space.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace ocpc::samples {

using Vec = std::array<double, 3>;

inline Vec minus(const Vec& a, const Vec& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
inline Vec plusTimes(const Vec& a, double t, const Vec& b) {
  return {a[0] + t * b[0], a[1] + t * b[1], a[2] + t * b[2]};
}
inline double dot(const Vec& a, const Vec& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline double length(const Vec& a) { return std::sqrt(dot(a, a)); }
inline Vec cross(const Vec& a, const Vec& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// The face opposite each corner of a tetrahedron of positive volume, anticlockwise from outside.
constexpr std::array<std::array<int, 3>, 4> kFaces{{{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}};

/// The sum of two doubles, which has twice the digits of one.
struct Wide {
  double high = 0;
  double low = 0;

  static Wide sum(double a, double b) {
    const double rounded = a + b;
    const double ofB = rounded - a;
    return {rounded, (a - (rounded - ofB)) + (b - ofB)};
  }
  Wide operator+(Wide other) const {
    const Wide leading = sum(high, other.high);
    return sum(leading.high, leading.low + low + other.low);
  }
  Wide operator-(Wide other) const { return *this + Wide{-other.high, -other.low}; }
  Wide operator*(Wide other) const {
    const double rounded = high * other.high;
    return sum(rounded, std::fma(high, other.high, -rounded) + high * other.low + low * other.high);
  }
};

/// A point's barycentric coordinates in a tetrahedron, times six times its volume.
struct Weights {
  std::array<double, 4> of{};
  /// Rounding has changed none by more than this.
  double error = 0;

  [[nodiscard]] double total() const { return of[0] + of[1] + of[2] + of[3]; }
  [[nodiscard]] int least() const { return static_cast<int>(std::ranges::min_element(of) - of.begin()); }
};

template <typename Vector>
auto determinant(const Vector& a, const Vector& b, const Vector& c) {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/// Accurate even in the slivers between four points of a turned grid, which are only as thick as rounding.
inline Weights weightsIn(const std::array<Vec, 4>& corners, const Vec& p) {
  std::array<Vec, 4> arms;
  Vec reach{};
  for (int k = 0; k < 4; ++k) {
    arms[k] = minus(corners[k], p);
    for (int d = 0; d < 3; ++d) reach[d] = std::max(reach[d], std::abs(arms[k][d]));
  }
  Weights weights{.error = 5e-15 * reach[0] * reach[1] * reach[2]};
  for (int k = 0; k < 4; ++k) {
    weights.of[k] = determinant(arms[kFaces[k][0]], arms[kFaces[k][1]], arms[kFaces[k][2]]);
  }
  if (weights.of[weights.least()] < -weights.error || weights.total() > 1e12 * weights.error) return weights;

  std::array<std::array<Wide, 3>, 4> exact;
  for (int k = 0; k < 4; ++k) {
    for (int d = 0; d < 3; ++d) exact[k][d] = Wide::sum(corners[k][d], -p[d]);
  }
  for (int k = 0; k < 4; ++k) {
    weights.of[k] = determinant(exact[kFaces[k][0]], exact[kFaces[k][1]], exact[kFaces[k][2]]).high;
  }
  weights.error *= 1e-15;
  return weights;
}

/// The point of a triangle that is nearest to another, by its barycentric coordinates.
struct TriangleFoot {
  Vec weights{1, 0, 0};
  /// From the foot to the other point.
  Vec offset{};
  double squaredDistance = std::numeric_limits<double>::infinity();
};

inline TriangleFoot footOnTriangle(const std::array<Vec, 3>& corners, const Vec& p) {
  const std::array<Vec, 2> edges{minus(corners[1], corners[0]), minus(corners[2], corners[0])};
  const Vec arm = minus(p, corners[0]);
  TriangleFoot best;
  const auto consider = [&](double s, double t) {
    const Vec offset = plusTimes(plusTimes(arm, -s, edges[0]), -t, edges[1]);
    if (dot(offset, offset) < best.squaredDistance) best = {{1 - s - t, s, t}, offset, dot(offset, offset)};
  };
  const Vec normal = cross(edges[0], edges[1]);
  const double s = dot(cross(arm, edges[1]), normal) / dot(normal, normal);
  const double t = dot(cross(edges[0], arm), normal) / dot(normal, normal);
  if (s >= 0 && t >= 0 && s + t <= 1) {
    consider(s, t);
    // In a needle, rounding may have put the foot anywhere.
    if (dot(normal, normal) > 1e-8 * dot(edges[0], edges[0]) * dot(edges[1], edges[1])) return best;
  }
  const auto along = [](const Vec& from, const Vec& edge) {
    return std::clamp(dot(from, edge) / dot(edge, edge), 0.0, 1.0);
  };
  consider(along(arm, edges[0]), 0);
  consider(0, along(arm, edges[1]));
  const double across = along(minus(p, corners[1]), minus(corners[2], corners[1]));
  consider(1 - across, across);
  return best;
}

}  // namespace ocpc::samples
