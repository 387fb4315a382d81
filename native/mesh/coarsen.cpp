// The mesh that a grid or a refined mesh is nested in.
#include "mesh/topology.hpp"

namespace ocpc {
namespace {

/// The corners of a simplex are those nodes of its children that the coarse mesh has too.
Array<Index> parentsOfSimplices(const Mesh& fine, Entity of) {
  const int vertices = fine.vertices(of), shift = vertices - 1;
  Array<Index> parents(static_cast<std::size_t>(fine.count(of) >> shift) * vertices);
  parallelFor(fine.count(of) >> shift, [&](Index parent) {
    Index *first = parents.data() + std::ptrdiff_t{parent} * vertices, *next = first;
    for (Index child = parent << shift; child < (parent + 1) << shift; ++child) {
      for (const Index node : fine.nodesOf(of, child)) {
        const auto [a, b] = fine.nestings.front().parents[node];
        if (a == b && std::find(first, next, a) == next) *next++ = a;
      }
    }
  });
  return parents;
}

Mesh coarserGrid(const Mesh& fine) {
  std::vector<Index> cells;
  Index stride = 1;
  for (const Index count : fine.gridCells) {
    Index kept = 0;
    for (Index k = 1; k <= count; ++k) {
      const auto [a, b] = fine.nestings.front().parents[k * stride];
      kept += a == b ? 1 : 0;
    }
    cells.push_back(kept);
    stride *= count + 1;
  }
  const auto dimension = static_cast<std::size_t>(fine.dimension);
  return gridMesh(evenLines({fine.point(0), dimension}, {fine.point(fine.nodeCount() - 1), dimension}, cells));
}

Mesh unrefined(const Mesh& fine) {
  Mesh mesh;
  mesh.dimension = fine.dimension;
  mesh.points = Vector(static_cast<std::size_t>(fine.nestings.front().coarseNodes) * fine.dimension);
  mesh.cells = parentsOfSimplices(fine, Entity::Cells);
  mesh.facets = parentsOfSimplices(fine, Entity::Facets);
  mesh.facetCell = Array<Index>(mesh.count(Entity::Facets));
  parallelFor(mesh.facetCell.count(), [&](Index facet) {
    mesh.facetCell[facet] = fine.facetCell[facet << (fine.dimension - 1)] >> fine.dimension;
  });
  mesh.graph = nodeGraph(mesh, cellsAtNodes(mesh));
  mesh.groups = fine.groups;
  mesh.refinements = fine.refinements - 1;
  for (const Nesting& nesting : std::span(fine.nestings).subspan(1)) {
    mesh.nestings.push_back({nesting.coarseNodes, nesting.parents.clone()});
  }
  return mesh;
}

}  // namespace

Mesh coarsened(const Mesh& fine) {
  Mesh mesh = fine.gridCells.empty() ? unrefined(fine) : coarserGrid(fine);
  parallelFor(fine.nodeCount(), [&](Index node) {
    const auto [a, b] = fine.nestings.front().parents[node];
    if (a == b) std::copy_n(fine.point(node), fine.dimension, &mesh.points[std::ptrdiff_t{a} * fine.dimension]);
  });
  return mesh;
}

}  // namespace ocpc
