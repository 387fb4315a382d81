// Builds one rank's piece of the very mesh that one machine would build. DMPlex would cut tetrahedra in another way,
// and so change the answer.
//
// A piece keeps its nodes in the order of the whole mesh. So the lowest node of a cell or of an edge is the same on
// every rank, and its owner owns that cell, or the node that halves that edge.
#include <numeric>

#include "mesh/excerpt.hpp"
#include "petsc/handle.hpp"
#include "petsc/partition.hpp"
#include "petsc/star_halo.hpp"
#include "petsc/world.hpp"

namespace ocpc::petsc {
namespace {

/// Every rank builds a mesh whole until it has so many nodes for each, which is enough to share it out evenly.
constexpr double kWholeNodesPerRank = 200;

/// What the nodes and the cells of a piece are in the whole mesh.
struct Labels {
  Mask owned;
  /// A node's index in the order of the solver, and in that of the caller.
  Array<Index> places, nodeIds;
  Array<std::int64_t> cellIds;
  Index wholeNodes = 0;
};

template <class T, class Value>
Array<T> arrayOf(std::size_t size, const Value& value) {
  Array<T> values(size);
  parallelFor(values.count(), [&](Index i) { values[i] = static_cast<T>(value(i)); });
  return values;
}

template <class T>
Array<T> chosen(const Array<T>& all, const std::vector<Index>& indices) {
  return arrayOf<T>(indices.size(), [&](Index k) { return all[indices[k]]; });
}

/// Σ counts over the nodes of the whole mesh before each own one.
Vector sumsBefore(const Labels& labels, Vector counts) {
  std::vector<PetscInt> local, global;
  for (Index i = 0; i < labels.owned.count(); ++i) {
    if (labels.owned[i] == 0) continue;
    local.push_back(i);
    global.push_back(labels.places[i]);
  }
  const LayoutHandle layout = evenLayout(labels.wholeNodes);
  StarForest forest;
  PetscInt size = 0;
  check(PetscLayoutGetLocalSize(layout, &size));
  check(PetscSFCreate(PETSC_COMM_WORLD, forest.out()));
  check(PetscSFSetGraphLayout(forest, layout, static_cast<PetscInt>(local.size()), local.data(), PETSC_COPY_VALUES,
                              global.data()));
  std::vector<double> inOrder(size);
  check(PetscSFReduceBegin(forest, MPI_DOUBLE, counts.data(), inOrder.data(), MPI_REPLACE));
  check(PetscSFReduceEnd(forest, MPI_DOUBLE, counts.data(), inOrder.data(), MPI_REPLACE));
  auto sum =
      static_cast<double>(countBefore(static_cast<PetscInt>(std::accumulate(inOrder.begin(), inOrder.end(), 0.0))));
  for (double& count : inOrder) sum += std::exchange(count, sum);
  check(PetscSFBcastBegin(forest, MPI_DOUBLE, inOrder.data(), counts.data(), MPI_REPLACE));
  check(PetscSFBcastEnd(forest, MPI_DOUBLE, inOrder.data(), counts.data(), MPI_REPLACE));
  return counts;
}

class RankDivider final : public Divider {
 public:
  Mesh grid(const GridLines& lines) override {
    std::vector<Range> whole;
    double nodes = 1;
    for (const auto& line : lines) nodes *= whole.emplace_back(Range{0, static_cast<Index>(line.size())}).size();
    return nodes < kWholeNodesPerRank * rankCount() ? finish(gridMesh(lines)) : block(lines, ownBlock(whole, rank_));
  }

  Mesh refine(Mesh mesh, const std::function<void(Mesh&)>& place) override {
    if (mesh.nodeCount() >= kWholeNodesPerRank * rankCount()) mesh = finish(std::move(mesh));
    if (!mesh.halo) return Divider::refine(std::move(mesh), place);
    const std::shared_ptr<const Halo> halo = mesh.halo;
    const std::shared_ptr<const Pattern> graph = mesh.graph;
    const Labels coarse{halo->owned.clone(), std::move(places_), std::move(mesh.nodeIds), std::move(mesh.cellIds),
                        halo->wholeNodes};
    const Mesh fine = Divider::refine(std::move(mesh), place);
    return cut(fine, labelsAfterRefining(coarse, *graph, *halo, fine));
  }

  Mesh finish(Mesh mesh) override {
    if (mesh.halo) return mesh;
    const Index nodes = mesh.nodeCount();
    return cut(
        mesh,
        {ownNodes(*mesh.graph, rank_), arrayOf<Index>(nodes, std::identity()),
         arrayOf<Index>(nodes, [&](Index i) { return mesh.callersNode(i); }),
         arrayOf<std::int64_t>(mesh.count(Entity::Cells), [&](Index cell) { return mesh.callersCell(cell); }), nodes});
  }

 private:
  Mesh cut(const Mesh& mesh, const Labels& labels) {
    Excerpt piece = cellsAround(mesh, labels.owned);
    return tied(std::move(piece.mesh),
                {chosen(labels.owned, piece.nodes), chosen(labels.places, piece.nodes),
                 chosen(labels.nodeIds, piece.nodes), chosen(labels.cellIds, piece.cells), labels.wholeNodes});
  }

  Mesh tied(Mesh mesh, Labels labels) {
    mesh.ownedCells = arrayOf<std::uint8_t>(labels.cellIds.size(), [&](Index cell) {
      return labels.owned[std::ranges::min(mesh.nodesOf(Entity::Cells, cell))];
    });
    mesh.halo = makeHalo(std::move(labels.owned), labels.places, labels.wholeNodes, mesh.dimension);
    mesh.nodeIds = std::move(labels.nodeIds);
    mesh.cellIds = std::move(labels.cellIds);
    places_ = std::move(labels.places);
    return mesh;
  }

  /// The grid of the own nodes and of one more layer.
  Mesh block(const GridLines& lines, const std::vector<Range>& own) {
    GridLines held;
    std::vector<Index> first;
    for (std::size_t axis = 0; axis < lines.size(); ++axis) {
      first.push_back(std::max(own[axis].begin - 1, 0));
      held.emplace_back(lines[axis].begin() + first.back(),
                        lines[axis].begin() + std::min<std::ptrdiff_t>(own[axis].end + 1, std::ssize(lines[axis])));
    }
    Mesh mesh = gridMesh(held);
    Mask isOuter(mesh.count(Entity::Facets), 0);
    for (std::size_t side = 0; side < 2 * lines.size(); ++side) {
      const auto &part = held[side / 2], &all = lines[side / 2];
      for (const Index facet : mesh.groups[side].members)
        isOuter[facet] = (side % 2 == 0 ? part.front() == all.front() : part.back() == all.back()) ? 1 : 0;
    }
    keepFacets(mesh, isOuter);
    mesh.nestings.clear();
    mesh.gridCells.clear();

    // Of a node, or with `fewer` = 1 of a block of cells: its index in the whole grid, and whether it is owned.
    const auto locate = [&](Index local, Index fewer) {
      std::int64_t index = 0, stride = 1;
      bool isOwn = true;
      for (std::size_t axis = 0; axis < lines.size(); ++axis) {
        const Index count = static_cast<Index>(held[axis].size()) - fewer, at = first[axis] + local % count;
        index += stride * at;
        stride *= std::ssize(lines[axis]) - fewer;
        local /= count;
        isOwn = isOwn && at >= own[axis].begin && at < own[axis].end;
      }
      return std::pair(index, isOwn);
    };
    const Index nodes = mesh.nodeCount(), perBlock = mesh.dimension == 3 ? 6 : mesh.dimension;
    Labels labels{arrayOf<std::uint8_t>(nodes, [&](Index i) { return locate(i, 0).second; }),
                  arrayOf<Index>(nodes, [&](Index i) { return locate(i, 0).first; }),
                  {},
                  arrayOf<std::int64_t>(
                      mesh.count(Entity::Cells),
                      [&](Index cell) { return locate(cell / perBlock, 1).first * perBlock + cell % perBlock; }),
                  1};
    labels.nodeIds = labels.places.clone();
    for (const auto& line : lines) labels.wholeNodes *= static_cast<Index>(line.size());
    return tied(std::move(mesh), std::move(labels));
  }

  /// Each coarse node is followed by the midpoints of its edges to higher nodes, which only its owner has all of.
  static Labels labelsAfterRefining(const Labels& coarse, const Pattern& graph, const Halo& halo, const Mesh& fine) {
    const auto& parents = fine.nestings.front().parents;
    const auto upwards = [&](Index a) { return coarse.owned[a] != 0 ? graph.start[a + 1] - graph.find(a, a) : 0; };
    Vector starts = sumsBefore(coarse, tabulate(graph.rows(), upwards));
    halo.fill(starts.data());
    Array<Index> places(parents.size());
    for (Index k = 0, most = static_cast<Index>(parallelMax(graph.rows(), upwards)); k < most; ++k) {
      Vector ends = tabulate(graph.rows(), [&](Index a) {
        return k < upwards(a) ? coarse.places[graph.column[graph.find(a, a) + k]] : -1;
      });
      halo.fill(ends.data());
      parallelFor(places.count(), [&](Index node) {
        if (const auto [a, b] = parents[node]; ends[a] == coarse.places[b])
          places[node] = static_cast<Index>(starts[a]) + k;
      });
    }
    const int shift = fine.dimension;
    Array<Index> nodeIds = arrayOf<Index>(places.size(), [&](Index node) {
      const auto [a, b] = parents[node];
      return a == b ? coarse.nodeIds[a] : coarse.wholeNodes + (places[node] - coarse.places[a] - 1);
    });
    return {arrayOf<std::uint8_t>(parents.size(), [&](Index node) { return coarse.owned[parents[node][0]]; }),
            std::move(places), std::move(nodeIds),
            arrayOf<std::int64_t>(
                fine.count(Entity::Cells),
                [&](Index cell) { return coarse.cellIds[cell >> shift] << shift | (cell & ((1 << shift) - 1)); }),
            static_cast<Index>(parallelSum(graph.rows(), upwards))};
  }

  int rank_ = join().rank;
  Array<Index> places_;
};

}  // namespace

std::unique_ptr<Divider> makeDivider() { return std::make_unique<RankDivider>(); }

}  // namespace ocpc::petsc
