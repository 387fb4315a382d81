// A balanced tree of boxes in space, for finding what is near a point.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "fem/sample_geometry.hpp"
#include "support/parallel.hpp"

namespace ocpc::samples {

struct Box {
  static constexpr double kFar = std::numeric_limits<double>::infinity();
  Vec low{kFar, kFar, kFar};
  Vec high{-kFar, -kFar, -kFar};

  void include(const Vec& p) {
    for (int d = 0; d < 3; ++d) {
      low[d] = std::min(low[d], p[d]);
      high[d] = std::max(high[d], p[d]);
    }
  }

  [[nodiscard]] double squaredDistance(const Vec& p) const {
    Vec gap;
    for (int d = 0; d < 3; ++d) gap[d] = std::max({low[d] - p[d], p[d] - high[d], 0.0});
    return dot(gap, gap);
  }
};

class BoxTree {
 public:
  struct Item {
    Box box;
    int label = 0;
  };

  BoxTree() = default;

  /// There must be one item at least.
  explicit BoxTree(std::vector<Item> items) : items_(std::move(items)), boxes_(items_.size()) {
    for (std::vector<Run> pending{whole()}; !pending.empty();) {
      const Run run = pending.back();
      pending.pop_back();
      if (run.isLeaf()) continue;
      if (run.end - run.first > 4096) throwIfCancelled();
      Box centres;
      for (int i = run.first; i < run.end; ++i) {
        boxes_[run.middle()].include(items_[i].box.low);
        boxes_[run.middle()].include(items_[i].box.high);
        centres.include(plusTimes(items_[i].box.low, 1, items_[i].box.high));
      }
      const Vec size = minus(centres.high, centres.low);
      const std::size_t d = std::ranges::max_element(size) - size.begin();
      std::nth_element(
          items_.begin() + run.first, items_.begin() + run.middle(), items_.begin() + run.end,
          [d](const Item& a, const Item& b) { return a.box.low[d] + a.box.high[d] < b.box.low[d] + b.box.high[d]; });
      pending.push_back({run.first, run.middle(), 0});
      pending.push_back({run.middle(), run.end, 0});
    }
  }

  /// The label of an item near p, though not always the nearest.
  [[nodiscard]] int near(const Vec& p) const {
    Run run = whole();
    while (!run.isLeaf()) run = halves(run, p).first;
    return items_[run.first].label;
  }

  /// Offers labels to `visit`, which returns the least squared distance so far, until no other box can be nearer.
  template <typename Visit>
  void search(const Vec& p, Visit visit) const {
    double best = Box::kFar;
    std::array<Run, kDepth> pending;
    int size = 0;
    pending[size++] = whole();
    while (size > 0) {
      const Run run = pending[--size];
      if (!(run.bound < best)) continue;
      if (run.isLeaf()) {
        best = visit(items_[run.first].label);
        continue;
      }
      const auto [closer, farther] = halves(run, p);
      pending[size++] = farther;
      pending[size++] = closer;
    }
  }

 private:
  static constexpr int kDepth = 34;

  /// Items from `first` up to `end`. None has a squared distance under `bound`.
  struct Run {
    int first, end;
    double bound;
    [[nodiscard]] int middle() const { return first + (end - first) / 2; }
    [[nodiscard]] bool isLeaf() const { return end - first < 2; }
  };

  [[nodiscard]] Run whole() const { return {0, static_cast<int>(items_.size()), 0}; }

  /// The nearer half comes first.
  [[nodiscard]] std::pair<Run, Run> halves(Run run, const Vec& p) const {
    const auto bounded = [&](Run half) {
      half.bound = (half.isLeaf() ? items_[half.first].box : boxes_[half.middle()]).squaredDistance(p);
      return half;
    };
    const Run lower = bounded({run.first, run.middle(), 0});
    const Run upper = bounded({run.middle(), run.end, 0});
    return upper.bound < lower.bound ? std::pair{upper, lower} : std::pair{lower, upper};
  }

  std::vector<Item> items_;
  /// Each run of two or more items has a middle of its own, under which its box is kept.
  std::vector<Box> boxes_;
};

}  // namespace ocpc::samples
