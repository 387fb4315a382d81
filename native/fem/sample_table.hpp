// Linear interpolation of measured data.
#pragma once

#include <array>
#include <memory>

#include "plan/plan.hpp"

namespace ocpc {

/// Safe to evaluate from several threads at once. The value at a point does not depend on the other points asked for.
class SampleTable {
 public:
  virtual ~SampleTable() = default;

  /// Writes the values at `count` points, given as one array an axis. Returns how many lay outside the data.
  virtual int evaluate(const std::array<const double*, 3>& coordinates, int count, double* values) const = 0;
};

/// `data` must outlive the table.
std::unique_ptr<SampleTable> makeSampleTable(const SampleData& data);

}  // namespace ocpc
