// How far rounding can have moved a value of the plan, by a running error analysis.
#pragma once

#include "fem/evaluator.hpp"

namespace ocpc {

struct Rounded {
  double value = 0, error = 0;
};

/// Far slower than an Evaluator, so it is for the few nodes that are in doubt.
class RoundingAnalysis {
 public:
  RoundingAnalysis(const Environment& environment, int value);

  /// An argument that only rounding has put outside a function's domain, as in √−1e-17, is moved to its edge.
  Rounded at(Index node);

 private:
  [[nodiscard]] Rounded leaf(int value, Index node) const;
  [[nodiscard]] Rounded operation(const Instruction& instruction, Index node) const;
  [[nodiscard]] Rounded sampled(int table, double time, Index node) const;

  const Environment& environment_;
  /// The instructions that the value needs, in order.
  std::vector<int> needed_;
  std::vector<Rounded> results_;
  /// The error of a node's coordinate along each axis.
  std::array<double, 3> placeError_{};
};

}  // namespace ocpc
