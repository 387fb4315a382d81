// The kernels for runs of like rows, against the definition of a product.
#include <doctest/doctest.h>

#include "lattice.hpp"
#include "linalg/sparse_solver.hpp"
#include "mesh/mesh.hpp"
#include "step/control_inverse.hpp"

namespace ocpc {
namespace {

Vector productByRows(const NodalMatrix& matrix, const Vector& x, bool transposed) {
  return tabulate(x.count(), [&](Index i) {
    double sum = 0;
    matrix.forEachInRow(i, transposed, [&](Index j, double value) { sum += value * x[j]; });
    return sum;
  });
}

/// Sides below a run's least length, off a multiple of four, and with runs across the ends of chunks.
template <class Check>
void forEachMatrix(const Check& check) {
  for (const Index side : {7, 13, 38, 75}) {
    const Lattice lattice(side);
    for (const double spread : {0.0, 1e-9, 0.5}) {
      for (const double drift : {0.0, 0.4}) check(lattice, lattice.uneven(spread, drift), drift == 0);
    }
  }
}

TEST_CASE("a product is that of its rows, whether they repeat, nearly repeat or differ") {
  forEachMatrix([](const Lattice& lattice, const auto& matrix, bool) {
    const Vector x = noiseOf(lattice.grid.size());
    for (const bool transposed : {false, true}) {
      Vector product(x.size(), 0);
      matrix->addProduct(x.data(), product.data(), 1, transposed);
      CHECK(distance(product, productByRows(*matrix, x, transposed)) < 1e-13);
    }
  });
}

TEST_CASE("a transposed product keeps the column of a Dirichlet row that dwarfs it") {
  constexpr Index kGiven = 24;
  const Lattice lattice(7);
  const Pattern& pattern = *lattice.grid.pattern.pattern;
  Vector values = lattice.stencil(0)->values().clone();
  rescale(values, 1e-20);
  for (const Index j : pattern.row(kGiven)) values[pattern.find(kGiven, j)] = j == kGiven ? 1 : 0;
  const NodalMatrix matrix(lattice.grid.pattern, std::move(values));
  const Vector x = tabulate(matrix.rows(), [](Index i) { return i == kGiven ? 0 : 1e20; });
  Vector product(x.size(), 0);
  matrix.addProduct(x.data(), product.data(), 1, true);
  CHECK(product[kGiven] == doctest::Approx(-4));
}

TEST_CASE("the cycle multiplies by the coupled matrix, and its sweeps leave the solution alone") {
  constexpr Coupling kCoupling{0.25, 0.5, 2};
  forEachMatrix([&](const Lattice& lattice, const auto& matrix, bool symmetric) {
    const Index size = lattice.grid.size();
    const Hierarchy hierarchy(matrix->entries(), Mask(size, 0), Field(1), {}, symmetric);
    Multigrid cycle(hierarchy, 0);
    cycle.couple([&](Index) { return kCoupling; });
    const Vector y = noiseOf(size), p = tabulate(size, [](Index i) { return noise(~i); });
    Pairs x(size), b(size);
    for (Index i = 0; i < size; ++i) x[i] = makePair(y[i], p[i]);
    const auto lane = [&](const Pairs& pairs, int k, double unit) {
      return tabulate(size, [&](Index i) { return unit * pairs[i][k]; });
    };

    Vector first = productByRows(*matrix, y, false), second = productByRows(*matrix, p, true);
    for (Index i = 0; i < size; ++i) {
      first[i] += kCoupling.shift * y[i] - kCoupling.c * p[i];
      second[i] += kCoupling.shift * p[i] + kCoupling.m * y[i];
    }
    cycle.multiply(x, b);
    CHECK(distance(lane(b, 0, hierarchy.unit), first) < 1e-5);
    CHECK(distance(lane(b, 1, hierarchy.unit), second) < 1e-5);

    x.fill(Pair{});
    for (int sweep = 0; sweep < 400; ++sweep) cycle.smooth(0, b, x, sweep % 3 == 0);
    CHECK(distance(lane(x, 0, 1), y) < 1e-5);
    CHECK(distance(lane(x, 1, 1), p) < 1e-5);
  });
}

TEST_CASE("the cycle that CG uses is symmetric") {
  Lattice lattice(75);
  lattice.grid.factorBytes = 0;
  for (const double spread : {0.0, 0.5}) {
    const Vector a = noiseOf(lattice.grid.size()), b = tabulate(a.count(), [](Index i) { return noise(~i); });
    SparseSolver solver(lattice.grid, lattice.uneven(spread, 0), Mask(a.size(), 0), {false, 0});
    Vector ofA = a.clone(), ofB = b.clone();
    solver.approximate(ofA.data());
    solver.approximate(ofB.data());
    CHECK(std::abs(dot(a, ofB) - dot(b, ofA)) < 1e-6 * dot(a, ofA));
  }
}

TEST_CASE("a solver with the coarse levels of another matrix solves its own") {
  Lattice lattice(60);
  lattice.grid.factorBytes = 0;
  const Vector x = noiseOf(lattice.grid.size());
  for (const double spread : {0.01, 5.0}) {
    const auto matrix = lattice.uneven(spread, 0);
    SparseSolver earlier(lattice.grid, lattice.stencil(0), Mask(x.size(), 0), {false, 0});
    SparseSolver solver(lattice.grid, matrix, Mask(x.size(), 0), {false, 0});
    const Entries* coarse = earlier.hierarchy()->levels[1].stiffness.get();
    solver.inherit(earlier);
    CHECK((solver.hierarchy()->levels[1].stiffness.get() == coarse) == (spread < 1));
    Vector b = productByRows(*matrix, x, false);
    REQUIRE(solver.solve(b.data(), false, 1e-11));
    CHECK(distance(b, x) < 1e-9);
  }
}

TEST_CASE("a coarse matrix is the Galerkin product, on both sides of a change in the fine one") {
  const std::array<double, 2> lower{0, 0}, upper{1, 1};
  for (const Index cells : {40, 37}) {
    const Mesh mesh = gridMesh(evenLines(lower, upper, std::array{cells, cells}));
    const MirroredPattern pattern(mesh.graph);
    Vector values(mesh.graph->column.size());
    for (Index i = 0; i < mesh.nodeCount(); ++i) {
      for (const Index j : mesh.graph->row(i))
        values[mesh.graph->find(i, j)] = j != i ? -1 : (mesh.point(i)[0] < 0.6 ? 7 : 9);
    }
    const NodalMatrix matrix(pattern, std::move(values));
    const Hierarchy hierarchy(matrix.entries(), Mask(mesh.nodeCount(), 0), Field(1), mesh.nestings);
    const Level& fine = hierarchy.levels[0];
    const Vector x = noiseOf(hierarchy.levels[1].size());
    const Vector image =
        productByRows(matrix, tabulate(fine.size(), [&](Index i) { return fine.prolonged(i, x); }), false);
    const Vector product =
        tabulate(x.count(), [&](Index i) { return hierarchy.levels[1].stiffness->differenceProduct(i, x.data()); });
    CHECK(distance(product, fine.restricted([&](Index i) { return image[i]; })) < 1e-12);
  }
}

TEST_CASE("the inverse of a control's mass matrix is near, and is 0 where the control is held") {
  const Lattice lattice(38);
  const Index size = lattice.grid.size();
  Vector values = lattice.stencil(3)->values().clone();
  for (double& value : values) value = std::abs(value);
  const auto mass = std::make_shared<const NodalMatrix>(lattice.grid.pattern, std::move(values));
  const Vector added = tabulate(size, [](Index i) { return i % 7 == 0 ? HUGE_VAL : 0; });
  const Vector x = tabulate(size, [](Index i) { return i % 7 == 0 ? 0 : noise(i); });
  Vector b = productByRows(*mass, x, false);
  ControlInverse(lattice.grid, {{0, 0, mass}}, {0, size}, added.data()).solve(b.data());
  CHECK(distance(b, x) < 0.06);
  CHECK(parallelMax(size, [&](Index i) { return i % 7 == 0 ? std::abs(b[i]) : 0; }) == 0);
}

}  // namespace
}  // namespace ocpc
