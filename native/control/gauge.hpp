// The residual that the solver reports: the size of a correction to the state, the adjoint and the control, each in L2
// and relative to the field itself. It depends neither on the mesh nor on the units.
//
// A field may be zero but for rounding. Each therefore has a reference size, which its data would give it if nothing
// cancelled, and an error of ten roundings of that reference always passes.
#pragma once

#include "control/problem.hpp"
#include "support/simd.hpp"

namespace ocpc {

struct FieldSizes {
  double state = 0, adjoint = 0, control = 0;
};

class Gauge {
 public:
  Gauge(const DiscreteProblem& problem, const Character& character, double tolerance);

  /// Takes the fields' sizes from an iterate.
  void calibrate(const Iterate& iterate);

  /// The L2 norms of correctionAt(i), which gives the three fields at a node.
  template <class CorrectionAt>
  [[nodiscard]] FieldSizes norms(const CorrectionAt& correctionAt) const {
    const Field& volume = problem_.grid().volume;
    const auto [y, p, u] = vectorSums<3>(problem_.size(), [&](Index i, auto& sums) {
      const FieldSizes at = correctionAt(i);
      sums[0] += volume[i] * at.state * at.state;
      sums[1] += volume[i] * at.adjoint * at.adjoint;
      sums[2] += problem_.controlVolume[i] * at.control * at.control;
    });
    return {std::sqrt(y), std::sqrt(p), std::sqrt(u)};
  }

  /// What each norm of a correction is divided by. It is never zero.
  [[nodiscard]] FieldSizes scalesFor(const FieldSizes& correction) const;
  /// The largest of the three relative norms: at most 1, or NaN.
  [[nodiscard]] double relative(const FieldSizes& correction) const;

  /// The relative error of the control that rounding the data may cause, where the floor hides it: beside a large
  /// offset, or if the control is zero but for rounding.
  [[nodiscard]] double roundingError() const;

  /// Whether all the fields and their correction are so small that their squares vanish.
  [[nodiscard]] bool underflows(const FieldSizes& correction) const;

  [[nodiscard]] const FieldSizes& references() const { return references_; }
  /// The control's root mean square.
  [[nodiscard]] double typicalControl() const { return scales_.control / std::sqrt(controlMeasure_); }

 private:
  const DiscreteProblem& problem_;
  double compliance_, floorShare_;
  double measure_ = 0, controlMeasure_ = 0;
  /// Σ|f|, Σ|g|, Σ|B 1|, Σ|M_u 1|, Σ|h|, and √(gᵀM_y⁻¹g).
  double source_ = 0, stateLoad_ = 0, gain_ = 0, controlWeight_ = 0, controlLoad_ = 0, target_ = 0;
  double controlSize_ = 0;
  FieldSizes references_, scales_;
};

}  // namespace ocpc
