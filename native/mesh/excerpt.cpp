#include "mesh/excerpt.hpp"

#include "mesh/topology.hpp"

namespace ocpc {
namespace {

/// The marked indices, and the place of each among them, or −1.
struct Choice {
  explicit Choice(const Mask& marked) : place(marked.size()) {
    for (Index i = 0; i < marked.count(); ++i) {
      place[i] = marked[i] != 0 ? static_cast<Index>(kept.size()) : -1;
      if (marked[i] != 0) kept.push_back(i);
    }
  }

  /// Rows of `width` entries, each of which goes through `map`.
  template <class T, class Map = std::identity>
  [[nodiscard]] Array<T> rowsOf(const Array<T>& all, std::ptrdiff_t width, const Map& map = {}) const {
    Array<T> rows(kept.size() * width);
    parallelFor(static_cast<Index>(kept.size()), [&](Index row) {
      for (int k = 0; k < width; ++k) rows[row * width + k] = map(all[kept[row] * width + k]);
    });
    return rows;
  }

  /// The descendants of a group's members, after `shift` halvings, that are kept.
  [[nodiscard]] std::vector<Index> membersOf(const Group& group, int shift) const {
    std::vector<Index> members;
    for (const Index ancestor : group.members) {
      for (Index i = ancestor << shift; i < (ancestor + 1) << shift; ++i) {
        if (place[i] >= 0) members.push_back(place[i]);
      }
    }
    return members;
  }

  std::vector<Index> kept;
  Array<Index> place;
};

}  // namespace

Excerpt cellsAround(const Mesh& whole, const Mask& marked) {
  Mask hasCell(whole.count(Entity::Cells)), hasNode(marked.size(), 0), hasFacet(whole.count(Entity::Facets));
  for (Index cell = 0; cell < hasCell.count(); ++cell) {
    const auto corners = whole.nodesOf(Entity::Cells, cell);
    hasCell[cell] = std::ranges::any_of(corners, [&](Index node) { return marked[node] != 0; }) ? 1 : 0;
    for (const Index node : corners) hasNode[node] |= hasCell[cell];
  }
  parallelFor(hasFacet.count(), [&](Index facet) { hasFacet[facet] = hasCell[whole.facetCell[facet]]; });
  Choice nodes(hasNode), cells(hasCell), facets(hasFacet);

  Mesh mesh;
  const int d = mesh.dimension = whole.dimension;
  const auto newNode = [&](Index node) { return nodes.place[node]; };
  mesh.points = nodes.rowsOf(whole.points, d);
  mesh.cells = cells.rowsOf(whole.cells, d + 1, newNode);
  mesh.facets = facets.rowsOf(whole.facets, d, newNode);
  mesh.facetCell = facets.rowsOf(whole.facetCell, 1, [&](Index cell) { return cells.place[cell]; });
  mesh.graph = nodeGraph(mesh, cellsAtNodes(mesh));
  for (const Group& group : whole.groups) {
    const Choice& choice = group.of == Entity::Cells ? cells : facets;
    mesh.groups.push_back({group.of, choice.membersOf(group, whole.ancestorShift(group.of)), group.interior});
  }
  return {std::move(mesh), std::move(nodes.kept), std::move(cells.kept)};
}

void keepFacets(Mesh& mesh, const Mask& marked) {
  const Choice facets(marked);
  mesh.facets = facets.rowsOf(mesh.facets, mesh.dimension);
  mesh.facetCell = facets.rowsOf(mesh.facetCell, 1);
  for (Group& group : mesh.groups) {
    if (group.of == Entity::Facets) group.members = facets.membersOf(group, 0);
  }
}

}  // namespace ocpc
