#include "optimise/subproblem_solver.hpp"

#include "optimise/active_sets.hpp"
#include "optimise/interior_point.hpp"

namespace ocpc {
namespace {

using Kind = Proposal::Kind;

/// The relative error of a step: at best, and for one that is only to confirm convergence.
constexpr double kStepError = 1e-4, kRoughError = 0.1;
/// Among more rows than this, active sets have no chance until the interior point method has handed over to them.
constexpr Index kManyRows = 1000;

}  // namespace

Proposal SubproblemSolver::solve(Subproblem& qp, double lastSize, bool isFirst) {
  recorded = false;
  const bool hasGoodStart = !isFirst || (qp.multipliers.empty() ? !goal_.interior : goal_.warm);
  if (hasGoodStart && !resumes_ && lastSize <= activeBelow_ && qp.suitsActiveSets()) {
    Proposal proposal = byActiveSets(qp, lastSize);
    if (proposal.kind == Kind::Found) return proposal;
    if (proposal.kind == Kind::NeedsShift && !problem_.isConvex() && qp.multipliers.empty()) return proposal;
    activeBelow_ = lastSize / 3;
  }
  if (lastSize > kFarSize && !isFirst) centre.reset();
  const int before = monitor_.iterations();
  Proposal proposal = byInteriorPoint(qp, lastSize, hasGoodStart);
  usedInterior = true;
  recorded = monitor_.iterations() > before;
  const bool handedOver = !proposal.adjoint.empty();
  if (handedOver) activeBelow_ = 1;
  resumes_ = centre && !handedOver && lastSize <= kFarSize && onAnyRank(qp.multipliers.count() > kManyRows);
  return proposal;
}

Proposal SubproblemSolver::byActiveSets(Subproblem& qp, double lastSize) {
  const double expected = lastSize * std::max(lastError_, problem_.isQuadratic() ? 0 : lastSize);
  lastError_ = std::clamp(goal_.tolerance / (3 * expected), kStepError, kRoughError);
  Step start = qp.zeroStep();
  start.rows = qp.multipliers.clone();
  return solveByActiveSets(qp, std::move(start), qp.point.x, {lastError_, goal_.tolerance}, monitor_);
}

Proposal SubproblemSolver::byInteriorPoint(Subproblem& qp, double lastSize, bool hasGoodStart) {
  const bool isCentred = centre != nullptr;
  InteriorGoal interior{goal_.tolerance / 2,
                        problem_.isQuadratic() ? 0 : roughShare_ * lastSize,
                        hasGoodStart && !isCentred ? std::max(1e-2 * lastSize * lastSize, 1e-8) : 1,
                        goal_.feasible,
                        goal_.maxIterations,
                        goal_.handsOn || !problem_.isQuadratic()};
  Proposal proposal = solveByInteriorPoint(qp, interior, centre, monitor_);
  if (proposal.kind != Kind::Found && (isCentred || (interior.distance < 1 && problem_.isConvex()))) {
    interior.distance = 1;
    centre.reset();
    proposal = solveByInteriorPoint(qp, interior, centre, monitor_);
  }
  if (proposal.kind != Kind::Found) centre.reset();
  return proposal;
}

}  // namespace ocpc
