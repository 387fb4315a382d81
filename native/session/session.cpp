#include "session/session.hpp"

#include "discrete/derived_data.hpp"
#include "session/answer.hpp"

namespace ocpc {
namespace {

/// What only the data reveal, and puts a problem outside the linear-quadratic class.
bool leavesClass(const Fault& fault) {
  const std::string& code = fault.finding().code;
  return code == "negative-reaction" || code == "not-symmetric" || code.starts_with("not-convex");
}

}  // namespace

struct Session::State {
  State(const MeshPlan& plan, const MeshData& data, std::int64_t maxNodes, Divider& divider)
      : mesh(buildMesh(plan, data, maxNodes, divider)),
        summary(summarise(mesh)),
        setting(mesh, plan.shape != MeshPlan::Shape::Data),
        model(setting) {}

  /// Returns whether the model holds the problem.
  bool update(const AssemblyPlan& plan, const SolverPlan* solver, SolveData data, AssemblyReport& report,
              std::map<std::string, double>& seconds);
  Solution solveLinearQuadratic(const SolverPlan& solver, const SolveRequest& request, Monitor& monitor);

  Mesh mesh;
  MeshSummary summary;
  Setting setting;
  Model model;
  Recollection recollection;
  /// The last solution, if the general method found it.
  Earlier earlier;
  SpareMemory spare;
  std::uint64_t recollectedLevels = 0;
};

bool Session::State::update(const AssemblyPlan& plan, const SolverPlan* solver, SolveData data, AssemblyReport& report,
                            std::map<std::string, double>& seconds) {
  Stopwatch clock;
  setting.update(plan, std::move(data));
  setting.describe(report);
  seconds["assembly"] += clock.lap();
  seconds["multigrid"] += 0;
  try {
    if (plan.isLinearQuadratic() && !mesh.halo) {
      model.update(solver, seconds);
      model.describe(report);
      return true;
    }
  } catch (const Fault& fault) {
    if (!leavesClass(fault) || !plan.widens) throw;
  }
  clock.lap();
  if (!setting.awaitsInputs()) updateDerivedData(setting, responseTolerance(solver));
  seconds[plan.responses.empty() ? "assembly" : "response"] += clock.lap();
  for (const Control& control : plan.general.controls) {
    const Mask& nodes = setting.part(control.part).nodes;
    report.controlUnknowns += control.uniform ? 1 : static_cast<int>(parallelSum(nodes.count(), [&](Index i) {
      return nodes[i] != 0 && mesh.ownsNode(i);
    }));
  }
  return false;
}

Solution Session::State::solveLinearQuadratic(const SolverPlan& solver, const SolveRequest& request, Monitor& monitor) {
  if (std::exchange(recollectedLevels, model.levelsKey()) != model.levelsKey() || request.start == Start::Cold)
    recollection = {};
  return solveControl({model.problem(), model.dirichletValues(), model.isDelicate(), solver,
                       request.reusable ? &recollection : nullptr},
                      monitor);
}

Session::Session(const MeshPlan& plan, const MeshData& data, std::int64_t maxNodes, Divider& divider) {
  SpareMemory spare;
  const SpareMemory::Use use(spare, false);
  state_ = std::make_unique<State>(plan, data, maxNodes, divider);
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

AssemblyReport Session::prepare(const AssemblyPlan& plan, const SolverPlan* solver, SolveData data, bool keepsHistory) {
  const SpareMemory::Use use(state_->spare, false);
  std::map<std::string, double> seconds;
  AssemblyReport report;
  Setting& setting = state_->setting;
  setting.keepsHistory = keepsHistory;
  if (!state_->update(plan, solver, std::move(data), report, seconds) && !setting.awaitsInputs()) {
    makeFormProblem(setting, solver != nullptr ? solver->tolerance() : GeneralPhase().tolerance, false)->checkData();
  }
  setting.finishReport(report);
  return report;
}

Outcome Session::solve(const AssemblyPlan& plan, const SolverPlan& solver, SolveData data,
                       const SolveRequest& request) {
  const SpareMemory::Use use(state_->spare, request.reusable);
  Setting& setting = state_->setting;
  setting.factorBytes = request.factorBytes;
  setting.keepsHistory = request.keepsHistory;
  Outcome outcome;
  Monitor monitor(request.onIteration);
  const bool isModelled = state_->update(plan, &solver, std::move(data), outcome.assembly, outcome.seconds);
  if (!solver.general && (!isModelled || solver.phases.empty()))
    throw Fault("invalid-plan", "the solver plan has no method for this problem");

  Stopwatch clock;
  std::optional<Solution> solution;
  if (isModelled && !solver.phases.empty()) solution = state_->solveLinearQuadratic(solver, request, monitor);
  const auto isFinal = [&](Status status) {
    return !solver.general || status == Status::Converged || status == Status::MaxIterations;
  };
  if (solution && isFinal(solution->verdict.status)) {
    outcome.seconds["solve"] = clock.lap();
    answerLinearQuadratic(setting, state_->model, solver.phases.back(), std::move(*solution), request.fields, outcome);
  } else {
    Earlier start = std::exchange(state_->earlier, {});
    if (request.start == Start::Cold) start = {};
    if (solution && solution->verdict.rounding) start = {joined(solution->iterate), {}};
    Hardship known = solution && !solution->verdict.rounding ? Hardship::ActiveSets : Hardship::None;
    if (solution && solution->suitsActiveSets) known = Hardship::Cycle;
    solution.reset();
    const auto problem = makeFormProblem(setting, solver.general->tolerance, isModelled);
    GeneralSolution found =
        solveGenerally(*problem, *solver.general, known, std::move(start), request.start == Start::Shifted, monitor);
    outcome.seconds["solve"] = clock.lap();
    answerGeneral(*problem, *solver.general, found, request.fields, outcome);
    if (request.reusable && outcome.status == Status::Converged)
      state_->earlier = problem->remembered(std::move(found.iterand));
  }
  outcome.phases = std::move(monitor.phases);
  outcome.history = std::move(monitor.history);
  setting.finishReport(outcome.assembly);
  setting.memo.sweep();
  outcome.seconds["measures"] = clock.lap();
  return outcome;
}

}  // namespace ocpc
