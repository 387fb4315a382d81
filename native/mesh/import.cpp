// Mesh files list nodes in an order that scatters neighbours over memory. Sorting them along a Morton curve makes
// every later pass several times quicker.
#include <bit>
#include <limits>
#include <numeric>

#include "mesh/geometry.hpp"
#include "mesh/topology.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

/// The indices 0 … size − 1, stably sorted by a key of at most 32 bits. Each pass of the radix sort counts and moves
/// its chunks in parallel.
template <class Key>
Array<Index> sortedBy(Index size, int keyBits, const Key& key) {
  constexpr int kDigitBits = 11;
  constexpr Index kChunk = 1 << 17, kDigits = 1 << kDigitBits;
  Array<std::uint64_t> items(size), moved(size);
  parallelFor(size, [&](Index i) { items[i] = static_cast<std::uint64_t>(key(i)) << 32 | static_cast<unsigned>(i); });
  for (int shift = 32; shift < 32 + keyBits; shift += kDigitBits) {
    const auto digit = [&](Index i) { return items[i] >> shift & (kDigits - 1); };
    auto cursors = mapChunks(
        size,
        [&](Index begin, Index end) {
          std::vector<Index> counts(kDigits);
          for (Index i = begin; i < end; ++i) ++counts[digit(i)];
          return counts;
        },
        kChunk);
    for (Index value = 0, total = 0; value < kDigits; ++value) {
      for (auto& cursor : cursors) total += std::exchange(cursor[value], total);
    }
    parallelChunks(
        size,
        [&](Index begin, Index end) {
          for (Index i = begin; i < end; ++i) moved[cursors[begin / kChunk][digit(i)]++] = items[i];
        },
        kChunk);
    std::swap(items, moved);
  }
  Array<Index> order(size);
  parallelFor(size, [&](Index i) { order[i] = static_cast<Index>(items[i] & 0xFFFFFFFF); });
  return order;
}

Array<Index> mortonOrder(const MeshData& data) {
  const int d = data.dimension, bits = std::min(16, 32 / d);
  std::array<double, 3> lowest{};
  lowest.fill(std::numeric_limits<double>::infinity());
  double extent = std::numeric_limits<double>::min();
  for (int axis = 0; axis < d; ++axis) {
    double highest = -lowest[axis];
    for (std::size_t k = axis; k < data.points.size(); k += d) {
      lowest[axis] = std::min(lowest[axis], data.points[k]);
      highest = std::max(highest, data.points[k]);
    }
    extent = std::max(extent, highest - lowest[axis]);
  }
  if (!std::isfinite(extent)) throw Fault("bad-mesh", "the coordinates are too large to compute with");
  std::array<std::uint32_t, 256> spread{};
  for (std::uint32_t byte = 0; byte < spread.size(); ++byte) {
    for (int bit = 0; bit < 8; ++bit) spread[byte] |= (byte >> bit & 1) << (bit * d);
  }
  return sortedBy(static_cast<Index>(data.points.size() / d), bits * d, [&](Index node) {
    std::uint32_t code = 0;
    for (int axis = 0; axis < d; ++axis) {
      const double share = (data.points[static_cast<std::size_t>(node) * d + axis] - lowest[axis]) / extent;
      const auto cell = static_cast<std::uint32_t>(share * ((1 << bits) - 1));
      code |= (spread[cell & 255] | spread[cell >> 8] << (8 * d)) << axis;
    }
    return code;
  });
}

/// Within short stretches of that order, nodes with as many cells come together. Their rows are then of one length, and
/// a loop whose end the processor foresees takes half the time.
Array<Index> groupedByDegree(const Array<Index>& order, const MeshData& data) {
  constexpr Index kStretch = 256;
  Mask degrees(order.size(), 0);
  for (const Index node : data.cells) ++degrees[node];
  Array<Index> grouped(order.size());
  const auto group = [&](Index begin, Index end) {
    std::array<Index, 257> starts{begin};
    for (Index i = begin; i < end; ++i) ++starts[degrees[order[i]] + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (Index i = begin; i < end; ++i) grouped[starts[degrees[order[i]]]++] = order[i];
  };
  parallelChunks(order.count(), group, kStretch);
  return grouped;
}

Array<Index> inverse(const Array<Index>& order) {
  Array<Index> result(order.size());
  parallelFor(order.count(), [&](Index i) { result[order[i]] = i; });
  return result;
}

template <int D>
void requireVolume(const Mesh& mesh, Index cell) {
  constexpr double kFlattest = 1e-13;
  const Index* nodes = mesh.nodesOf(Entity::Cells, cell).data();
  double longest = 0;
  for (int v = 1; v <= D; ++v) {
    const Point<D> side = edge<D>(mesh, nodes[0], nodes[v]);
    longest = std::max(longest, dot(side, side));
  }
  if (CellShape<D>(mesh, nodes).measure() > kFlattest * (D == 2 ? 1 : std::sqrt(longest)) * (D == 1 ? 1 : longest))
    return;
  constexpr std::array kMeasures{"length", "area", "volume"};
  throw Fault("bad-mesh", "cell " + std::to_string(mesh.callersCell(cell)) + " (from 0), at " +
                              pointText(mesh.point(nodes[0]), D) + ", has no " + kMeasures[D - 1]);
}

Group facetGroup(const Mesh& mesh, const MeshGroup& given, const Array<Index>& newNode) {
  Group group{Entity::Facets, {}, 0};
  const auto keyOf = [&](Index facet) { return facetKey(mesh.nodesOf(Entity::Facets, facet)); };
  for (std::size_t k = 0; k < given.members.size(); k += mesh.dimension) {
    FacetKey key{};
    for (int v = 0; v < mesh.dimension; ++v) key[v] = newNode[given.members[k + v]];
    key = facetKey(std::span(key).first(mesh.dimension));
    Index found = 0;
    for (Index end = mesh.count(Entity::Facets); found < end;) {
      const Index middle = found + (end - found) / 2;
      keyOf(middle) < key ? found = middle + 1 : end = middle;
    }
    if (found < mesh.count(Entity::Facets) && keyOf(found) == key) {
      group.members.push_back(found);
    } else {
      ++group.interior;
    }
  }
  return group;
}

}  // namespace

Mesh importMesh(const MeshData& data) {
  Mesh mesh;
  const std::ptrdiff_t d = mesh.dimension = data.dimension, v = d + 1;
  mesh.nodeOrder = groupedByDegree(mortonOrder(data), data);
  const Array<Index> newNode = inverse(mesh.nodeOrder);
  mesh.points = Vector(data.points.size());
  parallelFor(mesh.nodeCount(), [&](Index node) {
    for (int axis = 0; axis < d; ++axis) mesh.points[node * d + axis] = data.points[mesh.nodeOrder[node] * d + axis];
  });

  Array<Index> renumbered(checkedIndex(static_cast<std::int64_t>(data.cells.size())));
  parallelFor(renumbered.count(), [&](Index k) { renumbered[k] = newNode[data.cells[k]]; });
  mesh.cellOrder =
      sortedBy(static_cast<Index>(renumbered.count() / v), std::bit_width(newNode.size()),
               [&](Index cell) { return *std::min_element(&renumbered[cell * v], &renumbered[cell * v] + v); });
  mesh.cells = Array<Index>(renumbered.size());
  parallelFor(mesh.cellOrder.count(), [&](Index cell) {
    for (int k = 0; k < v; ++k) mesh.cells[cell * v + k] = renumbered[mesh.cellOrder[cell] * v + k];
  });
  renumbered = {};
  withDimension(mesh.dimension, [&](auto dimension) {
    parallelFor(mesh.cellOrder.count(), [&](Index cell) { requireVolume<dimension>(mesh, cell); });
  });

  const Incidence incidence = cellsAtNodes(mesh);
  mesh.graph = nodeGraph(mesh, incidence);
  findBoundary(mesh, incidence);

  const Array<Index> newCell = inverse(mesh.cellOrder);
  mesh.groups.resize(data.groups.size());
  parallelTasks(static_cast<Index>(data.groups.size()), [&](Index k) {
    if (data.groups[k].of == Entity::Facets) {
      mesh.groups[k] = facetGroup(mesh, data.groups[k], newNode);
    } else {
      mesh.groups[k].members = data.groups[k].members;
      for (Index& cell : mesh.groups[k].members) cell = newCell[cell];
    }
  });
  return mesh;
}

}  // namespace ocpc
