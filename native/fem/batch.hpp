// A batch of points at which values are worked out together, and the shape functions there.
#pragma once

#include "fem/points.hpp"

namespace ocpc {

/// Where a batch's points lie. The two rules have one point for each vertex, and equal weights.
enum class Sites : std::uint8_t { Nodes, Centroids, Quadrature, Vertices, Points };

/// The barycentric coordinate that a point of the symmetric degree-2 rule has for its own vertex, and for each other.
constexpr double ownShare(int vertices) {
  if (vertices == 1) return 1;
  return vertices == 2 ? 0.78867513459481288225 : (vertices == 3 ? 2.0 / 3 : 0.58541019662496845446);
}
constexpr double otherShare(int vertices) { return vertices == 1 ? 0 : (1 - ownShare(vertices)) / (vertices - 1); }

constexpr int kBatchSize = 64, kBatchPoints = 4 * kBatchSize;

/// Up to kBatchSize cells, facets, nodes, or members of a set of points.
struct Batch {
  Sites sites = Sites::Nodes;
  Entity of = Entity::Cells;
  std::span<const Index> items;
  const PointSet* points = nullptr;
};

/// The shape functions of the cell that each item lies in or on. It does not serve a batch of nodes.
struct Basis {
  /// One for each item.
  using Values = std::array<double, kBatchSize>;
  using OfVertices = std::array<Values, 4>;

  /// Each batch that it is set for must be of one kind.
  void set(const Mesh& mesh, const Batch& batch);
  /// φᵥ at point q, or for a derivative of 1 + axis its slope.
  [[nodiscard]] const OfVertices& of(int derivative, int q) const {
    return derivative == 0 ? shape[q] : gradient[derivative - 1];
  }

  int vertices = 0, pointsPerItem = 0, items = 0;
  std::array<const Index*, kBatchSize> nodes;
  std::array<OfVertices, 4> shape;
  std::array<OfVertices, 3> gradient;
  /// Of the rule; 1 for a point of a set.
  Values weight;
  /// For a facet, the vertex of the cell that is not on it.
  std::array<int, kBatchSize> opposite;
};

/// Runs body(items) on the members of [begin, end), at most kBatchSize at a time.
template <class IsMember, class Body>
void forEachBatch(Index begin, Index end, const IsMember& isMember, const Body& body) {
  std::array<Index, kBatchSize> items{};
  for (Index i = begin; i < end;) {
    std::size_t count = 0;
    for (; i < end && count < items.size(); ++i) {
      items[count] = i;
      count += isMember(i) ? 1 : 0;
    }
    if (count > 0) body(std::span<const Index>(items.data(), count));
  }
}

}  // namespace ocpc
