// Data that is taken at the nodes: Dirichlet values and the control's bounds.
#pragma once

#include "fem/evaluator.hpp"

namespace ocpc {

/// 1 at the nodes of any Dirichlet part.
Mask fixedNodes(const Environment& environment, std::span<const PlacedOnPart> conditions);

/// The values at those nodes, and 0 elsewhere. A later condition wins.
Field dirichletValues(const Environment& environment, std::span<const PlacedOnPart> conditions);

struct Bounds {
  /// 1 where the control has an unknown. Elsewhere both bounds are 0.
  Mask present;
  Field lower, upper;
};

Bounds controlBounds(const Environment& environment, const ControlPlan& control);

/// Throws "singular-problem" if a connected piece has no fixed node and no reaction or Robin term.
void requireAnchored(const Mesh& mesh, const Vector& rowSums, const Mask& fixed, bool knownConnected, int origin);

}  // namespace ocpc
