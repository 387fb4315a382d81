#include "fem/nodal_data.hpp"

#include <cmath>

#include "fem/rounding.hpp"
#include "mesh/topology.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

Field boundAtNodes(const Environment& environment, const Placed& bound, const Mask& present, bool everywhere) {
  const Instruction& value = environment.values[bound.value];
  if (everywhere && value.op == Op::Const) return Field(value.constant);
  Vector values(present.size(), 0);
  evaluateAtNodes(
      environment, bound.value, [&](Index node) { return present[node] != 0; },
      [](Evaluator&, std::span<const Index>) {}, values);
  return Field(std::move(values));
}

bool admitsControl(double lower, double upper) { return lower <= upper && lower < HUGE_VAL && upper > -HUGE_VAL; }

/// Mends the bounds where only rounding makes them cross or NaN, and throws where more does.
void reconcile(const Environment& environment, const ControlPlan& control, Bounds& bounds) {
  const Mesh& mesh = environment.mesh;
  Vector lower = tabulate(mesh.nodeCount(), [&](Index i) { return bounds.lower[i]; });
  Vector upper = tabulate(mesh.nodeCount(), [&](Index i) { return bounds.upper[i]; });
  RoundingAnalysis ofLower(environment, control.lower.value), ofUpper(environment, control.upper.value);
  const auto mend = [&](Index i) {
    if (admitsControl(lower[i], upper[i])) return;
    const Rounded low = ofLower.at(i), high = ofUpper.at(i);
    lower[i] = low.value;
    upper[i] = high.value;
    if (lower[i] > upper[i] && lower[i] - upper[i] <= low.error + high.error)
      lower[i] = upper[i] = low.error <= high.error ? low.value : high.value;
    if (admitsControl(lower[i], upper[i])) return;

    const std::string place = " at " + pointText(mesh.point(i), mesh.dimension);
    if (std::isnan(lower[i]) || std::isnan(upper[i]))
      throw Fault("not-finite", "the bound is NaN" + place,
                  (std::isnan(lower[i]) ? control.lower : control.upper).origin);
    const int digits = numberText(lower[i]) == numberText(upper[i]) ? 17 : 6;
    throw Fault("crossed-bounds",
                "the bounds are " + numberText(lower[i], digits) + " and " + numberText(upper[i], digits) + place,
                control.lower.origin);
  };
  // The widest crossing goes first, since it makes the clearest message.
  Index worst = 0;
  for (Index i = 0; i < mesh.nodeCount(); ++i) {
    if (lower[i] - upper[i] > lower[worst] - upper[worst]) worst = i;
  }
  mend(worst);
  for (Index i = 0; i < mesh.nodeCount(); ++i) mend(i);
  bounds.lower = Field(std::move(lower));
  bounds.upper = Field(std::move(upper));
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
    if (mesh.halo) mesh.halo->fillAny(present.data());
  }
  const double count = parallelSum(present.count(), [&](Index i) { return present[i]; });
  if (count == 0) throw Fault("no-control-unknowns", "the control's part has no node off the boundary", control.origin);
  const bool everywhere = !onAnyRank(std::ranges::find(present, 0) != present.end());
  const Field lower = boundAtNodes(environment, control.lower, present, everywhere);
  const Field upper = boundAtNodes(environment, control.upper, present, everywhere);
  Bounds bounds{std::move(present), lower, upper};
  if (parallelMax(mesh.nodeCount(), [&](Index i) { return !admitsControl(lower[i], upper[i]); }) > 0)
    reconcile(environment, control, bounds);
  return bounds;
}

void requireAnchored(const Mesh& mesh, const Vector& rowSums, const Mask& fixed, bool knownConnected, int origin) {
  const auto anchors = [&](Index i) { return fixed[i] != 0 || rowSums[i] > 0; };
  if (parallelMax(fixed.count(), anchors) == 0) {
    throw Fault("singular-problem", "the domain has no Dirichlet condition, Robin condition or reaction term", origin);
  }
  if (knownConnected) return;
  const std::vector<Index> piece = connectedPieces(*mesh.graph);
  std::vector<bool> anchored(piece.size());
  Mask reached(fixed.size());
  parallelFor(fixed.count(), [&](Index i) { reached[i] = anchors(i) ? 1 : 0; });
  // Each round passes the news on to the neighbouring ranks.
  for (bool spreads = true; spreads;) {
    spreads = false;
    for (Index i = 0; i < fixed.count(); ++i) {
      if (reached[i] != 0 && !anchored[piece[i]]) anchored[piece[i]] = spreads = true;
    }
    if (!mesh.halo) break;
    parallelFor(fixed.count(), [&](Index i) { reached[i] = anchored[piece[i]] ? 1 : 0; });
    mesh.halo->fillAny(reached.data());
    spreads = onAnyRank(spreads);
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
