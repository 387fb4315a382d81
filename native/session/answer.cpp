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

/// Gathers what the outcome says of the state, an instant at a time.
class Recorder {
 public:
  Recorder(Setting& setting, const Layout& layout, Fields fields, Outcome& outcome)
      : setting_(setting),
        plan_(setting.plan()),
        layout_(layout),
        fields_(fields),
        outcome_(outcome),
        outputs_(setting, plan_.general.outputs),
        scalars_(plan_.general.scalars.size(), 0) {
    outcome.measures.resize(plan_.measures.size());
    for (std::size_t k = 0; fields == Fields::All && k < plan_.nodalOutputs.size(); ++k)
      outcome.nodalOutputs.emplace_back(static_cast<std::size_t>(layout.nodes) * layout.instants());
  }

  void addFields(Environment environment, int instant) {
    if (instant >= layout_.firstStep()) addMeasures(environment, instant);
    environment.notesExtrapolation = false;
    for (std::size_t k = 0; k < outcome_.nodalOutputs.size(); ++k) {
      Vector values(layout_.nodes);
      evaluateAtNodes(
          environment, plan_.nodalOutputs[k], [](Index) { return true; }, [](Evaluator&, std::span<const Index>) {},
          values);
      copyEntries(values.data(), layout_.nodes,
                  outcome_.nodalOutputs[k].data() + std::ptrdiff_t{instant} * layout_.nodes);
    }
  }

  void addNumbers(const Vector& x, int instant) { outputs_.measure(layout_, x, instant, scalars_); }

  void finish(bool hasValues) {
    const std::vector<double> values = outputs_.run(scalars_);
    for (const int value : plan_.general.outputs) outcome_.outputs.push_back(hasValues ? values[value] : std::nan(""));
    if (fields_ != Fields::All) return;
    const Mesh& mesh = setting_.mesh;
    for (Vector& field : outcome_.nodalOutputs) field = inCallersNodeOrder(mesh, std::move(field));
    for (const Selection* part : setting_.environment().parts) {
      outcome_.partNodes.push_back(inCallersNodeOrder(mesh, part->nodes.clone()));
      outcome_.partCells.emplace_back();
      if (part->of == Entity::Cells) {
        outcome_.partCells.back() =
            inCallersCellOrder<std::uint8_t>(mesh, [&](Index cell) { return part->members[cell]; });
      }
    }
    const std::vector<Index> groups = cellGroups(mesh);
    const int shift = mesh.ancestorShift(Entity::Cells);
    outcome_.cellGroup = inCallersCellOrder<Index>(mesh, [&](Index cell) { return groups[cell >> shift]; });
  }

 private:
  /// In time an integral is also one over the steps, and an extreme one over their ends, unless it is final.
  void addMeasures(const Environment& environment, int instant) {
    const std::vector<double> values =
        integrateMeasures(environment, plan_.measures, outcome_.status == Status::Converged);
    for (std::size_t m = 0; m < values.size(); ++m) {
      const Measure::Rule rule = plan_.measures[m].rule;
      double& total = outcome_.measures[m];
      if (instant == 0 || plan_.measures[m].final || (instant == 1 && rule >= Measure::Rule::Min)) {
        total = values[m];
      } else if (rule >= Measure::Rule::Min) {
        total = rule == Measure::Rule::Min ? std::fmin(total, values[m]) : std::fmax(total, values[m]);
      } else {
        total += (layout_.times[instant] - layout_.times[instant - 1]) * values[m];
      }
    }
  }

  Setting& setting_;
  const AssemblyPlan& plan_;
  const Layout& layout_;
  Fields fields_;
  Outcome& outcome_;
  ScalarProgram outputs_;
  Vector scalars_;
};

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
  const Layout layout(mesh.nodeCount(), plan.general.times, plan.general.controls, 0);
  Recorder recorder(setting, layout, fields, outcome);
  recorder.addFields(environment, 0);
  if (!plan.general.outputs.empty()) recorder.addNumbers(joined(iterate), 0);
  recorder.finish(true);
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

  Recorder recorder(setting, layout, fields, outcome);
  const Index history = layout.nodes * layout.instants();
  Vector state(fields != Fields::None ? history : 0);
  double peclet = 0;
  const auto record = [&](int k, const Vector& held) {
    recorder.addFields(layout.bind(setting, held, k), k);
    if (!state.empty())
      copyEntries(held.data() + layout.at(kState, k), layout.nodes, state.data() + std::ptrdiff_t{k} * layout.nodes);
    if (!hasValues) return;
    recorder.addNumbers(held, k);
    peclet = std::max(peclet, problem.equation().peclet(held, k));
  };
  if (hasValues) problem.replay(solution.iterand.point, record);
  for (int k = 0; !hasValues && k < layout.instants(); ++k) record(k, x);
  recorder.finish(hasValues);
  for (int c = 0; c < std::ssize(controls); ++c) {
    const Range range = layout.entriesOf(c);
    Vector values =
        Vector::copyOf(x.data() + range.begin, controls[c].uniform || fields != Fields::None ? range.size() : 0);
    if (controls[c].uniform) takeFromLead(values);
    outcome.controls.push_back(controls[c].uniform ? std::move(values) : inCallersNodeOrder(mesh, std::move(values)));
  }
  if (peclet > 1) {
    outcome.assembly.notices.push_back({"stabilised",
                                        "the Péclet number of the cells reaches " + numberText(peclet, 3) +
                                            ", so SUPG stabilises the convection where it is over 1",
                                        plan.general.equation.origin});
  }
  if (fields == Fields::None) return;
  outcome.state = inCallersNodeOrder(mesh, std::move(state));
  Vector adjoint;
  try {
    if (hasValues) adjoint = problem.adjointAt(solution.iterand.point, solution.iterand.multipliers);
  } catch (const Trouble&) {
    // The status has the cause already.
  }
  if (adjoint.empty()) adjoint = Vector(history, std::nan(""));
  const Mask& fixed = *setting.fixed();
  outcome.adjoint =
      inCallersNodeOrder<double>(mesh, history, [&](Index k) { return fixed[k % layout.nodes] != 0 ? 0 : adjoint[k]; });
}

}  // namespace ocpc
