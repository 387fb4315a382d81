#include "mesh/mesh.hpp"

#include <numbers>

#include "mesh/geometry.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

/// Indices are 32 bits wide, and a node has about 7 entries in an array in 2D and 24 in 3D.
void requireAtMost(double nodes, int dimension, std::int64_t maxNodes) {
  const double limit = std::min({static_cast<double>(maxNodes), (dimension == 3 ? 8e7 : 2.5e8) * rankCount(), 2e9});
  if (nodes <= limit) return;
  throw Fault("too-many-nodes", "the mesh would have " + (nodes < 1e100 ? numberText(nodes, 12) : "over 1e100") +
                                    " nodes, and the limit is " + numberText(limit, 12));
}

/// A refinement adds a node and two half edges to each edge, three edges to each triangle and one to each tetrahedron.
double nodesAfter(const Mesh& mesh, double refinements) {
  const double cells = mesh.count(Entity::Cells);
  double nodes = mesh.nodeCount(), edges = (mesh.graph->column.count() - nodes) / 2;
  double tetrahedra = mesh.dimension == 3 ? cells : 0;
  double triangles = mesh.dimension == 3 ? 2 * cells + mesh.count(Entity::Facets) / 2.0 : cells;
  if (mesh.dimension == 1) triangles = 0;
  for (int k = 0; k < refinements && nodes < 1e100; ++k) {
    nodes += edges;
    edges = 2 * edges + 3 * triangles + tetrahedra;
    triangles = 4 * triangles + 8 * tetrahedra;
    tetrahedra *= 8;
  }
  return nodes * (static_cast<double>(mesh.wholeNodes()) / mesh.nodeCount());
}

double longestEdge(const Mesh& mesh) {
  return std::sqrt(withDimension(mesh.dimension, [&](auto d) {
    return parallelMax(mesh.nodeCount(), [&](Index i) {
      double longest = 0;
      for (Index k = mesh.graph->start[i + 1] - 1; mesh.graph->column[k] != i; --k) {
        const Point<d> side = edge<d>(mesh, i, mesh.graph->column[k]);
        longest = std::max(longest, dot(side, side));
      }
      return longest;
    });
  }));
}

Mesh hexagon(const MeshPlan& plan) {
  MeshData data{2, plan.center, {}, {}};
  for (Index k = 0; k < 6; ++k) {
    const double angle = k * std::numbers::pi / 3;
    data.points.push_back(plan.center[0] + plan.radius * std::cos(angle));
    data.points.push_back(plan.center[1] + (k == 3 ? 0 : plan.radius * std::sin(angle)));
    data.cells.insert(data.cells.end(), {0, k + 1, (k + 1) % 6 + 1});
  }
  return importMesh(data);
}

void moveBoundaryToCircle(Mesh& mesh, const MeshPlan& plan) {
  for (const Index node : mesh.facets) {
    if (const auto [a, b] = mesh.nestings.front().parents[node]; a == b) continue;
    double* point = &mesh.points[std::ptrdiff_t{node} * 2];
    const double stretch = plan.radius / std::hypot(point[0] - plan.center[0], point[1] - plan.center[1]);
    for (const int axis : {0, 1}) point[axis] = plan.center[axis] + stretch * (point[axis] - plan.center[axis]);
  }
}

/// Refining a grid gives the grid of twice the cells, which is quicker to build and better numbered.
GridLines refinedGrid(const MeshPlan& plan, std::int64_t maxNodes) {
  const int dimension = static_cast<int>(plan.cells.size());
  double diagonal = 0;
  for (int axis = 0; axis < dimension; ++axis) {
    diagonal = std::hypot(diagonal, (plan.upper[axis] - plan.lower[axis]) / static_cast<double>(plan.cells[axis]));
  }
  const double halvings = plan.maxEdge ? std::max(0.0, std::ceil(std::log2(diagonal / *plan.maxEdge))) : 0;
  const double factor = std::exp2(halvings + plan.refine);
  double nodes = 1;
  for (const auto count : plan.cells) nodes *= static_cast<double>(count) * factor + 1;
  requireAtMost(nodes, dimension, maxNodes);
  std::vector<Index> cells(dimension);
  for (int axis = 0; axis < dimension; ++axis)
    cells[axis] = static_cast<Index>(static_cast<double>(plan.cells[axis]) * factor);
  return evenLines(plan.lower, plan.upper, cells);
}

}  // namespace

Mesh Divider::grid(const GridLines& lines) { return gridMesh(lines); }

Mesh Divider::refine(Mesh mesh, const std::function<void(Mesh&)>& place) {
  Mesh fine = refined(std::move(mesh));
  place(fine);
  return fine;
}

Mesh buildMesh(const MeshPlan& plan, const MeshData& data, std::int64_t maxNodes, Divider& divider) {
  if (plan.shape == MeshPlan::Shape::Grid) return divider.grid(refinedGrid(plan, maxNodes));
  const bool isDisk = plan.shape == MeshPlan::Shape::Disk;
  if (!isDisk) requireAtMost(static_cast<double>(data.points.size()) / data.dimension, data.dimension, maxNodes);
  Mesh mesh = isDisk ? hexagon(plan) : importMesh(data);
  // Edges inside tetrahedra and on the circle shrink by less than half, so the count is revised at each step.
  for (int extra = plan.refine;;) {
    const double excess = plan.maxEdge ? longestEdge(mesh) / *plan.maxEdge : 0;
    const double needed = excess > 1 + 1e-12 ? std::ceil(std::log2(excess) - 1e-12) : 0;
    requireAtMost(nodesAfter(mesh, needed + extra), mesh.dimension, maxNodes);
    if (needed == 0 && extra-- == 0) return divider.finish(std::move(mesh));
    mesh = divider.refine(std::move(mesh), [&](Mesh& fine) {
      if (isDisk) moveBoundaryToCircle(fine, plan);
    });
  }
}

MeshSummary summarise(const Mesh& mesh) {
  const Extent whole = extentOf(mesh, Entity::Cells, [](Index) { return true; });
  if (!std::isnormal(whole.measure * whole.measure)) {
    throw Fault("bad-mesh", "the domain is too large or too small to compute with");
  }
  return {mesh.dimension, mesh.wholeNodes(), whole.count, whole.measure, longestEdge(mesh)};
}

MeshArrays exportArrays(const Mesh& mesh) {
  MeshArrays arrays{Vector(mesh.points.size()), Array<Index>(mesh.cells.size()),
                    tabulate(mesh.nodeIds.count(), [&](Index node) { return mesh.nodeIds[node]; }),
                    tabulate(mesh.cellIds.count(), [&](Index cell) {
                      return mesh.ownedCells[cell] != 0 ? static_cast<double>(mesh.cellIds[cell]) : -1;
                    })};
  withDimension(mesh.dimension, [&](auto d) {
    parallelFor(mesh.nodeCount(), [&](Index node) {
      std::copy_n(mesh.point(node), d(), &arrays.points[std::ptrdiff_t{mesh.callersNode(node)} * d]);
    });
    parallelFor(mesh.count(Entity::Cells), [&](Index cell) {
      const Index* nodes = mesh.nodesOf(Entity::Cells, cell).data();
      Index* out = &arrays.cells[std::ptrdiff_t{mesh.callersCell(cell)} * (d + 1)];
      for (int v = 0; v <= d; ++v) out[v] = mesh.callersNode(nodes[v]);
      if (CellShape<d>(mesh, nodes).determinant < 0) std::swap(out[d - 1], out[d]);
    });
  });
  return arrays;
}

}  // namespace ocpc
