// Notices of what the source states but that has no effect on this mesh.
#pragma once

#include <optional>

#include "fem/evaluator.hpp"
#include "linalg/sparse.hpp"

namespace ocpc {

/// One notice for each boundary condition that others cover wholly.
std::vector<Finding> overriddenConditions(const Environment& environment, const AssemblyPlan& plan);

/// How a control acts on the state, and the state on the cost.
struct Influence {
  const Mask& fixed;
  /// 1 where the control has an unknown.
  const Mask& control;
  const Matrix& gain;
  /// Null if the cost has no term in the state, or waits for an input.
  const Matrix* stateWeight;
  const Field* stateLoad;
};

/// A notice if the control cannot change the state, or only where the cost does not look.
std::optional<Finding> idleControl(const Environment& environment, const ControlPlan& plan, const Influence& influence);

}  // namespace ocpc
