// Linear interpolation of measured data.
#pragma once

#include <array>
#include <memory>

#include "plan/plan.hpp"

namespace ocpc {

namespace samples {
/// Files round their coordinates, so a point this near the data, relative to its extent, does not count as outside.
constexpr double kSlack = 1e-6;
}  // namespace samples

/// Safe to evaluate from several threads at once. The value at a point does not depend on the other points asked for.
class SampleTable {
 public:
  virtual ~SampleTable() = default;

  /// Writes the values at `count` points, given as one array an axis. Returns whether any lay outside the data.
  virtual bool evaluate(const std::array<const double*, 3>& coordinates, int count, double* values) const = 0;
};

/// `data` must outlive the table.
std::unique_ptr<SampleTable> makeSampleTable(const SampleData& data);

}  // namespace ocpc
