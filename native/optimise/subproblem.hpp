// The quadratic problem whose solution is a Newton step:
//
//   minimise  gᵀd + ½ dᵀ(H + shift) d + Σ wⱼ|uⱼ + dⱼ|   subject to  e + J d = 0,  c + C d ≤ 0 or = 0,  and the bounds.
#pragma once

#include <optional>

#include "optimise/problem.hpp"

namespace ocpc {

/// Natural sizes, so that no threshold depends on the units. They come from moving each control on its own.
struct Scales {
  /// How far each control may have to move, as a root mean square.
  std::vector<double> controls;
  /// What such moves change each group of constraints by, and the cost.
  std::vector<double> groups;
  double cost = 1;
};

struct Proposal {
  enum class Kind : std::uint8_t {
    Found,
    /// The model is not convex, or has no minimum.
    NeedsShift,
    /// The active sets do not settle.
    Cycling,
    /// The constraints of the model seem to have no solution.
    Blocked,
  };

  Kind kind = Kind::Found;
  /// x + d, with controls that reach a bound exactly on it.
  Vector x{};
  Vector multipliers{};
  /// How far that may be from the subproblem's solution, relative to the controls.
  double unresolved = 0;
  /// The change of the adjoint, if active sets found it.
  Vector adjoint{};
};

class Subproblem {
 public:
  /// `floors` holds a size for each control, below which its changes are measured against that size.
  Subproblem(const Problem& problem, const Point& at, const Vector& multipliersAt, LocalModel& local,
             std::vector<double> floors)
      : variables(problem.variables()),
        constraints(problem.constraints()),
        point(at),
        multipliers(multipliersAt),
        model(local),
        floors_(std::move(floors)) {}

  [[nodiscard]] double control(Index j) const { return point.x[variables.states + j]; }
  [[nodiscard]] Step zeroStep() const;
  /// That of the model, with the shift.
  [[nodiscard]] Step residual(const Step& at) const;

  const Scales& scales();
  /// Adds to H, for the controls, `size` times the curvature that would change the cost by its scale over theirs.
  void setShift(double size);
  [[nodiscard]] double shift(Index j) const { return shift_.empty() ? 0 : shift_[j]; }
  [[nodiscard]] bool isShifted() const { return !shift_.empty(); }

  /// A row that is held yields this much, so that dependent ones do no harm. The next step makes it good.
  double equalityCompliance(std::size_t group) {
    constexpr double kShare = 1e-9;
    return kShare * scales().groups[group] * scales().groups[group] / scales().cost;
  }

  /// Whether active sets have a chance: every field has curvature of its own.
  [[nodiscard]] bool suitsActiveSets() const {
    return isShifted() || std::ranges::none_of(variables.controls,
                                               [&](Range control) { return control.size() > 1 && isFlat(control); });
  }
  /// Whether some unknown of a control has no curvature of its own, so that the solution need not be unique.
  [[nodiscard]] bool isFlat(Range control) const;

  /// The root mean square of value(j) over a control.
  template <class Value>
  [[nodiscard]] double norm(Range control, const Value& value) const {
    return std::sqrt(sumOver(control, [&](Index j) {
      const double at = variables.share[j] > 0 ? value(j) : 0;
      return variables.share[j] * at * at;
    }));
  }

  /// That of a control at the point, and of the gap between its bounds.
  [[nodiscard]] double sizeOf(Range range) const {
    return norm(range, [&](Index j) { return control(j); });
  }
  [[nodiscard]] double widthOf(Range range) const {
    return norm(range, [&](Index j) { return variables.upper[j] - variables.lower[j]; });
  }

  /// The largest norm of change(j) over any control, relative to that control after the step d.
  template <class Change>
  [[nodiscard]] double relative(const Change& change, const Vector& d) const {
    double largest = 0;
    for (std::size_t k = 0; k < floors_.size(); ++k) {
      const Range range = variables.controls[k];
      const double size = norm(range, change);
      if (size == 0) continue;
      const double after = norm(range, [&](Index j) { return control(j) + d[variables.states + j]; });
      const double ratio = size / std::max({after, floors_[k], size});
      largest = ratio <= largest ? largest : ratio;
    }
    return largest;
  }

  [[nodiscard]] Vector stepTo(const Proposal& proposal) const {
    return tabulate(point.x.count(), [&](Index i) { return proposal.x[i] - point.x[i]; });
  }
  [[nodiscard]] double sizeOfStep(const Vector& d) const {
    return relative([&](Index j) { return d[variables.states + j]; }, d);
  }

  /// Raises the floors to a share of the scales.
  void raiseFloors(double share);

  const Variables& variables;
  const Constraints& constraints;
  const Point& point;
  const Vector& multipliers;
  LocalModel& model;

 private:
  std::vector<double> floors_;
  std::optional<Scales> scales_;
  Vector shift_;
};

/// at += length · step
void advance(Step& at, double length, const Step& step);

}  // namespace ocpc
