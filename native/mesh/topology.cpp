#include "mesh/topology.hpp"

#include <numeric>

#include "mesh/geometry.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

struct Face {
  /// The second and third nodes of the key; the first is the node being visited.
  std::uint64_t others;
  Index cell;
};

/// Appends the faces of a cell whose lowest node is `node`.
template <int D>
void appendFaces(const Mesh& mesh, Index node, Index cell, std::vector<Face>& faces) {
  if constexpr (D == 1) return faces.push_back({0, cell});
  std::array<std::uint64_t, D + 1> higher{};
  int count = 0;
  for (int v = 0; v <= D; ++v) {
    const Index other = mesh.cells[std::ptrdiff_t{cell} * (D + 1) + v];
    higher[count] = other;
    count += other > node ? 1 : 0;
  }
  for (int a = 0; a < count; ++a) {
    if constexpr (D == 2) {
      faces.push_back({higher[a] << 32, cell});
    } else {
      for (int b = 0; b < a; ++b) {
        faces.push_back({std::min(higher[a], higher[b]) << 32 | std::max(higher[a], higher[b]), cell});
      }
    }
  }
}

}  // namespace

Incidence cellsAtNodes(const Mesh& mesh) {
  return scatterRows<Index>(mesh.scatterSchedule(Entity::Cells), mesh.nodeCount(), [&](Index cell, const auto& emit) {
    for (const Index node : mesh.nodesOf(Entity::Cells, cell)) emit(node, cell);
  });
}

std::shared_ptr<const Pattern> nodeGraph(const Mesh& mesh, const Incidence& incidence) {
  auto rows = buildRows<Index>(mesh.nodeCount(), [&] {
    // Most repeats are caught by a small table of what each row has seen, and the rest after sorting.
    return [&, seen = std::array<std::array<Index, 2>, 256>{}](Index node, std::vector<Index>& out) mutable {
      const auto first = static_cast<std::ptrdiff_t>(out.size());
      out.resize(out.size() + incidence[node].size() * mesh.vertices(Entity::Cells));
      auto last = out.begin() + first;
      for (const Index cell : incidence[node]) {
        for (const Index other : mesh.nodesOf(Entity::Cells, cell)) {
          auto& slot = seen[static_cast<std::uint32_t>(other) * 0x9E3779B1U >> 24];
          *last = other;
          last += static_cast<int>(slot[0] != node + 1) | static_cast<int>(slot[1] != other);
          slot = {node + 1, other};
        }
      }
      std::sort(out.begin() + first, last);
      out.erase(std::unique(out.begin() + first, last), out.end());
    };
  });
  return std::make_shared<const Pattern>(std::move(rows.start), std::move(rows.items));
}

FacetKey facetKey(std::span<const Index> nodes) {
  if (nodes.size() == 1) return {nodes[0], -1, -1};
  FacetKey key{std::min(nodes[0], nodes[1]), std::max(nodes[0], nodes[1]), -1};
  if (nodes.size() == 3) {
    key[2] = nodes[2];
    std::ranges::sort(key);
  }
  return key;
}

void findBoundary(Mesh& mesh, const Incidence& incidence) {
  const auto boundary = buildRows<Face>(mesh.nodeCount(), [&] {
    return [&, faces = std::vector<Face>()](Index node, std::vector<Face>& out) mutable {
      faces.clear();
      withDimension(mesh.dimension, [&](auto d) {
        for (const Index cell : incidence[node]) appendFaces<d>(mesh, node, cell, faces);
      });
      std::ranges::sort(faces, {}, &Face::others);
      for (std::size_t k = 0, next = 0; k < faces.size(); k = next) {
        while (next < faces.size() && faces[next].others == faces[k].others) ++next;
        if (next == k + 1) out.push_back(faces[k]);
        if (next > k + 2) {
          throw Fault("bad-mesh", "cells overlap: " + std::to_string(next - k) + " of them share a facet at " +
                                      pointText(mesh.point(node), mesh.dimension));
        }
      }
    };
  });
  mesh.facets = Array<Index>(boundary.items.size() * mesh.dimension);
  mesh.facetCell = Array<Index>(boundary.items.size());
  parallelFor(mesh.nodeCount(), [&](Index node) {
    for (Index k = boundary.start[node]; k < boundary.start[node + 1]; ++k) {
      const Face& face = boundary.items[k];
      const FacetKey key{node, static_cast<Index>(face.others >> 32), static_cast<Index>(face.others & 0xFFFFFFFF)};
      std::copy_n(key.begin(), mesh.dimension, mesh.facets.data() + std::ptrdiff_t{k} * mesh.dimension);
      mesh.facetCell[k] = face.cell;
    }
  });
}

std::vector<Index> connectedPieces(const Pattern& graph) {
  std::vector<Index> parent(graph.rows());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](Index node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  for (Index i = 0; i < graph.rows(); ++i) {
    if (i % kGrain == 0) throwIfCancelled();
    Index own = i;
    for (const Index j : graph.row(i)) {
      if (j >= i) break;
      const Index other = root(j);
      parent[std::max(own, other)] = std::min(own, other);
      own = std::min(own, other);
    }
  }
  for (Index& node : parent) node = parent[node];
  return parent;
}

}  // namespace ocpc
