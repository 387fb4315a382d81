#include "fem/points.hpp"

#include <map>

#include "mesh/geometry.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

/// A point this near the boundary, relative to the domain's size, is on it.
constexpr double kOnBoundary = 1e-7;

struct Candidate {
  PointSet::Place place;
  /// How far the point lies outside the cell's furthest face.
  double distance = HUGE_VAL;
  double cellId = HUGE_VAL;

  /// Ties go by the caller's order, which every rank knows.
  [[nodiscard]] bool beats(const Candidate& other) const {
    return std::tie(distance, cellId) < std::tie(other.distance, other.cellId);
  }
};

template <int D>
Candidate candidateIn(const Mesh& mesh, Index cell, const double* point) {
  const Index* nodes = mesh.nodesOf(Entity::Cells, cell).data();
  const CellShape<D> shape(mesh, nodes);
  Point<D> offset;
  for (int axis = 0; axis < D; ++axis) offset[axis] = point[axis] - mesh.point(nodes[0])[axis];
  Candidate candidate{{cell, {}}, -HUGE_VAL, static_cast<double>(mesh.cellId(cell))};
  for (int v = 0; v <= D; ++v) {
    const double share = candidate.place.shares[v] =
        (v == 0 ? 1 : 0) + dot(shape.normals[v], offset) / shape.determinant;
    const double height = std::abs(shape.determinant) / std::sqrt(dot(shape.normals[v], shape.normals[v]));
    candidate.distance = std::max(candidate.distance, -share * height);
  }
  return candidate;
}

void keepBestOfRanks(std::vector<Candidate>& best) {
  std::vector<double> nearness, precedence;
  for (const Candidate& own : best) nearness.push_back(-own.distance);
  maxOverRanks(nearness);
  for (std::size_t k = 0; k < best.size(); ++k)
    precedence.push_back(best[k].distance == -nearness[k] ? -best[k].cellId : -HUGE_VAL);
  maxOverRanks(precedence);
  for (std::size_t k = 0; k < best.size(); ++k) {
    if (best[k].cellId != -precedence[k]) best[k] = {{}, -nearness[k]};
  }
}

}  // namespace

std::vector<PointSet> locatePoints(const Mesh& mesh, std::span<const PointData> sets, double slack) {
  const int dimension = mesh.dimension;
  using Coordinates = std::array<double, 3>;
  const auto coordinatesOf = [&](const double* point) {
    Coordinates at{};
    std::copy_n(point, dimension, at.begin());
    return at;
  };
  // Sorted by the first coordinate, and each once: a sensor may have a row for every time.
  std::vector<Coordinates> points;
  double reach = 0, size = 0;
  for (const PointData& set : sets) {
    for (std::size_t k = 0; k < set.points.size(); k += dimension) points.push_back(coordinatesOf(&set.points[k]));
    reach = std::max(reach, set.reach * slack);
  }
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  for (int axis = 0; axis < dimension && !points.empty(); ++axis) {
    size = std::hypot(size, parallelMax(mesh.nodeCount(),
                                        [&](Index i) { return std::abs(mesh.point(i)[axis] - mesh.point(0)[axis]); }));
  }
  const double margin = reach + kOnBoundary * size;

  const auto search = [&](Index begin, Index end) {
    std::map<std::size_t, Candidate> found;
    for (Index cell = begin; cell < end; ++cell) {
      Coordinates low{}, high{};
      for (int axis = 0; axis < dimension; ++axis) {
        const auto coordinate = [&](Index node) { return mesh.point(node)[axis]; };
        const auto [least, greatest] = std::ranges::minmax(mesh.nodesOf(Entity::Cells, cell), {}, coordinate);
        low[axis] = coordinate(least) - margin;
        high[axis] = coordinate(greatest) + margin;
      }
      for (auto point = std::ranges::lower_bound(points, low); point != points.end() && (*point)[0] <= high[0];
           ++point) {
        if ((*point)[1] < low[1] || (*point)[1] > high[1] || (*point)[2] < low[2] || (*point)[2] > high[2]) continue;
        const Candidate here =
            withDimension(dimension, [&](auto d) { return candidateIn<d>(mesh, cell, point->data()); });
        if (Candidate& best = found[point - points.begin()]; here.beats(best)) best = here;
      }
    }
    return found;
  };
  std::vector<Candidate> best(points.size());
  for (const auto& found : mapChunks(points.empty() ? 0 : mesh.count(Entity::Cells), search)) {
    for (const auto& [index, candidate] : found) {
      if (candidate.beats(best[index])) best[index] = candidate;
    }
  }
  keepBestOfRanks(best);

  std::vector<PointSet> located;
  for (const PointData& set : sets) {
    located.push_back({&set, {}});
    for (std::size_t k = 0; k < set.points.size(); k += dimension) {
      const Candidate& found = best[std::ranges::lower_bound(points, coordinatesOf(&set.points[k])) - points.begin()];
      if (!(found.distance <= set.reach * slack + kOnBoundary * size)) {
        throw Fault("point-outside", "the point " + pointText(&set.points[k], dimension) + " lies outside the domain",
                    set.origin);
      }
      located.back().places.push_back(found.place);
    }
  }
  return located;
}

}  // namespace ocpc
