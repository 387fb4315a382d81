// The nearest point of a polyline, by a tree of chords: each run of segments lies within a known distance of its chord.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "fem/sample_locator.hpp"

namespace ocpc::samples {

/// The point (1 − along) a + along b of a segment.
struct Foot {
  double distance = std::numeric_limits<double>::infinity();
  double along = 0;
  int segment = 0;
};

inline Foot footOn(Point a, Point b, Point p) {
  const double dx = b.x - a.x;
  const double dy = b.y - a.y;
  const double squared = dx * dx + dy * dy;
  const double along = squared > 0 ? std::clamp(((p.x - a.x) * dx + (p.y - a.y) * dy) / squared, 0.0, 1.0) : 0.0;
  const double offX = p.x - a.x - along * dx;
  const double offY = p.y - a.y - along * dy;
  return {std::sqrt(offX * offX + offY * offY), along, 0};
}

class Rim {
 public:
  Rim() = default;

  /// Segment i runs from points[i] to points[i + 1]. There must be one at least.
  explicit Rim(std::vector<Point> points) : points_(std::move(points)), bulge_(points_.size(), 0.0) {
    std::vector<Run> pending{whole()};
    while (!pending.empty()) {
      const Run run = pending.back();
      pending.pop_back();
      if (run.last - run.first < 2) continue;
      double& bulge = bulge_[run.middle()];
      for (int i = run.first + 1; i < run.last; ++i) {
        bulge = std::max(bulge, footOn(points_[run.first], points_[run.last], points_[i]).distance);
      }
      pending.push_back({run.first, run.middle(), 0});
      pending.push_back({run.middle(), run.last, 0});
    }
  }

  [[nodiscard]] Foot nearest(Point p) const {
    Foot best;
    std::array<Run, kDepth> pending;
    int size = 0;
    pending[size++] = whole();
    while (size > 0) {
      const Run run = pending[--size];
      if (run.bound >= best.distance) continue;
      if (run.last - run.first == 1) {
        best = footOn(points_[run.first], points_[run.last], p);
        best.segment = run.first;
        continue;
      }
      Run closer = bounded(run.first, run.middle(), p);
      Run farther = bounded(run.middle(), run.last, p);
      if (farther.bound < closer.bound) std::swap(closer, farther);
      pending[size++] = farther;
      pending[size++] = closer;
    }
    return best;
  }

 private:
  static constexpr int kDepth = 34;

  /// Points first to last. None of its segments is nearer than `bound`.
  struct Run {
    int first, last;
    double bound;
    [[nodiscard]] int middle() const { return first + (last - first) / 2; }
  };

  [[nodiscard]] Run whole() const { return {0, static_cast<int>(points_.size()) - 1, 0}; }

  [[nodiscard]] Run bounded(int first, int last, Point p) const {
    Run run{first, last, footOn(points_[first], points_[last], p).distance};
    if (last - first > 1) run.bound -= bulge_[run.middle()];
    return run;
  }

  std::vector<Point> points_;
  /// Each run of two or more segments has a middle point of its own, under which its bulge is kept.
  std::vector<double> bulge_;
};

}  // namespace ocpc::samples
