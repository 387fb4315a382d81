#include "fem/conductance.hpp"

#include "mesh/geometry.hpp"

namespace ocpc {
namespace {

constexpr double kGeometricContrast = 30, kGeometricAnisotropy = 4;
/// A cell's longest edge over its least height. Meshers stay well below this, but for the odd cell.
constexpr double kGeometricAspect = 50;

/// The children of a cell have about its shape, so one of each family serves.
double largestAspect(const Mesh& mesh) {
  const int shift = mesh.ancestorShift(Entity::Cells);
  return withDimension(mesh.dimension, [&](auto d) {
    return std::sqrt(parallelMax(mesh.count(Entity::Cells) >> shift, [&](Index family) {
      const Index* nodes = mesh.nodesOf(Entity::Cells, family << shift).data();
      const CellShape<d> shape(mesh, nodes);
      double longest = 0, steepest = 0;
      for (int v = 0; v <= d; ++v) {
        const Point<d> side = edge<d>(mesh, nodes[v], nodes[(v + 1) % (d + 1)]);
        longest = std::max(longest, dot(side, side));
        steepest = std::max(steepest, dot(shape.normals[v], shape.normals[v]) / shape.determinant / shape.determinant);
      }
      return longest * steepest;
    }));
  });
}

}  // namespace

Conductance conductances(const Mesh& mesh, const Vector& volume) {
  if (!mesh.gridCells.empty()) {
    double square = 0;
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      square += std::pow((mesh.point(mesh.nodeCount() - 1)[axis] - mesh.point(0)[axis]) / mesh.gridCells[axis], 2);
    }
    return {Field::viewOf(volume), 1 / square};
  }
  return {Field(withDimension(mesh.dimension, [&](auto d) {
    return tabulate(mesh.nodeCount(), [&](Index i) {
      double square = 0;
      for (const Index j : mesh.graph->row(i)) square = std::max(square, dot(edge<d>(mesh, i, j), edge<d>(mesh, i, j)));
      return volume[i] / square;
    });
  }))};
}

bool suitsGeometricTransfers(const Mesh& mesh, double contrast, double anisotropy) {
  return contrast <= kGeometricContrast && anisotropy * mesh.stretch * mesh.stretch <= kGeometricAnisotropy &&
         (mesh.refinements == 0 || largestAspect(mesh) <= kGeometricAspect);
}

}  // namespace ocpc
