#include "session/session.hpp"

#include "control/driver.hpp"
#include "fem/measures.hpp"
#include "fem/parts.hpp"
#include "session/model.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

template <class T, class ValueAt>
Array<T> inCallersNodeOrder(const Mesh& mesh, const ValueAt& valueAt) {
  Array<T> result(mesh.nodeCount());
  parallelFor(mesh.nodeCount(), [&](Index i) { result[mesh.callersNode(i)] = valueAt(i); });
  return result;
}

template <class T>
Array<T> inCallersNodeOrder(const Mesh& mesh, Array<T> values) {
  return mesh.nodeOrder.empty() ? std::move(values) : inCallersNodeOrder<T>(mesh, [&](Index i) { return values[i]; });
}

template <class T, class ValueAt>
Array<T> inCallersCellOrder(const Mesh& mesh, const ValueAt& valueAt) {
  Array<T> result(mesh.count(Entity::Cells));
  parallelFor(result.count(), [&](Index cell) { result[mesh.callersCell(cell)] = valueAt(cell); });
  return result;
}

/// An unknown whose bounds are equal counts as on the lower one.
std::int8_t boundSide(Hold hold, bool present) {
  if (hold == Hold::Upper) return 1;
  return hold == Hold::Lower || (hold == Hold::Pinned && present) ? -1 : 0;
}

void tallyActive(const DiscreteProblem& problem, const Mask& present, const Array<Hold>& holds, Outcome& outcome) {
  const auto sums = parallelSums<7>(problem.size(), [&](Index i, auto& sum) {
    sum[6] += problem.controlVolume[i];
    const int side = boundSide(holds[i], present[i] != 0);
    if (side == 0 && holds[i] != Hold::Zero) return;
    sum[side + 1] += 1;
    sum[side + 4] += problem.controlVolume[i];
  });
  outcome.active = {sums[0], sums[2], sums[1]};
  outcome.activeShare = {sums[3] / sums[6], sums[5] / sums[6], sums[4] / sums[6]};
}

void addDetails(Environment environment, const AssemblyPlan& plan, Outcome& outcome) {
  const Mesh& mesh = environment.mesh;
  environment.notesExtrapolation = false;
  for (const int value : plan.nodalOutputs) {
    Vector values(mesh.nodeCount());
    evaluateAtNodes(
        environment, value, [](Index) { return true; }, [](Evaluator&, std::span<const Index>) {}, values);
    outcome.nodalOutputs.push_back(inCallersNodeOrder(mesh, std::move(values)));
  }
  for (const Selection* part : environment.parts) {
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

std::string reasonFor(const Verdict& verdict, const Phase& phase) {
  const std::string where =
      (phase.stopOnEta ? "η is " + numberText(verdict.eta, 2) : "the residual is " + numberText(verdict.residual, 2)) +
      ", above the tolerance " + numberText(phase.tolerance, 2);
  switch (verdict.status) {
    case Status::Converged:
      return "";
    case Status::MaxIterations:
      return phase.method + " reached its limit of " + std::to_string(phase.maxIterations) +
             (phase.maxIterations == 1 ? " iteration: " : " iterations: ") + where;
    case Status::Stalled:
      return phase.method + " made no more progress: " + where +
             (verdict.residual < 1e-6 ? "; rounding may allow no better for this problem" : "");
    default:
      return "the iterates left the range of floating point; try units that bring the data nearer to 1";
  }
}

}  // namespace

struct Session::State {
  State(const MeshPlan& plan, const MeshData& data, std::int64_t maxNodes)
      : mesh(buildMesh(plan, data, maxNodes)),
        summary(summarise(mesh)),
        model(mesh, plan.shape != MeshPlan::Shape::Data) {}

  Mesh mesh;
  MeshSummary summary;
  Model model;
  Recollection recollection;
  SpareMemory spare;
  std::uint64_t recollectedLevels = 0;
};

Session::Session(const MeshPlan& plan, const MeshData& data, std::int64_t maxNodes) {
  SpareMemory spare;
  const SpareMemory::Use use(spare, false);
  state_ = std::make_unique<State>(plan, data, maxNodes);
}

Session::~Session() = default;

MeshSummary Session::meshSummary() const { return state_->summary; }

std::vector<Entity> Session::groupKinds() const {
  std::vector<Entity> kinds;
  kinds.reserve(state_->mesh.groups.size());
  for (const Group& group : state_->mesh.groups) kinds.push_back(group.of);
  return kinds;
}

MeshArrays Session::exportMesh() const { return exportArrays(state_->mesh); }

AssemblyReport Session::prepare(const AssemblyPlan& plan, const SolverPlan* solver, SolveData data) {
  const SpareMemory::Use use(state_->spare, false);
  std::map<std::string, double> seconds;
  AssemblyReport report = state_->model.update(plan, solver, std::move(data), seconds);
  state_->model.addExtrapolationNotices(report);
  return report;
}

Outcome Session::solve(const AssemblyPlan& plan, const SolverPlan& solver, SolveData data,
                       const SolveRequest& request) {
  const SpareMemory::Use use(state_->spare, request.reusable);
  const Mesh& mesh = state_->mesh;
  Model& model = state_->model;
  Outcome outcome;
  Monitor monitor(request.onIteration);
  outcome.assembly = model.update(plan, &solver, std::move(data), outcome.seconds);
  const DiscreteProblem problem = model.problem();

  Stopwatch clock;
  if (std::exchange(state_->recollectedLevels, model.levelsKey()) != model.levelsKey() || !request.warmStart) {
    state_->recollection = {};
  }
  auto [iterate, verdict] = solveControl({problem, model.dirichletValues(), model.isDelicate(), solver,
                                          request.reusable ? &state_->recollection : nullptr},
                                         monitor);
  outcome.seconds["solve"] = clock.lap();
  const Phase& last = solver.phases.back();
  outcome.reason = reasonFor(verdict, last);
  if (verdict.status == Status::Converged && !(model.responseShortfall() <= last.tolerance)) {
    verdict.status = Status::Stalled;
    outcome.reason =
        "a response could be computed only to a relative error of " + numberText(model.responseShortfall(), 2);
  }
  outcome.status = verdict.status;
  outcome.residual = verdict.residual;
  outcome.eta = verdict.eta;
  outcome.phases = std::move(monitor.phases);
  outcome.history = std::move(monitor.history);
  tallyActive(problem, model.controlNodes(), iterate.holds, outcome);

  Environment environment = model.environment(plan);
  environment.state = &iterate.state;
  environment.control = &iterate.control;
  outcome.measures = integrateMeasures(environment, plan.measures, verdict.status == Status::Converged);
  model.addExtrapolationNotices(outcome.assembly);
  if (request.fields == Fields::All) addDetails(environment, plan, outcome);
  if (request.fields != Fields::None) {
    const Array<Hold>& holds = iterate.holds;
    outcome.activeSet = inCallersNodeOrder<std::int8_t>(
        mesh, [&](Index i) { return boundSide(holds[i], model.controlNodes()[i] != 0); });
    outcome.state = inCallersNodeOrder(mesh, std::move(iterate.state));
    outcome.control = inCallersNodeOrder(mesh, std::move(iterate.control));
    outcome.adjoint = inCallersNodeOrder(mesh, std::move(iterate.adjoint));
  }
  outcome.seconds["measures"] = clock.lap();
  return outcome;
}

}  // namespace ocpc
