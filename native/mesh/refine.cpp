// Uniform refinement. Each coarse node is followed by the midpoints of its edges to higher nodes, which keeps the
// locality of the coarse numbering.
#include "mesh/geometry.hpp"
#include "mesh/topology.hpp"

namespace ocpc {
namespace {

class Splitter {
 public:
  explicit Splitter(const Pattern& graph)
      : graph_(graph),
        first_(prefixSums(graph.rows(), [&](Index i) { return graph.start[i + 1] - graph.find(i, i); })) {}

  [[nodiscard]] Index fineNodes() const { return first_[graph_.rows()]; }

  /// The fine node midway between two coarse ones, which may be the same.
  [[nodiscard]] Index between(Index a, Index b) const {
    const Index low = std::min(a, b);
    return first_[low + 1] - (graph_.start[low + 1] - graph_.find(low, std::max(a, b)));
  }

  [[nodiscard]] Nesting nesting() const {
    Nesting result{graph_.rows(), Array<std::array<Index, 2>>(fineNodes())};
    parallelFor(graph_.rows(), [&](Index i) {
      Index node = first_[i];
      for (const Index j : graph_.row(i)) {
        if (j >= i) result.parents[node++] = {i, j};
      }
    });
    return result;
  }

  /// Writes the children of a point, a segment, a triangle or a tetrahedron.
  void split(std::span<const Index> nodes, const Mesh& fine, Index* out) const {
    const std::size_t v = nodes.size();
    std::array<std::array<Index, 4>, 4> mid{};
    for (std::size_t a = 0; a < v; ++a) {
      for (std::size_t b = a; b < v; ++b) mid[a][b] = mid[b][a] = between(nodes[a], nodes[b]);
    }
    for (std::size_t corner = 0; corner < v; ++corner) out = std::copy_n(mid[corner].begin(), v, out);
    if (v == 3) std::ranges::copy(std::array{mid[1][2], mid[0][2], mid[0][1]}, out);
    if (v == 4) {
      splitOctahedron({{{mid[0][1], mid[2][3]}, {mid[0][2], mid[1][3]}, {mid[0][3], mid[1][2]}}}, fine, out);
    }
  }

 private:
  /// Cutting along the shortest diagonal keeps the children's shapes from decaying (Zhang, 1995).
  static void splitOctahedron(std::array<std::array<Index, 2>, 3> diagonals, const Mesh& fine, Index* out) {
    std::iter_swap(diagonals.begin(), std::ranges::min_element(diagonals, {}, [&](const auto& ends) {
                     const Point<3> span = edge<3>(fine, ends[0], ends[1]);
                     return dot(span, span);
                   }));
    for (const Index a : diagonals[1]) {
      for (const Index b : diagonals[2])
        out = std::ranges::copy(std::array{diagonals[0][0], diagonals[0][1], a, b}, out).out;
    }
  }

  const Pattern& graph_;
  Array<Index> first_;
};

Array<Index> splitAll(const Mesh& coarse, Entity of, const Splitter& splitter, const Mesh& fine) {
  const std::int64_t perParent = coarse.vertices(of) << (coarse.vertices(of) - 1);
  Array<Index> children(checkedIndex(perParent * coarse.count(of)));
  parallelFor(coarse.count(of),
              [&](Index i) { splitter.split(coarse.nodesOf(of, i), fine, &children[i * perParent]); });
  return children;
}

Array<Index> facetOwners(const Mesh& coarse, const Mesh& fine) {
  Array<Index> owners(fine.count(Entity::Facets));
  parallelFor(owners.count(), [&](Index facet) {
    const auto holdsFacet = [&](Index cell) {
      const auto nodes = fine.nodesOf(Entity::Cells, cell);
      return std::ranges::all_of(fine.nodesOf(Entity::Facets, facet),
                                 [&](Index node) { return std::ranges::find(nodes, node) != nodes.end(); });
    };
    Index cell = coarse.facetCell[facet >> (fine.dimension - 1)] << fine.dimension;
    while (!holdsFacet(cell)) ++cell;
    owners[facet] = cell;
  });
  return owners;
}

}  // namespace

Mesh refined(Mesh coarse) {
  const Splitter splitter(*coarse.graph);
  Nesting nesting = splitter.nesting();
  Mesh fine;
  const std::ptrdiff_t d = fine.dimension = coarse.dimension;
  fine.points = Vector(splitter.fineNodes() * d);
  fine.nodeOrder = Array<Index>(splitter.fineNodes());
  parallelFor(splitter.fineNodes(), [&](Index node) {
    const auto [a, b] = nesting.parents[node];
    for (int axis = 0; axis < d; ++axis)
      fine.points[node * d + axis] = (coarse.point(a)[axis] + coarse.point(b)[axis]) / 2;
    // For the caller the old nodes come first; a + 1 of them precede this one.
    fine.nodeOrder[node] = a == b ? coarse.callersNode(a) : coarse.nodeCount() + node - (a + 1);
  });
  fine.cells = splitAll(coarse, Entity::Cells, splitter, fine);
  fine.facets = splitAll(coarse, Entity::Facets, splitter, fine);
  fine.facetCell = facetOwners(coarse, fine);
  fine.graph = nodeGraph(fine, cellsAtNodes(fine));
  fine.groups = std::move(coarse.groups);
  fine.refinements = coarse.refinements + 1;
  fine.cellOrder = std::move(coarse.cellOrder);
  fine.nestings = std::move(coarse.nestings);
  fine.nestings.insert(fine.nestings.begin(), std::move(nesting));
  return fine;
}

}  // namespace ocpc
