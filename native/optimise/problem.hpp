// All that the optimisers know of a problem:
//
//   minimise  f(x) + Σ wⱼ|uⱼ|   subject to  e(x) = 0,  c(x) ≤ 0 or = 0,  lower ≤ u ≤ upper,      x = (y, u).
//
// The equation e fixes the state y for each control u, and a point that satisfies it is settled.
#pragma once

#include <memory>

#include "linalg/conjugate_directions.hpp"
#include "optimise/hold.hpp"
#include "support/error.hpp"

namespace ocpc {

/// The arrays have one entry a control unknown, and unknown j is entry `states + j` of x.
struct Variables {
  Index states = 0;
  Vector lower, upper, sparsity;
  /// The share of its control's extent that each unknown stands for.
  Vector share;
  /// The unknowns of each control, which have one unit.
  std::vector<Range> controls;

  [[nodiscard]] Index count() const { return lower.count(); }
  [[nodiscard]] Index size() const { return states + count(); }
  [[nodiscard]] bool isPinned(Index j) const { return lower[j] == upper[j]; }
  [[nodiscard]] double clamped(Index j, double u) const { return std::min(std::max(u, lower[j]), upper[j]); }

  /// Weights for an L2 norm in which each control counts by the least density of a curvature, which is infinite for an
  /// unknown that is held.
  [[nodiscard]] Vector weightsBelow(const Vector& curvature) const {
    Vector weights(share.size());
    for (const Range control : controls) {
      const double softest = maxOver(control, [&](Index j) { return curvature[j] > 0 ? share[j] / curvature[j] : 0; });
      forEachIn(control, [&](Index j) { weights[j] = softest > 0 ? share[j] / softest : 0; });
    }
    return weights;
  }

  [[nodiscard]] Index countOnBounds(const Vector& x) const {
    return static_cast<Index>(parallelSum(count(), [&, u = x.data() + states](Index j) {
      return !isPinned(j) && (u[j] == lower[j] || u[j] == upper[j]);
    }));
  }

  [[nodiscard]] Hold holdAt(Index j, double u) const {
    if (isPinned(j)) return Hold::Pinned;
    if (u <= lower[j]) return Hold::Lower;
    if (u >= upper[j]) return Hold::Upper;
    if (sparsity[j] == 0 || u > 0) return Hold::FreePositive;
    return u == 0 ? Hold::Zero : Hold::FreeNegative;
  }
};

struct Constraints {
  /// Rows of c that have one unit, and whose miss is that of the worst.
  struct Group {
    Range rows;
    bool equality = false;
  };

  /// The share of its group that each row stands for. A row with none is not there.
  Vector share;
  std::vector<Group> groups;

  [[nodiscard]] double miss(const Group& group, const Vector& values) const {
    return maxOver(group.rows,
                   [&](Index i) { return share[i] == 0 ? 0 : (group.equality ? std::abs(values[i]) : values[i]); });
  }
};

struct Point {
  Vector x;
  /// With the L1 term.
  double cost = 0;
  /// c(x)
  Vector rows;
  /// What the problem keeps for its derivatives there.
  Vector numbers;
};

struct Iterand {
  Point point;
  Vector multipliers;
};

/// A change of x and of the multipliers of e, and the multipliers of c; or the residuals of their three equations.
struct Step {
  Vector x, adjoint, rows;
};

/// What an optimiser adds to the quadratic model.
struct Weights {
  /// Σ, for each control unknown. One with an infinite weight is held.
  Vector controls;
  /// E, for each row. One with an infinite compliance is left out.
  Vector compliance;
};

enum class Curvature : std::uint8_t {
  Exact,
  /// That of the cost alone.
  GaussNewton,
};

/// The quadratic model at a point, with g the gradient and H the Hessian of the Lagrangian, J = e′ and C = c′.
class LocalModel {
 public:
  virtual ~LocalModel() = default;

  /// False if H and C are only near their true values, so that no step is the last until the next has confirmed it.
  [[nodiscard]] virtual bool isExact() const { return true; }
  /// Returns false if that changes nothing.
  virtual bool useCurvature(Curvature curvature) = 0;

  /// (g + H d + Jᵀp + Cᵀλ, e + J d, c + C d)
  [[nodiscard]] virtual Step residual(const Step& at) const = 0;
  [[nodiscard]] virtual const Vector& gradient() const = 0;
  /// dᵀH d and C d, for a direction that `follow` has completed.
  [[nodiscard]] virtual double curvatureAlong(const Vector& d) const = 0;
  [[nodiscard]] virtual Vector rowsAlong(const Vector& d) const = 0;
  /// The diagonal of H for the control unknowns: their curvature if the state stood still.
  [[nodiscard]] virtual const Vector& ownCurvature() const = 0;
  /// Σ |Hᵢᵢ| xᵢ². Rounding x changes the cost by about ε² times this.
  [[nodiscard]] virtual double energyOfPoint() const = 0;

  /// Sets the state of d to follow its control, roughly.
  virtual void follow(Vector& d) = 0;
  /// Sets the state of a step, if `solve` has left it out.
  virtual void complete(Vector& /*d*/) const {}

  /// Returns false if H + Σ + CᵀE⁻¹C proves not to be positive for the changes that keep e = 0.
  virtual bool prepare(Weights weights) = 0;
  /// Solves, to a relative error,
  ///
  ///   [ H + Σ  Jᵀ  Cᵀ ] [δx]
  ///   [ J      0   0  ] [δp] = −residual
  ///   [ C      0  −E  ] [δλ]
  virtual Solved solve(const Step& residual, double error, Step& step) = 0;
  /// Looks for negative curvature under the last weights, if `prepare` could not rule it out.
  virtual bool findsNegativeCurvature() = 0;
};

/// A point at which the problem has no value: a NaN, a diffusion that is not positive, or an equation with no solution.
class Trouble : public Fault {
 public:
  using Fault::Fault;
};

class Problem {
 public:
  virtual ~Problem() = default;

  [[nodiscard]] virtual const Variables& variables() const = 0;
  [[nodiscard]] virtual const Constraints& constraints() const = 0;
  /// Whether the quadratic model is the problem itself.
  [[nodiscard]] virtual bool isQuadratic() const = 0;
  /// False if that is not known.
  [[nodiscard]] virtual bool isConvex() const = 0;

  /// The point with the control of x, whose state is a first guess. Throws Trouble.
  virtual Point settle(Vector x) = 0;
  /// The model lasts until the next call of either. Throws Trouble.
  virtual std::unique_ptr<LocalModel> linearise(const Point& point, const Vector& multipliers) = 0;
  /// The same where neither the equation nor its adjoint need hold, and there are no rows. It completes the point, of
  /// which only x is given. Null if the problem has no such model.
  virtual std::unique_ptr<LocalModel> lineariseUnsettled(Point& /*point*/, const Vector& /*adjoint*/) {
    return nullptr;
  }
  /// Turns to a surer way of finding steps.
  virtual void sharpen() = 0;
  /// The cycles and substitutions since the last call, other than those that a model has reported.
  virtual int takeIterations() = 0;

  /// With a weight for each group of constraints, the cost becomes Σ weight · miss. The misses are controls of their
  /// own, the last ones, which are otherwise pinned at 0. With no weights, the cost is the problem's own again.
  virtual void weighMisses(const std::vector<double>& weights) = 0;
};

}  // namespace ocpc
