#include "discrete/levels.hpp"

#include "discrete/marched_problem.hpp"
#include "discrete/prolongation.hpp"
#include "discrete/stored_problem.hpp"
#include "optimise/local_steps.hpp"

namespace ocpc {
namespace {

constexpr Index kStartSize = 1200;
constexpr double kCoarseTolerance = 1e-3;
constexpr int kCoarseIterations = 60;
/// The interior point method takes more steps than this on a coarse mesh if the solution has details that it cannot
/// resolve. Its centre is then of no use.
constexpr int kQuickIterations = 10;

/// Whether the interior point method solves it in one go, with a row at every node.
bool isOneSubproblem(const FormProblem& problem) { return problem.isQuadratic() && !problem.layout().window; }

/// A coarse solution need only be nearer to its own limit than to the finer one's. A centre must be no nearer, or it
/// has layers that the mesh cannot resolve. A bounded control converges as h^1.5.
NewtonGoal coarseGoal(const FormProblem& problem, int maxIterations) {
  const Mesh& mesh = problem.setting().mesh;
  NewtonGoal goal{kCoarseTolerance, std::min(maxIterations, kCoarseIterations)};
  if (isOneSubproblem(problem))
    goal = {std::min(0.05, 8 * std::pow(mesh.nodeCount(), -1.5 / mesh.dimension)),
            std::min(maxIterations, kQuickIterations + 1)};
  goal.handsOn = true;
  return goal;
}

bool hasConverged(const GeneralSolution& solution) {
  return solution.ending.verdict.status == Status::Converged || solution.ending.verdict.status == Status::Infeasible;
}

GeneralSolution solveFrom(FormProblem& problem, const NewtonGoal& goal, Point point, Vector multipliers,
                          Monitor& monitor) {
  if (multipliers.size() != point.rows.size()) multipliers = Vector(point.rows.size(), 0);
  GeneralSolution solution{{std::move(point), std::move(multipliers)}, {}};
  solution.ending = problem.solve(goal, solution.iterand, monitor);
  return solution;
}

/// Empty if the problem has no value there.
std::optional<GeneralSolution> solveWarm(FormProblem& problem, NewtonGoal goal, Earlier start, bool shifted,
                                         Monitor& monitor) {
  const bool hasMultipliers = !start.multipliers.empty() || problem.constraints().groups.empty();
  problem.adopt(start, shifted);
  const Variables& variables = problem.variables();
  double* u = start.x.data() + variables.states;
  parallelFor(variables.count(), [&](Index j) { u[j] = variables.clamped(j, u[j]); });
  goal.warm = hasMultipliers && start.multipliers.size() == problem.constraints().share.size();
  try {
    return solveFrom(problem, goal, problem.settle(std::move(start.x)), std::move(start.multipliers), monitor);
  } catch (const Trouble&) {
    return std::nullopt;
  }
}

GeneralSolution solveCold(FormProblem& problem, const NewtonGoal& goal, Monitor& monitor) {
  std::optional<GeneralSolution> first;
  for (const bool central : {false, true}) {
    GeneralSolution solution{{{problem.firstGuess(central), HUGE_VAL, {}, {}}, {}},
                             {{Status::NumericalError, 1, std::nan("")}}};
    try {
      solution = solveFrom(problem, goal, problem.start(solution.iterand.point.x.clone()), {}, monitor);
    } catch (const Trouble& trouble) {
      solution.ending.cause = std::string("at the first guess, ") + trouble.what();
    }
    if (solution.ending.verdict.status != Status::NumericalError) return solution;
    if (!first) first = std::move(solution);
  }
  return std::move(*first);
}

/// What the coarser meshes have found: a start on this one, if they gave any, and how their last solve went.
struct Footing {
  std::optional<Earlier> start;
  bool converged = false, interior = false;
  /// The size of its first step.
  double distance = 1;
  std::shared_ptr<const Centre> centre{};
};

Footing footingFor(FormProblem& problem, const NewtonGoal& goal, Monitor& monitor);

/// Improves the start by local steps, where the coarser mesh has shown that they may do.
LocalEnding approach(FormProblem& problem, Footing& footing, std::optional<double> tolerance, int maxIterations,
                     Monitor& monitor) {
  // Halving the cells brings the start about this many times nearer.
  constexpr double kNearer = 3;
  const double distance = footing.distance / kNearer;
  if (!footing.start || footing.start->adjoint.empty() || !footing.converged || footing.interior ||
      !problem.constraints().groups.empty() || distance > kNearStart)
    return {};
  LocalEnding ending;
  monitor.enter("newton", problem.setting().mesh.wholeNodes());
  try {
    ending = takeLocalSteps(problem, {tolerance, maxIterations, distance}, footing.start->x, footing.start->adjoint,
                            monitor);
  } catch (const Trouble&) {
    // The safeguards may find a way round.
  }
  monitor.leave();
  footing.interior = ending.kind == LocalEnding::Kind::Cycling;
  return ending;
}

GeneralSolution solveOn(FormProblem& problem, NewtonGoal goal, Footing footing, Monitor& monitor) {
  goal.interior = footing.interior;
  goal.curvatureKnown = footing.converged;
  if ((goal.centre = std::move(footing.centre)) && footing.start) {
    const Array<Centre::Pair>& rows = goal.centre->pairs[Centre::kRows];
    footing.start->multipliers =
        tabulate(rows.count(), [&](Index i) { return rows[i].density * problem.constraints().share[i]; });
  }
  if (auto solution =
          footing.start ? solveWarm(problem, goal, std::move(*footing.start), false, monitor) : std::nullopt)
    return std::move(*solution);
  goal.curvatureKnown = false;
  goal.centre.reset();
  return solveCold(problem, goal, monitor);
}

/// A quadratic problem that needs the interior point method gains from a centre, and from no other start.
bool gainsNothing(const FormProblem& problem, const Footing& footing) {
  return isOneSubproblem(problem) && footing.interior && !footing.centre;
}

/// Solves a level that is not the finest, unless the next would gain nothing from it.
Footing solveCoarse(FormProblem& problem, const NewtonGoal& goal, Monitor& monitor) {
  Footing footing = footingFor(problem, goal, monitor);
  if (gainsNothing(problem, footing)) return {std::nullopt, false, true};
  if (const LocalEnding local = approach(problem, footing, std::nullopt, goal.maxIterations, monitor);
      local.kind == LocalEnding::Kind::Reached) {
    footing.distance = local.distance;
    return footing;
  }
  const bool wasCold = !footing.start;
  auto [iterand, ending] = solveOn(problem, goal, std::move(footing), monitor);
  footing = {std::nullopt, ending.verdict.status == Status::Converged, ending.interior,
             wasCold ? kNearStart : ending.distance};
  if (footing.converged && monitor.iterations() <= kQuickIterations && !problem.layout().window)
    footing.centre = std::move(ending.centre);
  if (ending.verdict.status != Status::NumericalError) footing.start = problem.remembered(std::move(iterand));
  return footing;
}

Footing footingFor(FormProblem& problem, const NewtonGoal& goal, Monitor& monitor) {
  const Mesh& mesh = problem.setting().mesh;
  Footing none{std::nullopt, false, goal.interior};
  if (!problem.gainsFromStart() || gainsNothing(problem, none) || mesh.nestings.empty() ||
      mesh.nodeCount() <= kStartSize)
    return none;
  const Mesh coarseMesh = coarsened(mesh);
  Setting setting(coarseMesh, true);
  try {
    setting.inherit(problem.setting());
    const auto coarse = makeFormProblem(setting, kCoarseTolerance / 1000, problem.isConvex());
    Footing footing = solveCoarse(*coarse, coarseGoal(*coarse, goal.maxIterations), monitor);
    if (footing.centre) footing.centre = std::make_shared<const Centre>(prolonged(*coarse, *footing.centre, problem));
    if (gainsNothing(problem, footing)) return {std::nullopt, false, true};
    if (const auto found = std::exchange(footing.start, std::nullopt))
      footing.start = {
          prolonged(*coarse, found->x, problem), {}, {}, prolongedAdjoint(*coarse, found->adjoint, problem)};
    return footing;
  } catch (const Fault& fault) {
    // A coarse mesh may lose a part or a point, and then gives no start.
    if (fault.finding().code == "cancelled") throw;
    return none;
  }
}

GeneralSolution climb(FormProblem& problem, const NewtonGoal& goal, Monitor& monitor) {
  Footing footing = footingFor(problem, goal, monitor);
  const LocalEnding local = approach(problem, footing, goal.tolerance, goal.maxIterations, monitor);
  if (local.kind == LocalEnding::Kind::Reached) {
    try {
      Point point = problem.settle(footing.start->x.clone());
      problem.adopt(*footing.start, false);
      monitor.addLinear(problem.takeIterations());
      monitor.leave();
      return {{std::move(point), {}}, {{Status::Converged, local.residual, std::nan("")}}};
    } catch (const Trouble&) {
      footing.start.reset();
    }
  }
  return solveOn(problem, goal, std::move(footing), monitor);
}

}  // namespace

std::unique_ptr<FormProblem> makeFormProblem(Setting& setting, double tolerance, bool knownConvex) {
  // A dense matrix takes a solve for each step of a signal, and a projection about as many as this.
  constexpr std::size_t kShortSignal = 16;
  const GeneralPlan& plan = setting.plan().general;
  const auto& controls = plan.controls;
  const bool canMarch = plan.isInTime() && !setting.mesh.halo &&
                        std::ranges::all_of(controls, [](const Control& each) { return each.uniform || each.steady; });
  const bool hasLongSignal = plan.times.size() > kShortSignal + 1 && std::ranges::all_of(controls, &Control::uniform) &&
                             !std::ranges::all_of(controls, &Control::steady);
  if (canMarch && (hasLongSignal || !setting.keepsHistory))
    return std::make_unique<MarchedProblem>(setting, tolerance, knownConvex);
  return std::make_unique<StoredProblem>(setting, tolerance, knownConvex);
}

GeneralSolution solveGenerally(FormProblem& problem, const GeneralPhase& phase, Hardship known, Earlier earlier,
                               bool shifted, Monitor& monitor) {
  NewtonGoal goal{phase.tolerance, phase.maxIterations};
  goal.interior = known == Hardship::ActiveSets;
  if (known != Hardship::None) problem.rung = Rung::Reduced;
  std::optional<GeneralSolution> warm;
  if (earlier.x.count() == problem.layout().size) warm = solveWarm(problem, goal, std::move(earlier), shifted, monitor);
  if (warm && (hasConverged(*warm) || warm->ending.verdict.residual < 1e-4)) return std::move(*warm);
  monitor.restart();
  GeneralSolution cold = climb(problem, goal, monitor);
  const bool warmIsBetter = warm && !hasConverged(cold) && problem.constraints().groups.empty() &&
                            warm->iterand.point.cost < cold.iterand.point.cost;
  return warmIsBetter ? std::move(*warm) : std::move(cold);
}

}  // namespace ocpc
