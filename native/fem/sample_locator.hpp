// Point location in a triangulation of a convex set, by the separating chains of Lee and Preparata.
//
// Memory is O(n) and a query is O(log² n) whatever the triangles look like. Bins, box trees and walks all take O(n) a
// query on the long thin triangles of clustered samples, or of samples along lines and circles.
#pragma once

#include <algorithm>
#include <bit>
#include <compare>
#include <cstdint>
#include <numeric>
#include <vector>

#include "support/error.hpp"
#include "support/parallel.hpp"

namespace ocpc::samples {

/// Ordered by x and then y, which tilts vertical edges a little so that each has an upper and a lower side.
struct Point {
  double x = 0;
  double y = 0;
  auto operator<=>(const Point&) const = default;
};

/// Twice the signed area of the triangle a, b, c.
inline double turn(Point a, Point b, Point c) { return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x); }

/// Anticlockwise triangles. Half-edge h runs from corners[h] to corners[next(h)], and twins[h] is −1 on the hull.
struct Triangulation {
  std::vector<Point> points;
  std::vector<int> corners;
  std::vector<int> twins;

  static int next(int h) { return h % 3 == 2 ? h - 2 : h + 1; }
  [[nodiscard]] int triangleCount() const { return static_cast<int>(corners.size() / 3); }
  [[nodiscard]] Point from(int h) const { return points[corners[h]]; }
  [[nodiscard]] Point to(int h) const { return from(next(h)); }
};

class ChainLocator {
 public:
  /// `mesh` must outlive the locator.
  explicit ChainLocator(const Triangulation& mesh) : points_(mesh.points) {
    const int count = mesh.triangleCount();
    const std::vector<int> level = stackTriangles(mesh);
    for (int h = 0; h < 3 * count; ++h) {
      const int a = mesh.corners[h];
      const int b = mesh.corners[Triangulation::next(h)];
      const int twin = mesh.twins[h];
      if (points_[a] < points_[b]) {
        edges_.push_back({a, b, twin < 0 ? 0 : level[twin / 3], level[h / 3]});
      } else if (twin < 0) {
        edges_.push_back({b, a, level[h / 3], count + 1});
      }
    }
    throwIfCancelled();
    std::sort(edges_.begin(), edges_.end(), [&](const Edge& e, const Edge& f) {
      const int first = chainBetween(e.below, e.above);
      const int second = chainBetween(f.below, f.above);
      return first != second ? first < second : points_[e.left] < points_[f.left];
    });
    chainStart_.assign(count + 3, 0);
    for (const Edge& edge : edges_) ++chainStart_[chainBetween(edge.below, edge.above) + 1];
    std::partial_sum(chainStart_.begin(), chainStart_.end(), chainStart_.begin());
  }

  /// The triangle that holds p, or −1. A point on the hull may give either.
  [[nodiscard]] int locate(Point p) const {
    int low = 0;
    int high = static_cast<int>(triangleAt_.size()) - 1;
    while (low < high) {
      const int chain = chainBetween(low, high);
      const auto end = edges_.begin() + chainStart_[chain + 1];
      const auto edge = std::partition_point(edges_.begin() + chainStart_[chain], end,
                                             [&](const Edge& e) { return points_[e.right] <= p; });
      if (edge == end || p < points_[edge->left]) return -1;
      if (turn(points_[edge->left], points_[edge->right], p) >= 0) {
        low = edge->above;
      } else {
        high = edge->below;
      }
    }
    return triangleAt_[low];
  }

 private:
  /// `below` and `above` are levels. Level 0 and the last level are the outside.
  struct Edge {
    int left, right, below, above;
  };

  /// Chain k parts the levels under k from the rest. Of the chains between two levels, a bisection meets this first.
  static int chainBetween(int low, int high) {
    return high & -static_cast<int>(std::bit_floor(static_cast<std::uint32_t>(low ^ high)));
  }

  /// Gives each triangle a level from 1, greater than that of any triangle under it.
  std::vector<int> stackTriangles(const Triangulation& mesh) {
    const int count = mesh.triangleCount();
    std::vector<int> waitingFor(count, 0);
    for (int h = 0; h < 3 * count; ++h) {
      if (mesh.twins[h] >= 0 && mesh.from(h) < mesh.to(h)) ++waitingFor[h / 3];
    }
    triangleAt_ = {-1};
    for (int t = 0; t < count; ++t) {
      if (waitingFor[t] == 0) triangleAt_.push_back(t);
    }
    std::vector<int> level(count, 0);
    for (int k = 1; k < static_cast<int>(triangleAt_.size()); ++k) {
      const int t = triangleAt_[k];
      level[t] = k;
      for (int h = 3 * t; h < 3 * t + 3; ++h) {
        const int twin = mesh.twins[h];
        if (twin >= 0 && mesh.to(h) < mesh.from(h) && --waitingFor[twin / 3] == 0) triangleAt_.push_back(twin / 3);
      }
    }
    if (static_cast<int>(triangleAt_.size()) != count + 1) throw Fault("invalid-plan", "sample triangles overlap");
    triangleAt_.push_back(-1);
    return level;
  }

  const std::vector<Point>& points_;
  std::vector<int> triangleAt_;
  std::vector<Edge> edges_;
  std::vector<int> chainStart_;
};

}  // namespace ocpc::samples
