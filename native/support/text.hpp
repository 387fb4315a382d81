// Numbers and points in messages.
#pragma once

#include <array>
#include <cmath>
#include <cstdio>
#include <string>

namespace ocpc {

inline std::string numberText(double value, int digits = 6) {
  if (std::isnan(value)) return "NaN";
  std::array<char, 32> text{};
  const int length = std::snprintf(text.data(), text.size(), "%.*g", digits, value);
  return {text.data(), static_cast<std::size_t>(length)};
}

/// Every digit that is not noise: with fewer, a point in map coordinates would leave its domain.
inline std::string pointText(const double* point, int dimension) {
  std::string text = "(";
  for (int axis = 0; axis < dimension; ++axis) text += (axis > 0 ? ", " : "") + numberText(point[axis], 15);
  return text + ")";
}

}  // namespace ocpc
