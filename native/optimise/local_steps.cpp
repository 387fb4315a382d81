#include "optimise/local_steps.hpp"

#include "optimise/active_sets.hpp"

namespace ocpc {
namespace {

using Kind = LocalEnding::Kind;

/// Each step may be this share of the last.
constexpr double kContraction = 0.3;
/// The relative error of a step: at best, and for one that is only to confirm convergence or to serve a finer mesh.
constexpr double kStepError = 1e-5, kRoughError = 0.1;
/// What the linearisation leaves out is taken for this many times the square of the state's relative change.
constexpr double kRemainder = 100;

/// The largest change of the state, over the range of its values.
double stateChange(const Vector& from, const Vector& to, Index states) {
  const double change = parallelMax(states, [&](Index i) { return std::abs(to[i] - from[i]); });
  const double above = parallelMax(states, [&](Index i) { return to[i] - to[0]; });
  const double below = parallelMax(states, [&](Index i) { return to[0] - to[i]; });
  return change > 0 ? change / (above + below) : 0;
}

}  // namespace

LocalEnding takeLocalSteps(Problem& problem, const LocalGoal& goal, Vector& x, Vector& adjoint, Monitor& monitor) {
  const Variables& variables = problem.variables();
  const bool isExact = problem.isQuadratic() && problem.isConvex();
  const Vector noMultipliers;
  LocalEnding ending;
  double expected = goal.distance, longest = isExact ? 1 : kNearStart;
  for (int count = 0; monitor.iterations() < goal.maxIterations - 1; ++count) {
    Point point{x.clone(), 0, {}, {}};
    const auto model = problem.lineariseUnsettled(point, adjoint);
    if (!model) break;
    Subproblem qp(problem, point, noMultipliers, *model, std::vector<double>(variables.controls.size()));
    if (!qp.suitsActiveSets()) break;
    const double tolerance = goal.tolerance.value_or(0);
    const double least = isExact ? kStepError : std::clamp(expected / 30, kStepError, kRoughError);
    const double error = goal.tolerance ? std::clamp(tolerance / (5 * expected), least, kRoughError) : kRoughError;
    Proposal proposal = solveByActiveSets(qp, qp.zeroStep(), point.x, {error, tolerance}, monitor);
    if (proposal.kind == Proposal::Kind::Cycling) ending.kind = Kind::Cycling;
    if (proposal.kind != Proposal::Kind::Found) break;

    double size = qp.sizeOfStep(qp.stepTo(proposal)) + proposal.unresolved;
    if (!problem.isQuadratic())
      size = std::max(size, kRemainder * std::pow(stateChange(point.x, proposal.x, variables.states), 2));
    if (count == 0) ending.distance = size;
    if (!(size < longest)) break;
    x = std::move(proposal.x);
    addScaled(adjoint, 1, proposal.adjoint);
    monitor.addLinear(problem.takeIterations());
    monitor.record({Status::MaxIterations, size, std::nan("")}, 1, variables.countOnBounds(x));
    if (!goal.tolerance || size <= tolerance) return {Kind::Reached, ending.distance, size};
    expected = size * std::max(error, isExact ? 0 : size);
    longest = kContraction * size;
  }
  return ending;
}

}  // namespace ocpc
