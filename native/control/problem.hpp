// The discrete problem on one multigrid level:
//
//   minimise  ½ yᵀM_y y − gᵀy + ½ uᵀM_u u − hᵀu + Σ wᵢ|uᵢ|   subject to  K y = B u + f,  lower ≤ u ≤ upper.
//
// All vectors have one entry a node. The state carries its Dirichlet values, where its equation is left out and the
// adjoint is zero. A node outside the control's part has both bounds zero. K and B are symmetric.
#pragma once

#include <cmath>
#include <functional>
#include <optional>

#include "linalg/hierarchy.hpp"
#include "linalg/sparse_solver.hpp"
#include "optimise/hold.hpp"

namespace ocpc {

struct DiscreteProblem {
  const Hierarchy* hierarchy = nullptr;
  int level = 0;
  /// M_y, B and M_u.
  Matrix stateWeight, gain, controlWeight;
  /// f, g, h and w.
  Field source, stateLoad, controlLoad, sparsity;
  Field lower, upper;
  /// The measure of the control's part that each node stands for.
  Field controlVolume;
  /// Only the finest level has these. The mesh is made when it is first asked for.
  std::optional<ResidualBound> residualBound{};
  std::function<const Grid&()> mesh{};
  /// See coarsenessOf.
  double coarseness = 0;

  [[nodiscard]] const Level& grid() const { return hierarchy->levels[level]; }
  [[nodiscard]] Index size() const { return grid().size(); }
  [[nodiscard]] bool isPinned(Index i) const { return lower[i] == upper[i]; }

  /// The same problem with α multiplied by a factor.
  [[nodiscard]] DiscreteProblem regularised(double factor) const {
    DiscreteProblem result = *this;
    result.controlWeight = controlWeight.times(factor);
    result.coarseness = coarseness / factor;
    return result;
  }

  /// The control that a unit adjoint would ask for, with the masses lumped.
  [[nodiscard]] double sensitivity(Index i) const { return isPinned(i) ? 0 : gain.rowSum(i) / controlWeight.rowSum(i); }
};

struct Proximal {
  double value;
  Hold hold;
  /// How far the argument must move to free the unknown.
  double slack;
};

/// argmin ½ (u − v)² + shrink · |u| within the bounds: a soft threshold, and then a clamp.
inline Proximal proximal(double v, double shrink, double lower, double upper) {
  const double shrunk = v - std::min(std::max(v, -shrink), shrink);
  if (lower == upper) return {lower, Hold::Pinned, HUGE_VAL};
  if (shrunk <= lower) return {lower, Hold::Lower, lower + (lower < 0 ? -shrink : shrink) - v};
  if (shrunk >= upper) return {upper, Hold::Upper, v - upper - (upper > 0 ? shrink : -shrink)};
  if (shrink == 0) return {v, Hold::FreePositive, 0};
  if (shrunk == 0) return {0, Hold::Zero, shrink - std::abs(v)};
  return {shrunk, shrunk > 0 ? Hold::FreePositive : Hold::FreeNegative, 0};
}

inline Index countOnBounds(const Array<Hold>& holds) {
  const auto isOnBound = [&](Index i) { return holds[i] == Hold::Lower || holds[i] == Hold::Upper; };
  return static_cast<Index>(parallelSum(holds.count(), isOnBound));
}

struct Iterate {
  Iterate() = default;
  explicit Iterate(Index size) : state(size, 0), adjoint(size, 0), control(size, 0), holds(size, Hold::Pinned) {}

  [[nodiscard]] Iterate clone() const {
    Iterate copy;
    copy.state = state.clone();
    copy.adjoint = adjoint.clone();
    copy.control = control.clone();
    copy.holds = holds.clone();
    return copy;
  }

  /// The adjoint p solves K p = g − M_y y.
  Vector state, adjoint, control;
  Array<Hold> holds;
};

/// The state and then the control, as the general method lays them out.
Vector joined(const Iterate& iterate);

/// Makes the state and the adjoint those of the control. Returns an estimate of their relative error.
double matchControl(const DiscreteProblem& problem, Iterate& iterate);

/// The same problem for a correction to the state `base`, on the next coarser level, with all masses lumped.
DiscreteProblem coarserProblem(const DiscreteProblem& fine, const Vector* base);

/// What the methods need to know of a problem, whatever its mesh.
struct Character {
  /// The mean state that a unit source gives.
  double compliance = 0;
  /// L, the largest eigenvalue of M_u⁻¹ B K⁻¹ M_y K⁻¹ B: the reduced Hessian lies between M_u and (1 + L) M_u.
  double hessianExcess = 0;
  /// Whether the coefficient varies so much that the cycle may miss a mode, and its word alone cannot be taken.
  bool delicate = false;

  /// Newton's method needs few steps from anywhere while L is below this.
  static constexpr double kEasyExcess = 300;
  /// What α must be multiplied by to make the problem that easy.
  [[nodiscard]] double easyFactor() const {
    return std::isfinite(hessianExcess) ? std::max(1.0, hessianExcess / kEasyExcess) : 1;
  }
  [[nodiscard]] Character regularised(double factor) const { return {compliance, hessianExcess / factor, delicate}; }
};

/// Estimates them on a coarse level.
Character characterise(const DiscreteProblem& coarse);

/// m c / k², for the lumped masses m of M_y and c of B M_u⁻¹ B and the diagonal k of K, with m / k and c / k averaged
/// over their own parts. It is h⁴ / 16α in the paper's class. Near 1 and above, the mesh does not resolve the control's
/// layers.
double coarsenessOf(const DiscreteProblem& problem);

}  // namespace ocpc
