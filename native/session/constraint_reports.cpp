#include "session/constraint_reports.hpp"

#include "session/callers_order.hpp"

namespace ocpc {
namespace {

/// Puts a control exactly on a bound that was stated as a constraint.
void meetBound(FormProblem& problem, int index, Iterand& iterand) {
  const Layout& layout = problem.layout();
  const Constraint& constraint = problem.setting().plan().general.constraints[index];
  const Range rows = problem.rowsOf(index);
  Vector bound(layout.nodes), &x = iterand.point.x;
  for (Index row = rows.begin; row < rows.end;) {
    const int instant = problem.siteOf(index, row).instant;
    Mask isOnIt(layout.nodes, 0);
    for (; row < rows.end && problem.siteOf(index, row).instant == instant; ++row) {
      if (!(iterand.point.rows[row] > 0 || iterand.multipliers[row] > 0)) continue;
      isOnIt[problem.siteOf(index, row).node] = 1;
      iterand.point.rows[row] = 0;
    }
    evaluateAtNodes(
        layout.bind(problem.setting(), x, instant), constraint.bound, [&](Index i) { return isOnIt[i] != 0; },
        [](Evaluator&, std::span<const Index>) {}, bound);
    parallelFor(layout.nodes, [&, at = layout.at(kFirstControl + constraint.control, instant)](Index i) {
      if (isOnIt[i] != 0) x[at + i] = problem.variables().clamped(at + i - layout.states, bound[i]);
    });
  }
}

/// At every node and instant where it holds.
Vector multiplierField(const FormProblem& problem, int index, const Vector& multipliers) {
  const Layout& layout = problem.layout();
  const int first = problem.setting().plan().general.constraints[index].firstInstant;
  Vector field(static_cast<std::size_t>(layout.nodes) * (layout.instants() - first), 0);
  forEachIn(problem.rowsOf(index), [&](Index row) {
    const Site site = problem.siteOf(index, row);
    field[(site.instant - first) * layout.nodes + site.node] = multipliers[row];
  });
  return inCallersNodeOrder(problem.setting().mesh, std::move(field));
}

}  // namespace

std::vector<ConstraintReport> reportConstraints(FormProblem& problem, Iterand& iterand, Status status,
                                                bool withFields) {
  const Mesh& mesh = problem.setting().mesh;
  const auto& planned = problem.setting().plan().general.constraints;
  std::vector<ConstraintReport> reports(planned.size());
  if (iterand.point.rows.empty()) {
    for (ConstraintReport& report : reports) report.violation = std::nan("");
    return reports;
  }
  const Vector &values = iterand.point.rows, &multipliers = iterand.multipliers;
  for (int c = 0; c < std::ssize(planned); ++c) {
    const Constraint& constraint = planned[c];
    const Range rows = problem.rowsOf(c);
    ConstraintReport& report = reports[c];
    if (constraint.control >= 0 && constraint.bound >= 0 && status == Status::Converged) meetBound(problem, c, iterand);
    report.violation = problem.constraints().miss({rows, constraint.equality}, values);
    report.multiplier = sumOver(rows, [&](Index i) { return multipliers[i]; });
    report.active = sumOver(rows, [&](Index i) {
      return multipliers[i] != 0 || (constraint.equality && status != Status::Infeasible && isLead());
    });

    const auto weight = [&](Index i) {
      return status == Status::Infeasible && !constraint.equality ? values[i] : std::abs(multipliers[i]);
    };
    Index worst = rows.begin;
    for (Index i = rows.begin; i < rows.end; ++i) worst = weight(i) > weight(worst) ? i : worst;
    const Site site = problem.siteOf(c, worst);
    std::vector<double> place{static_cast<double>(site.instant)};
    if (constraint.pointwise) place.insert(place.end(), mesh.point(site.node), mesh.point(site.node) + mesh.dimension);
    const double greatest = maxOverRanks(weight(worst));
    takeFromFirst(constraint.pointwise ? !(weight(worst) < greatest) : isLead(), place);
    report.instant = static_cast<int>(place[0]);
    report.point.assign(place.begin() + 1, place.end());
    if (constraint.pointwise && withFields) report.multipliers = multiplierField(problem, c, multipliers);
    if (!constraint.pointwise)
      takeFromLead(report.multipliers = Vector::copyOf(multipliers.data() + rows.begin, rows.size()));
  }
  return reports;
}

}  // namespace ocpc
