// A point near the central path of the interior point method. The steps of the slacks and their multipliers depend on
// these alone, so they can start a like problem: the next subproblem, or the same on a finer mesh.
#pragma once

#include "support/array.hpp"

namespace ocpc {

struct Centre {
  /// A slack, which is 0 if there is none, and its multiplier over its share.
  struct Pair {
    double slack = 0, density = 0;
  };
  /// The first three have a pair for each control unknown, or two for the parts of a sparse one. Any may be empty.
  enum Kind : std::uint8_t { kLower, kUpper, kSparsity, kRows, kKinds };

  std::array<Array<Pair>, kKinds> pairs{};
  /// The mean of slack × density, and the distance from the solution, relative to the controls.
  double mu = 0, error = 1;
};

}  // namespace ocpc
