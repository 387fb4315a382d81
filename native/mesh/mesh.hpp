// A conforming mesh of segments, triangles or tetrahedra, numbered for locality.
#pragma once

#include <vector>

#include "linalg/coarsening.hpp"
#include "linalg/halo.hpp"
#include "plan/outcome.hpp"
#include "plan/plan.hpp"

namespace ocpc {

struct Group {
  Entity of = Entity::Cells;
  /// Cells or boundary facets of the mesh before refinement.
  std::vector<Index> members;
  /// Facets that the group lists but that are not on the boundary.
  Index interior = 0;
};

struct Mesh {
  int dimension = 2;
  Vector points;
  Array<Index> cells;
  /// The boundary facets, and the cell of each.
  Array<Index> facets, facetCell;
  /// The nodes that share a cell.
  std::shared_ptr<const Pattern> graph;
  std::vector<Group> groups;
  /// The children of a cell or facet are consecutive, so its ancestor is its index shifted right.
  int refinements = 0;
  /// The caller's index of each node, and of each cell before refinement. Empty if they are the same.
  Array<Index> nodeOrder, cellOrder;
  /// The coarser meshes that this one refines, finest first.
  std::vector<Nesting> nestings;
  /// For a grid, its cells' longest side over their shortest.
  double stretch = 1;
  /// For a grid, its cells along each axis.
  std::vector<Index> gridCells;
  /// These are set only if it is one rank's piece of a mesh: its ties, the cells that it counts, and the caller's
  /// index of each node and cell in the whole.
  std::shared_ptr<const Halo> halo;
  Mask ownedCells;
  Array<Index> nodeIds;
  Array<std::int64_t> cellIds;

  [[nodiscard]] Index nodeCount() const { return points.count() / dimension; }
  [[nodiscard]] Index wholeNodes() const { return halo ? halo->wholeNodes : nodeCount(); }
  [[nodiscard]] bool ownsNode(Index node) const { return !halo || halo->owned[node] != 0; }
  [[nodiscard]] bool owns(Entity of, Index i) const {
    return !halo || ownedCells[of == Entity::Cells ? i : facetCell[i]] != 0;
  }
  [[nodiscard]] int vertices(Entity of) const { return of == Entity::Cells ? dimension + 1 : dimension; }
  [[nodiscard]] const Array<Index>& simplices(Entity of) const { return of == Entity::Cells ? cells : facets; }
  [[nodiscard]] Index count(Entity of) const { return simplices(of).count() / vertices(of); }
  [[nodiscard]] std::span<const Index> nodesOf(Entity of, Index i) const {
    return {simplices(of).data() + std::ptrdiff_t{i} * vertices(of), static_cast<std::size_t>(vertices(of))};
  }
  [[nodiscard]] const double* point(Index node) const { return points.data() + std::ptrdiff_t{node} * dimension; }
  [[nodiscard]] int ancestorShift(Entity of) const { return refinements * (vertices(of) - 1); }
  [[nodiscard]] Index callersNode(Index node) const { return nodeOrder.empty() ? node : nodeOrder[node]; }
  [[nodiscard]] Index callersCell(Index cell) const {
    if (cellOrder.empty()) return cell;
    const int shift = ancestorShift(Entity::Cells);
    return cellOrder[cell >> shift] << shift | (cell & ((1 << shift) - 1));
  }
  [[nodiscard]] Index nodeId(Index node) const { return halo ? nodeIds[node] : callersNode(node); }
  [[nodiscard]] std::int64_t cellId(Index cell) const { return halo ? cellIds[cell] : callersCell(cell); }

  /// An order in which cells or facets may write to their nodes in parallel.
  [[nodiscard]] Schedule scatterSchedule(Entity of) const {
    return Schedule::forScatter(count(of), nodeCount(), [&](Index i, const auto& visit) {
      for (const Index node : nodesOf(of, i)) visit(node);
    });
  }
};

/// The coordinates of a grid's nodes along each axis.
using GridLines = std::vector<std::vector<double>>;

/// Shares a mesh out among ranks as it is built. This one keeps it whole.
class Divider {
 public:
  virtual ~Divider() = default;
  [[nodiscard]] virtual Mesh grid(const GridLines& lines);
  /// Halves every edge, and then lets `place` move the new nodes.
  [[nodiscard]] virtual Mesh refine(Mesh mesh, const std::function<void(Mesh&)>& place);
  [[nodiscard]] virtual Mesh finish(Mesh mesh) { return mesh; }
};

/// Throws "too-many-nodes" before it allocates a mesh past `maxNodes`.
Mesh buildMesh(const MeshPlan& plan, const MeshData& data, std::int64_t maxNodes, Divider& divider);
MeshSummary summarise(const Mesh& mesh);
/// In the caller's order, with every cell positively oriented.
MeshArrays exportArrays(const Mesh& mesh);

GridLines evenLines(std::span<const double> lower, std::span<const double> upper, std::span<const Index> cells);
/// Squares are cut from lower left to upper right, and cubes into the six tetrahedra around that diagonal.
Mesh gridMesh(const GridLines& lines);
/// Checks a caller's mesh, renumbers it and finds its boundary.
Mesh importMesh(const MeshData& data);
/// Halves every edge.
Mesh refined(Mesh coarse);
/// The mesh of the first nesting, without the caller's order.
Mesh coarsened(const Mesh& fine);

}  // namespace ocpc
