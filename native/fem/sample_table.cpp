#include "fem/sample_table.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "fem/sample_frame.hpp"
#include "fem/sample_locator.hpp"
#include "fem/sample_rim.hpp"
#include "fem/sample_solid.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

namespace ocpc {
namespace {

using samples::kSlack;
using samples::Point;
using samples::Triangulation;
using samples::turn;

class GridTable final : public SampleTable {
 public:
  explicit GridTable(const SampleData& data) : data_(data) {}

  bool evaluate(const std::array<const double*, 3>& coordinates, int count, double* values) const override {
    const std::size_t dimension = data_.axes.size();
    bool outside = false;
    for (int i = 0; i < count; ++i) {
      std::array<double, 3> along{};
      std::array<std::size_t, 3> step{};
      std::size_t first = 0;
      std::size_t stride = 1;
      for (std::size_t d = 0; d < dimension; ++d) {
        const std::vector<double>& axis = data_.axes[d];
        const double x = coordinates[d][i];
        const double slack = kSlack * (axis.back() - axis.front());
        outside = outside || x < axis.front() - slack || x > axis.back() + slack;
        if (axis.size() > 1) {
          const auto upper = std::upper_bound(axis.begin() + 1, axis.end() - 1, x);
          along[d] = std::clamp((x - upper[-1]) / (upper[0] - upper[-1]), 0.0, 1.0);
          first += stride * static_cast<std::size_t>(upper - axis.begin() - 1);
          step[d] = stride;
        }
        stride *= axis.size();
      }
      const auto line = [&](std::size_t at) { return mix(data_.values[at], data_.values[at + step[0]], along[0]); };
      const auto plane = [&](std::size_t at) { return mix(line(at), line(at + step[1]), along[1]); };
      values[i] = dimension == 3 ? mix(plane(first), plane(first + step[2]), along[2]) : plane(first);
    }
    return outside;
  }

 private:
  static double mix(double a, double b, double t) { return (1 - t) * a + t * b; }

  const SampleData& data_;
};

/// Turns all triangles anticlockwise. One too thin to tell is taken to turn as the others do.
void orient(Triangulation& mesh) {
  const int corners = 3 * mesh.triangleCount();
  const auto area = [&](int h) { return turn(mesh.from(h), mesh.from(h + 1), mesh.from(h + 2)); };
  const auto span = [&](int h) {
    return std::abs(mesh.to(h).x - mesh.from(h).x) + std::abs(mesh.to(h).y - mesh.from(h).y);
  };
  double total = 0;
  for (int h = 0; h < corners; h += 3) total += area(h);
  for (int h = 0; h < corners; h += 3) {
    const bool certain = std::abs(area(h)) > 1e-12 * span(h) * span(h + 2);
    if ((certain ? area(h) : total) < 0) std::swap(mesh.corners[h + 1], mesh.corners[h + 2]);
  }
}

void pairHalfEdges(Triangulation& mesh) {
  const int corners = 3 * mesh.triangleCount();
  std::vector<std::pair<std::uint64_t, int>> keyed(corners);
  for (int h = 0; h < corners; ++h) {
    const auto [low, high] = std::minmax(mesh.corners[h], mesh.corners[Triangulation::next(h)]);
    keyed[h] = {static_cast<std::uint64_t>(low) << 32U | static_cast<std::uint32_t>(high), h};
  }
  std::sort(keyed.begin(), keyed.end());
  mesh.twins.assign(corners, -1);
  for (int i = 1; i < corners; ++i) {
    if (keyed[i].first != keyed[i - 1].first) continue;
    const int h = keyed[i].second;
    const int twin = keyed[i - 1].second;
    if (mesh.twins[twin] >= 0 || mesh.corners[h] == mesh.corners[twin]) {
      throw Fault("invalid-plan", "sample triangles overlap");
    }
    mesh.twins[h] = twin;
    mesh.twins[twin] = h;
  }
}

Triangulation triangulationOf(const SampleData& data) {
  Triangulation mesh;
  for (std::size_t i = 0; i + 1 < data.points.size(); i += 2) {
    mesh.points.push_back({data.points[i], data.points[i + 1]});
  }
  mesh.corners.assign(data.triangles.begin(), data.triangles.end());
  orient(mesh);
  pairHalfEdges(mesh);
  throwIfCancelled();
  return mesh;
}

class ScatteredTable final : public SampleTable {
 public:
  explicit ScatteredTable(const SampleData& data)
      : values_(data.values), mesh_(triangulationOf(data)), locator_(mesh_) {
    traceRim();
  }

  bool evaluate(const std::array<const double*, 3>& coordinates, int count, double* values) const override {
    bool outside = false;
    int triangle = -1;
    for (int i = 0; i < count; ++i) {
      const Point p{coordinates[0][i], coordinates[1][i]};
      if (triangle < 0 || !holdsWell(triangle, p)) triangle = locator_.locate(p);
      if (triangle >= 0 && peeled_[triangle] == 0) {
        values[i] = interpolate(triangle, p);
        continue;
      }
      const samples::Foot foot = rim_.nearest(p);
      values[i] = (1 - foot.along) * rimValues_[foot.segment] + foot.along * rimValues_[foot.segment + 1];
      outside = outside || foot.distance > slack_;
    }
    return outside;
  }

 private:
  /// Barycentric coordinates, times twice the area.
  [[nodiscard]] std::array<double, 3> weights(int triangle, Point p) const {
    const Point a = mesh_.from(3 * triangle);
    const Point b = mesh_.from(3 * triangle + 1);
    const Point c = mesh_.from(3 * triangle + 2);
    return {turn(b, c, p), turn(c, a, p), turn(a, b, p)};
  }

  /// Whether p is so far inside that a search, rounding and all, would end in this triangle too.
  [[nodiscard]] bool holdsWell(int triangle, Point p) const {
    for (int h = 3 * triangle; h < 3 * triangle + 3; ++h) {
      const Point a = mesh_.from(h);
      const Point b = mesh_.to(h);
      if (!(turn(a, b, p) > 1e-6 * slack_ * (std::abs(b.x - a.x) + std::abs(b.y - a.y)))) return false;
    }
    return true;
  }

  [[nodiscard]] double interpolate(int triangle, Point p) const {
    const std::array<double, 3> weight = weights(triangle, p);
    double sum = 0;
    double total = 0;
    for (int k = 0; k < 3; ++k) {
      const double share = std::max(weight[k], std::numeric_limits<double>::min());
      sum += share * values_[mesh_.corners[3 * triangle + k]];
      total += share;
    }
    return sum / total;
  }

  /// Samples along a slanted edge are never quite in line, so their hull skips some and slivers cover them.
  [[nodiscard]] bool isSliverBehind(int h) const {
    const Point a = mesh_.from(h);
    const Point b = mesh_.to(h);
    const samples::Foot foot = samples::footOn(a, b, mesh_.to(Triangulation::next(h)));
    return foot.distance < kSlack * std::hypot(b.x - a.x, b.y - a.y) && foot.along > 0 && foot.along < 1;
  }

  /// Follows the hull once round, peeling slivers off so that the rim passes through every sample on it.
  void traceRim() {
    const auto start = static_cast<int>(std::find(mesh_.twins.begin(), mesh_.twins.end(), -1) - mesh_.twins.begin());
    if (start == 3 * mesh_.triangleCount()) throw Fault("invalid-plan", "the samples have no triangles");
    peeled_.assign(mesh_.triangleCount(), 0);
    std::vector<Point> points{mesh_.from(start)};
    rimValues_ = {values_[mesh_.corners[start]]};
    int hull = start;
    do {
      for (std::vector<int> pending{hull}; !pending.empty();) {
        const int h = pending.back();
        pending.pop_back();
        const int second = Triangulation::next(h);
        const int third = Triangulation::next(second);
        if (peeled_[h / 3] == 0 && mesh_.twins[second] >= 0 && mesh_.twins[third] >= 0 && isSliverBehind(h)) {
          peeled_[h / 3] = 1;
          pending.push_back(mesh_.twins[second]);
          pending.push_back(mesh_.twins[third]);
        } else {
          points.push_back(mesh_.to(h));
          rimValues_.push_back(values_[mesh_.corners[second]]);
          slack_ = std::max(slack_, kSlack * std::hypot(points.back().x - points[0].x, points.back().y - points[0].y));
        }
      }
      hull = Triangulation::next(hull);
      while (mesh_.twins[hull] >= 0) hull = Triangulation::next(mesh_.twins[hull]);
    } while (hull != start);
    rim_ = samples::Rim(std::move(points));
  }

  const std::vector<double>& values_;
  Triangulation mesh_;
  samples::ChainLocator locator_;
  std::vector<std::uint8_t> peeled_;
  samples::Rim rim_;
  std::vector<double> rimValues_;
  double slack_ = 0;
};

}  // namespace

std::unique_ptr<SampleTable> makeSampleTable(const SampleData& data) {
  if (!data.tetrahedra.empty()) return samples::makeSolidTable(data);
  std::unique_ptr<SampleTable> table;
  if (data.axes.empty()) {
    table = std::make_unique<ScatteredTable>(data);
  } else {
    table = std::make_unique<GridTable>(data);
  }
  if (data.origin.empty()) return table;
  return std::make_unique<samples::FramedTable>(data, std::move(table));
}

}  // namespace ocpc
