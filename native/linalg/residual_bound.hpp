// What a residual of an elliptic equation says of the error, whatever the preconditioner.
//
// A cycle solves for what the coarse levels can represent, but may be blind to the rest: nodes that are tied together
// far more strongly than to the others, for one. The rest is at most about h²/k times the density of the residual,
// with h the longest edge at a node and k the least diffusion anywhere. That needs no regular shape of the cells.
#pragma once

#include <limits>

#include "linalg/vectors.hpp"

namespace ocpc {

/// volume / h² at each node, as a field times a factor.
struct Conductance {
  Field values;
  double factor = 1;
};

class ResidualBound {
 public:
  ResidualBound(const Conductance& conductance, double leastDiffusion)
      : values_(conductance.values), factor_(conductance.factor * leastDiffusion) {}

  /// The error at node i. What rounding could add to the residual, whose terms are of the size `terms`, does not count.
  [[nodiscard]] double errorAt(Index i, double residual, double terms, double rowSum) const {
    const double rounding = 4 * std::numeric_limits<double>::epsilon() * std::abs(terms);
    return std::max(0.0, std::abs(residual) - rounding) / softest(i, rowSum);
  }

 private:
  /// The roughest error on a regular mesh leaves a residual of about this many times k · volume / h².
  static constexpr double kRoughest = 16;

  [[nodiscard]] double softest(Index i, double rowSum) const {
    return kRoughest * factor_ * values_[i] + std::max(rowSum, 0.0);
  }

  Field values_;
  double factor_;
};

}  // namespace ocpc
