#include "session/answer.hpp"

#include "fem/measures.hpp"
#include "fem/parts.hpp"
#include "session/callers_order.hpp"
#include "session/constraint_reports.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

/// An unknown whose bounds are equal counts as on the lower one.
std::int8_t boundSide(Hold hold, bool present) {
  if (hold == Hold::Upper) return 1;
  return hold == Hold::Lower || (hold == Hold::Pinned && present) ? -1 : 0;
}

/// volume(i) is 0 where there is no unknown.
template <class Volume>
void tallyActive(const Mesh& mesh, const Array<Hold>& holds, const Volume& volume, Fields fields, Outcome& outcome) {
  const auto sums = parallelSums<7>(holds.count(), [&](Index i, auto& sum) {
    const auto [share, present] = volume(i);
    sum[6] += share;
    const int side = boundSide(holds[i], present);
    if (side == 0 && holds[i] != Hold::Zero) return;
    sum[side + 1] += 1;
    sum[side + 4] += share;
  });
  outcome.active = {sums[0], sums[2], sums[1]};
  outcome.activeShare = {sums[3] / sums[6], sums[5] / sums[6], sums[4] / sums[6]};
  if (fields == Fields::None) return;
  outcome.activeSet = inCallersNodeOrder<std::int8_t>(mesh, holds.count(),
                                                      [&](Index i) { return boundSide(holds[i], volume(i).second); });
}

void addDetails(std::vector<Environment> instants, const AssemblyPlan& plan, Outcome& outcome) {
  const Mesh& mesh = instants[0].mesh;
  for (const int value : plan.nodalOutputs) {
    Vector all(instants.size() * mesh.nodeCount()), values(mesh.nodeCount());
    double* next = all.data();
    for (Environment& environment : instants) {
      environment.notesExtrapolation = false;
      evaluateAtNodes(
          environment, value, [](Index) { return true; }, [](Evaluator&, std::span<const Index>) {}, values);
      copyEntries(values.data(), values.count(), std::exchange(next, next + values.count()));
    }
    outcome.nodalOutputs.push_back(inCallersNodeOrder(mesh, std::move(all)));
  }
  for (const Selection* part : instants[0].parts) {
    outcome.partNodes.push_back(inCallersNodeOrder(mesh, part->nodes.clone()));
    outcome.partCells.emplace_back();
    if (part->of == Entity::Cells) {
      outcome.partCells.back() =
          inCallersCellOrder<std::uint8_t>(mesh, [&](Index cell) { return part->members[cell]; });
    }
  }
  const std::vector<Index> groups = cellGroups(mesh);
  const int shift = mesh.ancestorShift(Entity::Cells);
  outcome.cellGroup = inCallersCellOrder<Index>(mesh, [&](Index cell) { return groups[cell >> shift]; });
}

/// In time an integral is also one over the steps, and an extreme one over their ends, unless it is final.
std::vector<double> measuresOver(std::span<const Environment> instants, std::span<const Measure> measures,
                                 bool checked) {
  if (instants.size() == 1) return integrateMeasures(instants[0], measures, checked);
  std::vector<double> totals(measures.size());
  for (std::size_t k = 1; k < instants.size(); ++k) {
    const std::vector<double> values = integrateMeasures(instants[k], measures, checked);
    for (std::size_t m = 0; m < measures.size(); ++m) {
      const Measure::Rule rule = measures[m].rule;
      if (measures[m].final || (k == 1 && rule >= Measure::Rule::Min)) {
        totals[m] = values[m];
      } else if (rule >= Measure::Rule::Min) {
        totals[m] = rule == Measure::Rule::Min ? std::fmin(totals[m], values[m]) : std::fmax(totals[m], values[m]);
      } else {
        totals[m] += (instants[k].time - instants[k - 1].time) * values[m];
      }
    }
  }
  return totals;
}

std::vector<double> outputsAt(Setting& setting, const Layout& layout, const Vector& x, bool hasValues) {
  const std::vector<int>& wanted = setting.plan().general.outputs;
  std::vector<double> outputs(wanted.size(), std::nan(""));
  if (!hasValues) return outputs;
  const ScalarProgram program(setting, wanted);
  const std::vector<double> values = program.run(scalarsAt(setting, layout, x, program.needed()));
  std::ranges::transform(wanted, outputs.begin(), [&](int value) { return values[value]; });
  return outputs;
}

std::string reasonFor(const Verdict& verdict, const Phase& phase) {
  const std::string where =
      (phase.stopOnEta ? "η is " + numberText(verdict.eta, 2) : "the residual is " + numberText(verdict.residual, 2)) +
      ", above the tolerance " + numberText(phase.tolerance, 2);
  switch (verdict.status) {
    case Status::Converged:
    case Status::Infeasible:
      return "";
    case Status::MaxIterations:
      return phase.method + " reached its limit of " + std::to_string(phase.maxIterations) +
             (phase.maxIterations == 1 ? " iteration: " : " iterations: ") + where;
    case Status::Stalled:
      return phase.method + " made no more progress: " + where +
             (verdict.residual < 1e-6 || verdict.rounding ? "; rounding may allow no better for this problem" : "");
    default:
      return "the iterates left the range of floating point; try units that bring the data nearer to 1";
  }
}

void setVerdict(const Verdict& verdict, const Phase& phase, Outcome& outcome) {
  outcome.status = verdict.status;
  outcome.reason = reasonFor(verdict, phase);
  outcome.residual = verdict.residual;
  outcome.eta = verdict.eta;
}

}  // namespace

void answerLinearQuadratic(Setting& setting, const Model& model, const Phase& phase, Solution solution, Fields fields,
                           Outcome& outcome) {
  const Mesh& mesh = setting.mesh;
  const AssemblyPlan& plan = setting.plan();
  Iterate& iterate = solution.iterate;
  setVerdict(solution.verdict, phase, outcome);
  if (outcome.status == Status::Converged && !(model.responseShortfall() <= phase.tolerance)) {
    outcome.status = Status::Stalled;
    outcome.reason =
        "a response could be computed only to a relative error of " + numberText(model.responseShortfall(), 2);
  }
  const Field volume = model.problem().controlVolume;
  tallyActive(
      mesh, iterate.holds, [&](Index i) { return std::pair(volume[i], model.controlNodes()[i] != 0); }, fields,
      outcome);

  Environment environment = setting.environment();
  environment.fields = {{}, {iterate.state.data()}, {}, {iterate.control.data()}};
  outcome.measures = integrateMeasures(environment, plan.measures, outcome.status == Status::Converged);
  if (!plan.general.outputs.empty()) {
    const Layout layout(mesh.nodeCount(), plan.general.times, plan.general.controls, 0);
    outcome.outputs = outputsAt(setting, layout, joined(iterate), true);
  }
  if (fields == Fields::All) addDetails({environment}, plan, outcome);
  outcome.controls.emplace_back();
  if (fields == Fields::None) return;
  outcome.state = inCallersNodeOrder(mesh, std::move(iterate.state));
  outcome.controls[0] = inCallersNodeOrder(mesh, std::move(iterate.control));
  outcome.adjoint = inCallersNodeOrder(mesh, std::move(iterate.adjoint));
}

void answerGeneral(FormProblem& problem, const GeneralPhase& phase, GeneralSolution& solution, Fields fields,
                   Outcome& outcome) {
  Setting& setting = problem.setting();
  const Mesh& mesh = setting.mesh;
  const AssemblyPlan& plan = setting.plan();
  const Layout& layout = problem.layout();
  const Variables& variables = problem.variables();
  const Ending& ending = solution.ending;
  Phase named;
  named.method = "Newton's method";
  named.tolerance = phase.tolerance;
  named.maxIterations = phase.maxIterations;
  setVerdict(ending.verdict, named, outcome);
  if (!outcome.reason.empty() && !ending.cause.empty()) outcome.reason = ending.cause;
  outcome.local = !problem.isConvex();
  const bool hasValues = std::isfinite(solution.iterand.point.cost);
  outcome.constraints = reportConstraints(problem, solution.iterand, outcome.status, fields != Fields::None);
  const Vector& x = solution.iterand.point.x;

  const auto& controls = plan.general.controls;
  if (const auto first = std::ranges::find(controls, false, &Control::uniform); first != controls.end()) {
    const Range range = variables.controls[first - controls.begin()];
    Array<Hold> holds(range.size());
    forEachIn(range, [&](Index j) { holds[j - range.begin] = variables.holdAt(j, x[layout.states + j]); });
    tallyActive(
        mesh, holds,
        [&](Index i) { return std::pair(variables.share[range.begin + i], variables.share[range.begin + i] > 0); },
        fields, outcome);
  }

  std::vector<Environment> instants;
  for (int k = 0; k < layout.instants(); ++k) instants.push_back(layout.bind(setting, x, k));
  outcome.measures = measuresOver(instants, plan.measures, outcome.status == Status::Converged);
  outcome.outputs = outputsAt(setting, layout, x, hasValues);
  if (fields == Fields::All) addDetails(instants, plan, outcome);
  for (int c = 0; c < std::ssize(controls); ++c) {
    const Range range = layout.entriesOf(c);
    Vector values =
        Vector::copyOf(x.data() + range.begin, controls[c].uniform || fields != Fields::None ? range.size() : 0);
    outcome.controls.push_back(controls[c].uniform ? std::move(values) : inCallersNodeOrder(mesh, std::move(values)));
  }
  if (const double peclet = hasValues ? problem.equation().peclet(x) : 0; peclet > 1) {
    outcome.assembly.notices.push_back({"stabilised",
                                        "the Péclet number of the cells reaches " + numberText(peclet, 3) +
                                            ", so SUPG stabilises the convection where it is over 1",
                                        plan.general.equation.origin});
  }
  if (fields == Fields::None) return;
  outcome.state = inCallersNodeOrder(mesh, Vector::copyOf(x.data(), layout.states));
  Vector adjoint(layout.states, std::nan(""));
  try {
    if (hasValues) adjoint = problem.adjointAt(solution.iterand.point, solution.iterand.multipliers);
  } catch (const Trouble&) {
    // The status has the cause already.
  }
  const Mask& fixed = *setting.fixed();
  outcome.adjoint = inCallersNodeOrder<double>(mesh, layout.states,
                                               [&](Index k) { return fixed[k % layout.nodes] != 0 ? 0 : adjoint[k]; });
}

}  // namespace ocpc
