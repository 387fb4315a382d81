// Measures and shape-function gradients of one simplex.
#pragma once

#include <array>
#include <cmath>
#include <type_traits>

#include "mesh/mesh.hpp"

namespace ocpc {

template <int D>
using Point = std::array<double, D>;

/// Calls body with the dimension as a compile-time constant.
template <class Body>
decltype(auto) withDimension(int dimension, const Body& body) {
  if (dimension == 1) return body(std::integral_constant<int, 1>());
  return dimension == 2 ? body(std::integral_constant<int, 2>()) : body(std::integral_constant<int, 3>());
}

template <std::size_t D>
double dot(const std::array<double, D>& a, const std::array<double, D>& b) {
  double sum = 0;
  for (std::size_t axis = 0; axis < D; ++axis) sum += a[axis] * b[axis];
  return sum;
}

inline Point<3> cross(const Point<3>& a, const Point<3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

template <int D>
Point<D> edge(const Mesh& mesh, Index from, Index to) {
  const double *a = mesh.points.data() + std::ptrdiff_t{from} * D, *b = mesh.points.data() + std::ptrdiff_t{to} * D;
  Point<D> result;
  for (int axis = 0; axis < D; ++axis) result[axis] = b[axis] - a[axis];
  return result;
}

/// ∇φᵢ = normals[i] / determinant, and the cell's measure is |determinant| / D!.
template <int D>
struct CellShape {
  /// 1 / D!
  static constexpr double kUnitMeasure = D == 3 ? 1.0 / 6 : 1.0 / D;

  CellShape(const Mesh& mesh, const Index* nodes) {
    const Point<D> a = edge<D>(mesh, nodes[0], nodes[1]);
    if constexpr (D == 1) {
      normals = {{{-1}, {1}}};
    } else if constexpr (D == 2) {
      const Point<D> b = edge<D>(mesh, nodes[0], nodes[2]);
      normals = {{{a[1] - b[1], b[0] - a[0]}, {b[1], -b[0]}, {-a[1], a[0]}}};
    } else {
      const Point<D> b = edge<D>(mesh, nodes[0], nodes[2]), c = edge<D>(mesh, nodes[0], nodes[3]);
      normals = {{{}, cross(b, c), cross(c, a), cross(a, b)}};
      for (int axis = 0; axis < D; ++axis) normals[0][axis] = -normals[1][axis] - normals[2][axis] - normals[3][axis];
    }
    determinant = dot(a, normals[1]);
  }

  [[nodiscard]] double measure() const { return std::abs(determinant) * kUnitMeasure; }

  std::array<Point<D>, D + 1> normals;
  double determinant;
};

/// The measure of a cell (V = D + 1 nodes) or of a facet (V = D). The end of a rod has measure 1.
template <int D, int V>
double simplexMeasure(const Mesh& mesh, const Index* nodes) {
  if constexpr (V == D + 1) {
    return CellShape<D>(mesh, nodes).measure();
  } else if constexpr (D == 1) {
    return 1;
  } else if constexpr (D == 2) {
    const Point<2> a = edge<2>(mesh, nodes[0], nodes[1]);
    return std::sqrt(dot(a, a));
  } else {
    const Point<3> normal = cross(edge<3>(mesh, nodes[0], nodes[1]), edge<3>(mesh, nodes[0], nodes[2]));
    return std::sqrt(dot(normal, normal)) / 2;
  }
}

/// Calls body with the dimension and the number of vertices as compile-time constants.
template <class Body>
decltype(auto) withSimplex(const Mesh& mesh, Entity of, const Body& body) {
  return withDimension(mesh.dimension, [&](auto d) {
    return of == Entity::Cells ? body(d, std::integral_constant<int, d + 1>()) : body(d, d);
  });
}

/// The count and measure of the cells or facets for which chosen(i) holds.
template <class Chosen>
Extent extentOf(const Mesh& mesh, Entity of, const Chosen& chosen) {
  const auto [count, measure] = withSimplex(mesh, of, [&](auto d, auto v) {
    return parallelSums<2>(mesh.count(of), [&](Index i, auto& sums) {
      if (!chosen(i) || !mesh.owns(of, i)) return;
      sums[0] += 1;
      sums[1] += simplexMeasure<d, v>(mesh, mesh.simplices(of).data() + std::ptrdiff_t{i} * v);
    });
  });
  return {static_cast<std::int64_t>(count), measure};
}

}  // namespace ocpc
