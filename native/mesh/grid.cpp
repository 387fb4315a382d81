// Intervals, rectangles and boxes. Their graph, boundary and coarser grids are known, so none is searched for.
#include <algorithm>
#include <functional>

#include "mesh/mesh.hpp"

namespace ocpc {
namespace {

using Place = std::array<Index, 3>;

/// Points in a block, the first axis running fastest. A plane has one layer.
struct Lattice {
  Place size{1, 1, 1};

  [[nodiscard]] Index count() const { return size[0] * size[1] * size[2]; }
  [[nodiscard]] Index index(const Place& at) const { return at[0] + size[0] * (at[1] + size[1] * at[2]); }
  [[nodiscard]] Index stride(int axis) const { return axis == 0 ? 1 : size[0] * (axis == 1 ? 1 : size[1]); }

  /// Runs body(index, place) in parallel.
  template <class Body>
  void forEach(const Body& body) const {
    parallelChunks(count(), [&](Index begin, Index end) {
      Place at{begin % size[0], begin / size[0] % size[1], begin / size[0] / size[1]};
      for (Index i = begin; i < end; ++i) {
        body(i, at);
        for (int axis = 0; axis < 3 && ++at[axis] == size[axis]; ++axis) at[axis] = 0;
      }
    });
  }
};

/// Each order of the axes is one path from a block's lowest corner to its highest, and so one simplex.
std::vector<std::array<int, 3>> axisOrders(int dimension) {
  std::vector<std::array<int, 3>> orders;
  std::array<int, 3> order{0, 1, 2};
  do {
    orders.push_back(order);
  } while (std::next_permutation(order.begin(), order.begin() + dimension));
  return orders;
}

void addCells(Mesh& mesh, const Lattice& nodes, const Lattice& blocks) {
  std::vector<Index> offsets;
  for (const auto& order : axisOrders(mesh.dimension)) {
    offsets.push_back(0);
    for (int step = 0; step < mesh.dimension; ++step) offsets.push_back(offsets.back() + nodes.stride(order[step]));
  }
  mesh.cells = Array<Index>(checkedIndex(static_cast<std::int64_t>(offsets.size()) * blocks.count()));
  blocks.forEach([&](Index block, const Place& at) {
    Index* out = mesh.cells.data() + block * offsets.size();
    const Index corner = nodes.index(at);
    for (const Index offset : offsets) *out++ = corner + offset;
  });
}

/// A path that takes an axis last starts on that axis's lower side; one that takes it first ends on the upper side.
void addSides(Mesh& mesh, const Lattice& blocks) {
  const int d = mesh.dimension;
  const auto orders = axisOrders(d);
  const auto perBlock = static_cast<Index>(orders.size());
  std::vector<Index> facets, owners;
  for (int side = 0; side < 2 * d; ++side) {
    const int axis = side / 2, upper = side % 2, across = (axis + 1) % 3, along = (axis + 2) % 3;
    Group& group = mesh.groups.emplace_back(Group{Entity::Facets, {}, 0});
    Place at{};
    at[axis] = upper * (blocks.size[axis] - 1);
    for (at[along] = 0; at[along] < blocks.size[along]; ++at[along]) {
      for (at[across] = 0; at[across] < blocks.size[across]; ++at[across]) {
        for (Index k = 0; k < perBlock; ++k) {
          if (orders[k][upper == 1 ? 0 : d - 1] != axis) continue;
          group.members.push_back(static_cast<Index>(owners.size()));
          owners.push_back(blocks.index(at) * perBlock + k);
          const auto nodes = mesh.nodesOf(Entity::Cells, owners.back()).subspan(upper, d);
          facets.insert(facets.end(), nodes.begin(), nodes.end());
        }
      }
    }
  }
  mesh.facets = Array<Index>::copyOf(facets.data(), facets.size());
  mesh.facetCell = Array<Index>::copyOf(owners.data(), owners.size());
}

/// Neighbours differ by +1 along some axes, or by −1 along some.
std::shared_ptr<const Pattern> gridGraph(const Lattice& nodes, int dimension) {
  const int corners = 1 << dimension;
  std::array<Index, 8> offset{};
  for (int axes = 0; axes < corners; ++axes) offset[axes] = nodes.index({axes & 1, axes >> 1 & 1, axes >> 2});
  const auto forEachNeighbour = [&](Index node, const Place& at, const auto& visit) {
    int atLower = 0, atUpper = 0;
    for (int axis = 0; axis < dimension; ++axis) {
      atLower |= static_cast<int>(at[axis] == 0) << axis;
      atUpper |= static_cast<int>(at[axis] + 1 == nodes.size[axis]) << axis;
    }
    for (int axes = corners - 1; axes > 0; --axes) {
      if ((axes & atLower) == 0) visit(node - offset[axes]);
    }
    for (int axes = 0; axes < corners; ++axes) {
      if ((axes & atUpper) == 0) visit(node + offset[axes]);
    }
  };
  Mask length(nodes.count());
  nodes.forEach([&](Index node, const Place& at) {
    std::uint8_t count = 0;
    forEachNeighbour(node, at, [&](Index) { ++count; });
    length[node] = count;
  });
  auto start = prefixSums(nodes.count(), [&](Index node) { return length[node]; });
  Array<Index> columns(start[nodes.count()]);
  nodes.forEach([&](Index node, const Place& at) {
    Index* out = columns.data() + start[node];
    forEachNeighbour(node, at, [&](Index other) { *out++ = other; });
  });
  return std::make_shared<const Pattern>(std::move(start), std::move(columns));
}

/// Merges an axis's cells in pairs, and returns the parents of each of its nodes. Of an odd number, the widest that
/// can stay alone does, so that no cell grows much thinner than the rest.
std::vector<std::array<Index, 2>> coarsenAxis(std::vector<Index>& widths) {
  std::size_t alone = widths.size();
  if (widths.size() % 2 == 1) {
    alone = 0;
    for (std::size_t k = 2; k < widths.size(); k += 2) alone = widths[k] >= widths[alone] ? k : alone;
  }
  std::vector<std::array<Index, 2>> parents{{0, 0}};
  std::vector<Index> merged;
  for (std::size_t k = 0; k < widths.size(); ++k) {
    const auto left = static_cast<Index>(merged.size());
    merged.push_back(widths[k]);
    if (k != alone) {
      merged.back() += widths[++k];
      parents.push_back({left, left + 1});
    }
    parents.push_back({left + 1, left + 1});
  }
  widths = std::move(merged);
  return parents;
}

std::vector<Nesting> coarserGrids(Lattice fine, int dimension) {
  std::array<std::vector<Index>, 3> widths;
  for (int axis = 0; axis < dimension; ++axis) widths[axis].assign(fine.size[axis] - 1, 1);
  std::vector<Nesting> nestings;
  while (*std::min_element(fine.size.begin(), fine.size.begin() + dimension) > 4) {
    std::array<std::vector<std::array<Index, 2>>, 3> parents;
    Lattice coarse;
    for (int axis = 0; axis < 3; ++axis) {
      parents[axis] = coarsenAxis(widths[axis]);
      coarse.size[axis] = static_cast<Index>(widths[axis].size()) + 1;
    }
    Nesting nesting{coarse.count(), Array<std::array<Index, 2>>(fine.count())};
    fine.forEach([&](Index node, const Place& at) {
      for (const int end : {0, 1}) {
        nesting.parents[node][end] =
            coarse.index({parents[0][at[0]][end], parents[1][at[1]][end], parents[2][at[2]][end]});
      }
    });
    nestings.push_back(std::move(nesting));
    fine = coarse;
  }
  return nestings;
}

}  // namespace

GridLines evenLines(std::span<const double> lower, std::span<const double> upper, std::span<const Index> cells) {
  GridLines lines(cells.size());
  for (std::size_t axis = 0; axis < cells.size(); ++axis) {
    const double length = upper[axis] - lower[axis];
    for (Index k = 0; k < cells[axis]; ++k) lines[axis].push_back(lower[axis] + length * k / cells[axis]);
    lines[axis].push_back(upper[axis]);
    if (std::ranges::adjacent_find(lines[axis], std::not_fn(std::less())) != lines[axis].end()) {
      throw Fault("bad-mesh", "the cells are too small to tell their nodes apart this far from the origin");
    }
  }
  return lines;
}

Mesh gridMesh(const GridLines& lines) {
  Mesh mesh;
  const int d = mesh.dimension = static_cast<int>(lines.size());
  Lattice nodes, blocks;
  std::vector<double> steps;
  for (int axis = 0; axis < d; ++axis) {
    nodes.size[axis] = static_cast<Index>(lines[axis].size());
    mesh.gridCells.push_back(blocks.size[axis] = nodes.size[axis] - 1);
    steps.push_back((lines[axis].back() - lines[axis].front()) / blocks.size[axis]);
  }
  mesh.stretch = std::ranges::max(steps) / std::ranges::min(steps);
  mesh.points = Vector(static_cast<std::size_t>(nodes.count()) * d);
  nodes.forEach([&](Index node, const Place& at) {
    for (int axis = 0; axis < d; ++axis) mesh.points[std::ptrdiff_t{node} * d + axis] = lines[axis][at[axis]];
  });
  addCells(mesh, nodes, blocks);
  addSides(mesh, blocks);
  mesh.graph = gridGraph(nodes, d);
  mesh.nestings = coarserGrids(nodes, d);
  return mesh;
}

}  // namespace ocpc
