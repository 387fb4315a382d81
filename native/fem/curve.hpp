// A material curve. Beyond its knots it keeps its last value.
#pragma once

#include <algorithm>
#include <cmath>

#include "plan/plan.hpp"

namespace ocpc {

/// Hermite's cubic v₀ + s₀d + b d² + c d³, with d the distance from the knot before; or its first or second derivative.
inline double curveAt(const CurveData& curve, int order, double x) {
  const std::vector<double>& knots = curve.knots;
  if (std::isnan(x)) return x;
  if (x < knots.front() || x > knots.back())
    return order > 0 ? 0 : (x < knots.front() ? curve.values.front() : curve.values.back());
  const auto k = std::upper_bound(knots.begin() + 1, knots.end() - 1, x) - knots.begin() - 1;
  const double width = knots[k + 1] - knots[k], d = x - knots[k],
               secant = (curve.values[k + 1] - curve.values[k]) / width;
  const double first = curve.slopes[k], last = curve.slopes[k + 1];
  const double b = (3 * secant - 2 * first - last) / width, c = (first + last - 2 * secant) / (width * width);
  if (order == 0) return curve.values[k] + d * (first + d * (b + d * c));
  return order == 1 ? first + d * (2 * b + 3 * c * d) : 2 * b + 6 * c * d;
}

}  // namespace ocpc
