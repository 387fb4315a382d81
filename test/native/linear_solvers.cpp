#include <doctest/doctest.h>

#include <numbers>
#include <thread>

#include "lattice.hpp"
#include "linalg/double_gmres.hpp"
#include "linalg/multifrontal.hpp"
#include "linalg/sparse_solver.hpp"
#include "support/error.hpp"

using namespace ocpc;
using Kind = Multifrontal::Kind;

TEST_CASE("factors invert a matrix that is not symmetric, and its transpose") {
  const Lattice lattice(23);
  const auto matrix = lattice.stencil(0, 5);
  const Vector x = noiseOf(lattice.grid.size());
  const Multifrontal factors(lattice.grid.dissection(), {{0, 0, matrix}}, Vector(x.size(), 1), Kind::General);
  for (const bool transposed : {false, true}) {
    Vector b(x.size(), 0);
    matrix->addProduct(x.data(), b.data(), 1, transposed);
    factors.solve(b.data(), transposed);
    CHECK(distance(b, x) < 1e-12);
  }
}

TEST_CASE("factors count the negative eigenvalues of a shifted Laplacian") {
  constexpr int kSide = 14;
  constexpr double kShift = 0.77;
  const auto mode = [](int k) { return 2 - 2 * std::cos((k + 1) * std::numbers::pi / (kSide + 1)); };
  Index expected = 0;
  for (int k = 0; k < kSide * kSide; ++k) expected += mode(k / kSide) + mode(k % kSide) < kShift ? 1 : 0;
  const Lattice lattice(kSide);
  const Multifrontal factors(lattice.grid.dissection(), {{0, 0, lattice.stencil(-kShift)}},
                             Vector(lattice.grid.size(), 1), Kind::SymmetricWithInertia);
  REQUIRE(expected > 5);
  CHECK(factors.negativeEigenvalues() == expected);
}

TEST_CASE("factors in space and time solve an optimality system with a steady control") {
  constexpr int kInstants = 7;
  const Lattice lattice(6);
  const Index nodes = lattice.grid.size(), states = kInstants * nodes, control = 2 * states;
  BlockMatrix system;
  system.blocks.push_back({control, control, lattice.identity(), 0.01});
  for (Index at = 0; at < states; at += nodes) {
    system.blocks.push_back({at, states + at, lattice.stencil(1, 2)});
    if (at > 0) system.blocks.push_back({at, states + at - nodes, lattice.stencil(1), -0.5});
    system.blocks.push_back({at, control, lattice.identity(), -1});
    system.blocks.push_back({states + at, states + at, lattice.identity()});
  }
  std::vector<int> sheets;
  for (int field = 0; field < 2 * kInstants; ++field) sheets.push_back(field % kInstants);
  sheets.push_back(kInstants);

  const Vector x = noiseOf(control + nodes);
  Vector b(x.size(), 0);
  system.addSymmetricProduct(x.data(), b.data());
  const Multifrontal factors(lattice.grid.dissection({kInstants, true}), system.blocks, Vector(x.size(), 1),
                             Kind::SymmetricWithInertia, sheets);
  factors.solve(b.data(), false);
  CHECK(distance(b, x) < 1e-10);
  CHECK(factors.negativeEigenvalues() == states);
}

TEST_CASE("factors that would not fit have no finite cost") {
  Lattice lattice(30);
  CHECK(std::isfinite(lattice.grid.factorWork(3, true)));
  lattice.grid.factorBytes = 1e6;
  CHECK(std::isinf(lattice.grid.factorWork(3, true)));
}

TEST_CASE("a cancelled factorisation throws, and frees what it took") {
  const Lattice lattice(20);
  const Dissection& dissection = lattice.grid.dissection();
  const std::vector<Block> blocks{{0, 0, lattice.stencil(0)}};
  Vector scale(lattice.grid.size(), 1);
  std::thread([&] {
    const std::atomic<bool> cancelled{true};
    const ExecutionScope scope(1, &cancelled);
    CHECK_THROWS_AS(Multifrontal(dissection, blocks, std::move(scale), Kind::Symmetric), Fault);
  }).join();
}

TEST_CASE("the sparse solver reaches the error asked for, with factors or without") {
  for (const double bytes : {0.0, HUGE_VAL}) {
    for (const double drift : {0.0, 0.3, 100.0}) {
      Lattice lattice(60);
      lattice.grid.factorBytes = bytes;
      const auto matrix = lattice.stencil(0, drift);
      const Vector x = noiseOf(lattice.grid.size());
      SparseSolver solver(lattice.grid, matrix, Mask(x.size(), 0), {false, 0});
      for (const bool transposed : {false, true}) {
        Vector b(x.size(), 0);
        matrix->addProduct(x.data(), b.data(), 1, transposed);
        REQUIRE(solver.solve(b.data(), transposed, 1e-11));
        CHECK(distance(b, x) < 1e-9);
      }
    }
  }
}

TEST_CASE("GMRES solves for further right sides in fewer iterations, also for one that it has had") {
  const Lattice lattice(30);
  const auto matrix = lattice.uneven(0.5, 0.4);
  const Index size = lattice.grid.size();
  const auto apply = [&](const Vector& x, Vector& image) {
    image.fill(0);
    matrix->addProduct(x.data(), image.data(), 0.2, false);
  };
  const Vector weights = tabulate(size, [](Index i) { return 2 + noise(~i); });
  DoubleGmres gmres(apply, weights);
  const auto iterationsFor = [&](const Vector& solution, double error) {
    Vector x(size);
    apply(solution, x);
    const KrylovResult result = gmres.solve(x, error, size);
    CHECK(result.error <= error);
    CHECK(distance(x, solution) <= 10 * error);
    return result.iterations;
  };
  const Vector first = noiseOf(size), near = tabulate(size, [&](Index i) { return first[i] + 0.01 * noise(size + i); });
  const int rough = iterationsFor(first, 1e-2), more = iterationsFor(first, 1e-5);
  CHECK(iterationsFor(first, 1e-5) <= 1);
  CHECK(iterationsFor(near, 1e-5) < rough + more);
  CHECK(iterationsFor(Vector(size, 0), 1e-5) == 0);
  CHECK(iterationsFor(tabulate(size, [](Index i) { return i % 5 / 4.0; }), 1e-5) > 0);
}
