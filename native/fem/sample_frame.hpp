// Samples on one line or plane. A point takes the value at its foot there.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>

#include "fem/sample_table.hpp"

namespace ocpc::samples {

class FramedTable final : public SampleTable {
 public:
  /// `inner` works in the frame's own coordinates.
  FramedTable(const SampleData& data, std::unique_ptr<SampleTable> inner) : data_(data), inner_(std::move(inner)) {}

  bool evaluate(const std::array<const double*, 3>& coordinates, int count, double* values) const override {
    const std::size_t width = data_.origin.size();
    std::array<std::array<double, kRun>, 2> along{};
    bool outside = false;
    for (int first = 0; first < count; first += kRun) {
      const int run = std::min(kRun, count - first);
      for (int i = 0; i < run; ++i) {
        std::array<double, 3> rest{};
        for (std::size_t d = 0; d < width; ++d) rest[d] = coordinates[d][first + i] - data_.origin[d];
        for (std::size_t k = 0; k * width < data_.directions.size(); ++k) {
          const double* direction = &data_.directions[k * width];
          along[k][i] = 0;
          for (std::size_t d = 0; d < width; ++d) along[k][i] += rest[d] * direction[d];
          for (std::size_t d = 0; d < width; ++d) rest[d] -= along[k][i] * direction[d];
        }
        outside = outside || std::hypot(rest[0], rest[1], rest[2]) > data_.thickness;
      }
      outside = inner_->evaluate({along[0].data(), along[1].data(), nullptr}, run, values + first) || outside;
    }
    return outside;
  }

 private:
  static constexpr int kRun = 256;

  const SampleData& data_;
  std::unique_ptr<SampleTable> inner_;
};

}  // namespace ocpc::samples
