// A multigrid cycle for two fields that share the stiffness matrix and are coupled node by node:
//
//   [ K + S    −C   ] [x₀]   [b₀]
//   [   M    Kᵀ + S ] [x₁] = [b₁]        S, C and M diagonal and not negative.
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
    makeRoomForCoupling();
    vectorFor(size(), [&, scale = inverseUnit_](Index i) {
      const Coupling at = couplingAt(i);
      setNode(0, i, {at.shift * scale, at.c * scale, at.m * scale});
    });
    coarsenCoupling();
    coupled_ = true;
  }
  void uncouple();

  [[nodiscard]] Index size() const { return level(0).size(); }

  /// x ≈ A⁻¹ b, by `cycles` cycles from zero. x is zero at fixed unknowns, and b is ignored there.
  void solve(const Pairs& b, Pairs& x, int cycles = 1);
  /// The same in double precision and the units of K itself: load(i) gives b at a node, and store(i, x) takes x.
  /// If the fields are not coupled, they may be of any two sizes.
  template <class Load, class Store>
  void cycleOn(const Load& load, const Store& store, int cycles = 1) {
    auto sizes = vectorSums<2>(size(), [&](Index i, auto& sums) {
      const auto b = load(i);
      for (const int lane : {0, 1}) sums[lane] += level(0).fixed[i] != 0 ? 0 : std::abs(b[lane]);
    });
    if (coupled_) sizes.fill(sizes[0] + sizes[1]);
    const std::array inverses{sizes[0] > 0 ? 1 / sizes[0] : 0, sizes[1] > 0 ? 1 / sizes[1] : 0};
    Workspace& work = work_[0];
    if (work.b.empty()) work.b = Pairs(size());
    if (work.x.empty()) work.x = Pairs(size());
    vectorFor(size(), [&](Index i) {
      const auto b = load(i);
      work.b[i] = level(0).fixed[i] != 0 ? Pair{} : makePair(b[0] * inverses[0], b[1] * inverses[1]);
    });
    solve(work.b, work.x, cycles);
    vectorFor(size(), [&, first = sizes[0] / hierarchy_.unit, second = sizes[1] / hierarchy_.unit](Index i) {
      store(i, std::array{first * work.x[i][0], second * work.x[i][1]});
    });
  }
  /// The same by full multigrid, which leaves an error near that of the discretisation if the solution is smooth.
  void solveNested(const Pairs& b, Pairs& x);
  /// result = A x
  void multiply(const Pairs& x, Pairs& result) const;
  /// result = K x, for both fields.
  void multiplyStiffness(const Pairs& x, Pairs& result) const;
  /// One Gauss–Seidel sweep, with the 2 × 2 block of each node solved exactly.
  void smooth(int depth, const Pairs& b, Pairs& x, bool reversed) const;

 private:
  struct Workspace {
    /// sᵢ and (−cᵢ, mᵢ). Empty if the fields have never been coupled.
    Array<float> shifts;
    Pairs crosses;
    /// With d = kᵢᵢ + sᵢ: d / the determinant of the node's block, or 0 at a fixed unknown; and (cᵢ, −mᵢ) / d. No
    /// square of d is kept, as it might leave the range of single precision.
    Array<float> gains;
    Pairs couplings;
    Pairs b, x, residual;
  };

  [[nodiscard]] const Level& level(int depth) const { return hierarchy_.levels[top_ + depth]; }
  [[nodiscard]] bool isCoarsest(int depth) const { return depth + 1 == static_cast<int>(work_.size()); }

  [[nodiscard]] float inverseAt(int depth, Index i, float shift) const {
    if (level(depth).fixed[i] != 0) return 0;
    return 1 / (static_cast<float>(level(depth).stiffness->diagonal[i] * inverseUnit_) + shift);
  }

  void setNode(int depth, Index i, const Coupling& coupling) {
    const auto shift = static_cast<float>(coupling.shift);
    const float inverse = inverseAt(depth, i, shift);
    const Pair cross = makePair(-coupling.c, coupling.m);
    work_[depth].shifts[i] = shift;
    work_[depth].crosses[i] = cross;
    work_[depth].couplings[i] = -inverse * cross;
    work_[depth].gains[i] = static_cast<float>(inverse / (1 + coupling.c * inverse * coupling.m * inverse));
  }
  void makeRoomForCoupling();

  /// result = A x, or b − A x if there is a b.
  template <bool Coupled>
  void apply(int depth, const Pair* b, const Pairs& x, Pairs& result) const;
  template <bool Coupled>
  void sweep(int depth, const Pairs& b, Pairs& x, bool reversed) const;
  void coarsenCoupling();
  void factorCoarsest();
  void solveCoarsest(const Pairs& b, Pairs& x) const;
  void restrictTo(int depth, const Pairs& fine);
  void addProlonged(int depth, Pairs& x) const;
  void improve(int depth, const Pairs& b, Pairs& x);

  const Hierarchy& hierarchy_;
  double inverseUnit_;
  int top_;
  bool symmetric_, coupled_ = false;
  std::vector<Workspace> work_;
  std::optional<DirectSolver> coarsest_;
};

}  // namespace ocpc
