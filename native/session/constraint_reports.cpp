#include "session/constraint_reports.hpp"

#include "session/callers_order.hpp"

namespace ocpc {
namespace {

void meetBound(FormProblem& problem, const Constraint& constraint, Range rows, Iterand& iterand) {
  const Layout& layout = problem.layout();
  const Index width = constraint.pointwise ? layout.nodes : 1;
  Vector bound(layout.nodes), &x = iterand.point.x;
  for (Index first = rows.begin, k = constraint.firstInstant; first < rows.end; first += width, ++k) {
    const auto isOnIt = [&](Index i) {
      return i < width && (iterand.point.rows[first + i] > 0 || iterand.multipliers[first + i] > 0);
    };
    evaluateAtNodes(
        layout.bind(problem.setting(), x, k), constraint.bound, isOnIt, [](Evaluator&, std::span<const Index>) {},
        bound);
    parallelFor(width, [&, at = layout.at(kFirstControl + constraint.control, k)](Index i) {
      if (!isOnIt(i)) return;
      x[at + i] = problem.variables().clamped(at + i - layout.states, bound[i]);
      iterand.point.rows[first + i] = 0;
    });
  }
}

}  // namespace

std::vector<ConstraintReport> reportConstraints(FormProblem& problem, Iterand& iterand, Status status,
                                                bool withFields) {
  const Mesh& mesh = problem.setting().mesh;
  const auto& planned = problem.setting().plan().general.constraints;
  const Constraints& constraints = problem.constraints();
  std::vector<ConstraintReport> reports(planned.size());
  if (iterand.point.rows.empty()) {
    for (ConstraintReport& report : reports) report.violation = std::nan("");
    return reports;
  }
  std::vector<Range> ranges(planned.size());
  for (std::size_t g = 0; g < constraints.groups.size(); ++g) {
    Range& range = ranges[problem.constraintOf(g)];
    range = {range.size() > 0 ? range.begin : constraints.groups[g].rows.begin, constraints.groups[g].rows.end};
  }
  const Vector &values = iterand.point.rows, &multipliers = iterand.multipliers;
  for (std::size_t c = 0; c < planned.size(); ++c) {
    const Constraint& constraint = planned[c];
    const Range rows = ranges[c];
    ConstraintReport& report = reports[c];
    if (constraint.control >= 0 && constraint.bound >= 0 && status == Status::Converged)
      meetBound(problem, constraint, rows, iterand);
    report.violation = constraints.miss({rows, constraint.equality}, values);
    report.multiplier = sumOver(rows, [&](Index i) { return multipliers[i]; });
    report.active = sumOver(
        rows, [&](Index i) { return multipliers[i] != 0 || (constraint.equality && status != Status::Infeasible); });

    const auto weight = [&](Index i) {
      return status == Status::Infeasible && !constraint.equality ? values[i] : std::abs(multipliers[i]);
    };
    Index worst = rows.begin;
    for (Index i = rows.begin; i < rows.end; ++i) worst = weight(i) > weight(worst) ? i : worst;
    const Index width = constraint.pointwise ? mesh.nodeCount() : 1;
    report.instant = constraint.firstInstant + (worst - rows.begin) / width;
    Vector own = Vector::copyOf(multipliers.data() + rows.begin, withFields || !constraint.pointwise ? rows.size() : 0);
    report.multipliers = constraint.pointwise ? inCallersNodeOrder(mesh, std::move(own)) : std::move(own);
    if (!constraint.pointwise) continue;
    const double* point = mesh.point((worst - rows.begin) % width);
    report.point.assign(point, point + mesh.dimension);
  }
  return reports;
}

}  // namespace ocpc
