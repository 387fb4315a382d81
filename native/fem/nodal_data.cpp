#include "fem/nodal_data.hpp"

#include <cmath>

#include "mesh/topology.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

Field boundAtNodes(const Environment& environment, const Placed& bound, const Mask& present, bool everywhere) {
  const Instruction& value = environment.values[bound.value];
  if (everywhere && value.op == Op::Const && !std::isnan(value.constant)) return Field(value.constant);
  Vector values(present.size(), 0);
  const auto refuseNaN = [&](Evaluator& evaluator, std::span<const Index> nodes) {
    for (int k = 0; k < static_cast<int>(nodes.size()); ++k) {
      if (std::isnan(evaluator.output(0)[k]))
        throw Fault("not-finite", "the bound is NaN at " + evaluator.where(k), bound.origin);
    }
  };
  evaluateAtNodes(
      environment, bound.value, [&](Index node) { return present[node] != 0; }, refuseNaN, values);
  return Field(std::move(values));
}

}  // namespace

Mask fixedNodes(const Environment& environment, std::span<const PlacedOnPart> conditions) {
  Mask fixed(environment.mesh.nodeCount(), 0);
  for (const PlacedOnPart& condition : conditions) {
    const Mask& nodes = environment.parts[condition.part]->nodes;
    parallelFor(fixed.count(), [out = fixed.data(), in = nodes.data()](Index i) { out[i] |= in[i]; });
  }
  return fixed;
}

Field dirichletValues(const Environment& environment, std::span<const PlacedOnPart> conditions) {
  const auto isZero = [&](const PlacedOnPart& condition) {
    return environment.values[condition.value].op == Op::Const && environment.values[condition.value].constant == 0;
  };
  if (std::ranges::all_of(conditions, isZero)) return Field();
  Vector values(environment.mesh.nodeCount(), 0);
  for (std::size_t k = 0; k < conditions.size(); ++k) {
    const Mask& nodes = environment.parts[conditions[k].part]->nodes;
    const Mask overruled = fixedNodes(environment, conditions.subspan(k + 1));
    evaluateAtNodes(
        environment, conditions[k].value, [&](Index node) { return nodes[node] > overruled[node]; },
        [&](Evaluator& evaluator, std::span<const Index>) { evaluator.requireFinite(0, conditions[k].origin); },
        values);
  }
  return Field(std::move(values));
}

Bounds controlBounds(const Environment& environment, const ControlPlan& control) {
  const Mesh& mesh = environment.mesh;
  Mask present = environment.parts[control.part]->nodes.clone();
  if (control.interiorOnly) {
    for (const Index node : mesh.facets) present[node] = 0;
  }
  const double count = parallelSum(present.count(), [&](Index i) { return present[i]; });
  if (count == 0) throw Fault("no-control-unknowns", "the control's part has no node off the boundary", control.origin);
  const Field lower = boundAtNodes(environment, control.lower, present, count == present.count());
  const Field upper = boundAtNodes(environment, control.upper, present, count == present.count());
  parallelFor(present.count(), [&](Index i) {
    if (lower[i] <= upper[i] && lower[i] < HUGE_VAL && upper[i] > -HUGE_VAL) return;
    throw Fault("crossed-bounds",
                "the bounds are " + numberText(lower[i]) + " and " + numberText(upper[i]) + " at " +
                    pointText(mesh.point(i), mesh.dimension),
                control.lower.origin);
  });
  return {std::move(present), lower, upper};
}

void requireAnchored(const Mesh& mesh, const Entries& stiffness, const Mask& fixed, bool knownConnected, int origin) {
  const auto anchors = [&](Index i) { return fixed[i] != 0 || stiffness.rowSum[i] > 0; };
  if (parallelMax(fixed.count(), anchors) == 0) {
    throw Fault("singular-problem", "the domain has no Dirichlet condition, Robin condition or reaction term", origin);
  }
  if (knownConnected) return;
  const std::vector<Index> piece = connectedPieces(*mesh.graph);
  std::vector<bool> anchored(piece.size());
  for (Index i = 0; i < fixed.count(); ++i) {
    if (anchors(i)) anchored[piece[i]] = true;
  }
  for (Index i = 0; i < fixed.count(); ++i) {
    if (piece[i] != i || anchored[i]) continue;
    throw Fault("singular-problem",
                "the connected piece of the domain at " + pointText(mesh.point(i), mesh.dimension) +
                    " has no Dirichlet condition, Robin condition or reaction term",
                origin);
  }
}

}  // namespace ocpc
