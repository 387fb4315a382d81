#include "discrete/levels.hpp"

#include "discrete/marched_problem.hpp"
#include "discrete/stored_problem.hpp"

namespace ocpc {
namespace {

constexpr Index kStartSize = 1200;
/// A coarse solution need only be nearer to its own limit than to the finer one's.
constexpr double kCoarseTolerance = 1e-3;
constexpr int kCoarseIterations = 60;

bool hasConverged(const GeneralSolution& solution) {
  return solution.ending.verdict.status == Status::Converged || solution.ending.verdict.status == Status::Infeasible;
}

/// A control takes the mean of those parents that have one, and is on a bound where they all are.
Vector prolonged(const FormProblem& coarse, const Vector& from, const FormProblem& fine) {
  const Layout &small = coarse.layout(), &large = fine.layout();
  const Variables &below = coarse.variables(), &above = fine.variables();
  const auto& parents = fine.setting().mesh.nestings.front().parents;
  Vector x = fine.firstGuess(false);
  parallelFor(large.nodal, [&](Index k) {
    const Index first = k / large.nodes * small.nodes;
    Index a = first + parents[k % large.nodes][0], b = first + parents[k % large.nodes][1];
    if (k < large.states) {
      x[k] = (from[a] + from[b]) / 2;
      return;
    }
    if (below.share[a - small.states] == 0) a = b;
    if (below.share[b - small.states] == 0) b = a;
    if (below.share[a - small.states] == 0) return;
    const auto areOn = [&](const Vector& bound) {
      return from[a] == bound[a - small.states] && from[b] == bound[b - small.states];
    };
    const double value = areOn(below.lower) ? -HUGE_VAL : (areOn(below.upper) ? HUGE_VAL : (from[a] + from[b]) / 2);
    const double clamped = above.clamped(k - large.states, value);
    if (std::isfinite(clamped)) x[k] = clamped;
  });
  std::copy(from.begin() + small.nodal, from.end(), x.begin() + large.nodal);
  return x;
}

/// Where the state is given, the adjoint is a force, and stands apart from its neighbours.
Vector prolongedAdjoint(const FormProblem& coarse, const Vector& from, const FormProblem& fine) {
  const Index small = coarse.layout().nodes, large = fine.layout().nodes;
  const Mask& fixed = *coarse.setting().fixed();
  return tabulate(from.count() / small * large, [&, &parents = fine.setting().mesh.nestings.front().parents](Index k) {
    double sum = 0;
    for (const Index parent : parents[k % large]) sum += fixed[parent] != 0 ? 0 : from[k / large * small + parent];
    return sum / 2;
  });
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

/// A level that is not the finest is left unsolved, as a numerical error, if the next would gain nothing from it.
GeneralSolution climb(FormProblem& problem, NewtonGoal goal, bool isFinest, Monitor& monitor) {
  const Mesh& mesh = problem.setting().mesh;
  std::optional<Earlier> start;
  if (problem.gainsFromStart(goal.interior) && !mesh.nestings.empty() && mesh.nodeCount() > kStartSize) {
    const Mesh coarseMesh = coarsened(mesh);
    Setting setting(coarseMesh, true);
    try {
      setting.inherit(problem.setting());
      const auto coarse = makeFormProblem(setting, kCoarseTolerance / 1000, problem.isConvex());
      GeneralSolution below =
          climb(*coarse, {kCoarseTolerance, std::min(goal.maxIterations, kCoarseIterations)}, false, monitor);
      goal.interior = below.ending.interior;
      if (!isFinest && !problem.gainsFromStart(goal.interior)) {
        below.ending.verdict.status = Status::NumericalError;
        return below;
      }
      goal.curvatureKnown = below.ending.verdict.status == Status::Converged;
      if (below.ending.verdict.status != Status::NumericalError) {
        const Earlier found = coarse->remembered(std::move(below.iterand));
        start = {prolonged(*coarse, found.x, problem), {}, {}, prolongedAdjoint(*coarse, found.adjoint, problem)};
      }
    } catch (const Fault& fault) {
      // A coarse mesh may lose a part or a point, and then gives no start.
      if (fault.finding().code == "cancelled") throw;
    }
  }
  if (auto solution = start ? solveWarm(problem, goal, std::move(*start), false, monitor) : std::nullopt)
    return std::move(*solution);
  goal.curvatureKnown = false;
  return solveCold(problem, goal, monitor);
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
  GeneralSolution cold = climb(problem, goal, true, monitor);
  const bool warmIsBetter = warm && !hasConverged(cold) && problem.constraints().groups.empty() &&
                            warm->iterand.point.cost < cold.iterand.point.cost;
  return warmIsBetter ? std::move(*warm) : std::move(cold);
}

void updateDerivedData(Setting& setting, double tolerance) {
  const AssemblyPlan& plan = setting.plan();
  for (const Instruction& instruction : plan.values) {
    const int index = instruction.args[0];
    if (instruction.op == Op::Scalar && plan.general.scalars[index].kind == Scalar::Kind::Known) {
      setting.knownNumbers[index] = knownNumber(setting, plan.general.scalars[index]);
    }
    if (instruction.op != Op::Response) continue;
    const Layout layout(setting.mesh.nodeCount(), plan.general.times, {}, 0);
    StateEquation equation(setting, layout, plan.general.responses[index], tolerance);
    setting.refresh("response", setting.responses[index], equation.key(&Form::value), [&] {
      Vector state(layout.size, 0);
      try {
        equation.solveCold(state);
      } catch (const Trouble& trouble) {
        throw Fault("no-response", std::string("this response cannot be found: ") + trouble.what(),
                    plan.responses[index].origin);
      }
      if (setting.mesh.halo) setting.mesh.halo->fill(state.data());
      return Setting::Response{std::move(state)};
    });
  }
}

}  // namespace ocpc
