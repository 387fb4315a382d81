#include "fem/batch.hpp"

#include "mesh/geometry.hpp"
#include "support/simd.hpp"

namespace ocpc {
namespace {

/// V is the number of vertices of an item, and Q that of its points.
template <int D, int V, int Q>
void fill(const Mesh& mesh, const Batch& batch, Basis& basis) {
  const double other = batch.sites == Sites::Vertices ? 0 : otherShare(V), own = 1 - (V - 1) * other;
  constexpr bool kInCells = V == D + 1 && Q == V;
  for (int k = 0; kInCells && basis.vertices == 0 && k < Q * V; ++k)
    basis.shape[k / V][k % V].fill(k / V == k % V ? own : other);
  basis.vertices = D + 1;
  basis.pointsPerItem = Q;
  basis.items = static_cast<int>(batch.items.size());
  for (std::size_t k = 0; k < batch.items.size(); ++k) {
    const Index item = batch.items[k];
    const PointSet::Place* place = V == D + 1 && Q == 1 ? &batch.points->places[item] : nullptr;
    const Index cell = place != nullptr ? place->cell : (V == D ? mesh.facetCell[item] : item);
    const Index* nodes = basis.nodes[k] = mesh.cells.data() + std::ptrdiff_t{cell} * (D + 1);
    const Index* corners = V == D ? mesh.facets.data() + std::ptrdiff_t{item} * V : nodes;
    const CellShape<D> shape(mesh, nodes);
    const double inverse = 1 / shape.determinant;
    basis.weight[k] =
        place != nullptr ? 1 : (V == D ? simplexMeasure<D, V>(mesh, corners) : shape.measure()) * (1.0 / Q);
    for (int v = 0; v <= D; ++v) {
      for (int axis = 0; axis < D; ++axis) basis.gradient[axis][v][k] = shape.normals[v][axis] * inverse;
      if constexpr (!kInCells) {
        const bool isCorner = V > D || std::find(corners, corners + V, nodes[v]) != corners + V;
        if (!isCorner) basis.opposite[k] = v;
        for (int q = 0; q < Q; ++q)
          basis.shape[q][v][k] =
              place != nullptr ? place->shares[v] : (corners[q] == nodes[v] ? own : (isCorner ? other : 0));
      }
    }
  }
}

}  // namespace

void Basis::set(const Mesh& mesh, const Batch& batch) {
  if (batch.sites == Sites::Nodes || batch.sites == Sites::Centroids) {
    throw Fault("invalid-plan", "a value at the nodes uses a derivative");
  }
  withDimension(mesh.dimension, [&](auto d) {
    if (batch.sites == Sites::Points) return fill<d, d + 1, 1>(mesh, batch, *this);
    if (batch.of == Entity::Facets) return fill<d, d, d>(mesh, batch, *this);
    vectorised([&] { fill<d, d + 1, d + 1>(mesh, batch, *this); });
  });
}

}  // namespace ocpc
