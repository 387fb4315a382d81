// Measured data that are linear in time between their instants, and constant beyond them.
#pragma once

#include <algorithm>
#include <span>

#include "fem/batch.hpp"
#include "fem/sample_table.hpp"

namespace ocpc {

class SampleHistory {
 public:
  SampleHistory() = default;

  /// `data` must outlive it. Without times, they are one instant.
  explicit SampleHistory(const SampleData& data) : times_(data.times) {
    if (data.instants.empty()) instants_.push_back(makeSampleTable(data));
    for (const SampleData& instant : data.instants) instants_.push_back(makeSampleTable(instant));
  }

  /// As SampleTable::evaluate, for a batch of points at most.
  bool evaluate(double time, const std::array<const double*, 3>& coordinates, int count, double* values) const {
    const auto after = std::ranges::upper_bound(times_, time) - times_.begin();
    const auto before = std::max<std::ptrdiff_t>(after - 1, 0);
    const bool outside = instants_[before]->evaluate(coordinates, count, values);
    if (after == 0 || after == std::ssize(times_) || time == times_[before]) return outside;

    const double share = (time - times_[before]) / (times_[after] - times_[before]);
    std::array<double, kBatchPoints> later{};
    const bool laterOutside = instants_[after]->evaluate(coordinates, count, later.data());
    for (int p = 0; p < count; ++p) values[p] += share * (later[p] - values[p]);
    return outside || laterOutside;
  }

 private:
  std::span<const double> times_;
  std::vector<std::unique_ptr<SampleTable>> instants_;
};

}  // namespace ocpc
