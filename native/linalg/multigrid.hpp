// A multigrid cycle for two fields that share the stiffness matrix and are coupled node by node:
//
//   [ K + S    −C  ] [x₀]   [b₀]
//   [   M    K + S ] [x₁] = [b₁]        S, C and M diagonal and not negative.
//
// With S = 0 this is the lumped optimality system, with C = M = 0 the two blocks of PMHSS, and with neither it is two
// state equations. Coarse levels lump S, C and M again, so a new active set costs one restriction of a vector.
// Everything is in units of Hierarchy::unit.
#pragma once

#include <optional>

#include "linalg/direct.hpp"
#include "linalg/hierarchy.hpp"
#include "support/simd.hpp"

namespace ocpc {

struct Coupling {
  double shift = 0, c = 0, m = 0;
};

class Multigrid {
 public:
  struct Options {
    /// Whether to smooth upwards in the reverse order, as MINRES and CG need.
    bool symmetric;
    /// The cycle ends on the first level below the top that has at most this many nodes.
    Index directSize;
  };
  /// No level larger than this is factored.
  static constexpr Index kLargestDirect = 700;

  /// Works on the level `top` and those below it.
  Multigrid(const Hierarchy& hierarchy, int top, Options options = {false, 0});

  /// Sets S, C and M from couplingAt(i), in the units of K itself. It must precede the first cycle.
  template <class CouplingAt>
  void couple(const CouplingAt& couplingAt) {
    const double scale = 1 / hierarchy_.unit;
    parallelFor(size(), [&](Index i) {
      const Coupling at = couplingAt(i);
      setNode(0, i, {at.shift * scale, at.c * scale, at.m * scale});
    });
    coarsenCoupling();
  }
  void uncouple() {
    couple([](Index) { return Coupling{}; });
  }

  [[nodiscard]] Index size() const { return level(0).size(); }

  /// x ≈ A⁻¹ b, by `cycles` cycles from zero. x is zero at fixed unknowns, and b is ignored there.
  void solve(const Pairs& b, Pairs& x, int cycles = 1);
  /// The same by full multigrid, which leaves an error near that of the discretisation if the solution is smooth.
  void solveNested(const Pairs& b, Pairs& x);
  /// result = A x
  void multiply(const Pairs& x, Pairs& result) const;
  /// result = K x, for both fields.
  void multiplyStiffness(const Pairs& x, Pairs& result) const;
  /// One Gauss–Seidel sweep, with the 2 × 2 block of each node solved exactly.
  void smooth(int depth, const Pairs& b, Pairs& x, bool reversed) const;

 private:
  struct Node {
    /// kᵢᵢ + sᵢ, cᵢ, mᵢ, and 1 / the block's determinant, or 0 at a fixed unknown.
    float diagonal, c, m, inverse;
  };
  struct Workspace {
    Array<Node> nodes;
    Array<float> shift;
    Pairs b, x, residual;
  };

  [[nodiscard]] const Level& level(int depth) const { return hierarchy_.levels[top_ + depth]; }
  [[nodiscard]] bool isCoarsest(int depth) const { return depth + 1 == static_cast<int>(work_.size()); }

  void setNode(int depth, Index i, const Coupling& coupling) {
    const double diagonal = level(depth).stiffness->diagonal[i] / hierarchy_.unit + coupling.shift;
    const double inverse = level(depth).fixed[i] != 0 ? 0 : 1 / (diagonal * diagonal + coupling.c * coupling.m);
    work_[depth].nodes[i] = {static_cast<float>(diagonal), static_cast<float>(coupling.c),
                             static_cast<float>(coupling.m), static_cast<float>(inverse)};
    work_[depth].shift[i] = static_cast<float>(coupling.shift);
  }

  template <bool Coupled = true, class Store>
  void forEachProduct(int depth, const Pairs& x, const Store& store) const;
  void coarsenCoupling();
  void factorCoarsest();
  void solveCoarsest(const Pairs& b, Pairs& x) const;
  void restrictTo(int depth, const Pairs& fine);
  void addProlonged(int depth, Pairs& x) const;
  void improve(int depth, const Pairs& b, Pairs& x);

  const Hierarchy& hierarchy_;
  int top_;
  bool symmetric_;
  std::vector<Workspace> work_;
  std::optional<DirectSolver> coarsest_;
};

}  // namespace ocpc
