#include "optimise/minimise.hpp"

#include <optional>

namespace ocpc {
namespace {

constexpr int kMaxRestorations = 4;
constexpr double kLeastMissShift = 1e-8;
/// A miss is worth knowing to this accuracy, and is taken for none below this many tolerances.
constexpr double kMissTolerance = 1e-6, kNoMiss = 10;
/// Misses will not go away once the linearised constraints allow no more gain than this share of them.
constexpr double kSpentPromise = 0.05;

/// Returns whether the constraints can be met, unless that could not be found out.
std::optional<bool> seekLeastMiss(Problem& problem, const NewtonGoal& given, const std::vector<double>& scales,
                                  Iterand& iterand, Monitor& monitor) {
  std::vector<double> weights;
  for (const double scale : scales) weights.push_back(1 / scale);
  const auto settleWith = [&](const std::vector<double>& weighed) {
    Vector x = iterand.point.x.clone();
    std::fill(x.end() - scales.size(), x.end(), 0.0);
    problem.weighMisses(weighed);
    iterand.point = problem.settle(std::move(x));
  };
  settleWith(weights);
  iterand.multipliers.fill(0);
  const NewtonGoal goal{std::max(given.tolerance, kMissTolerance),
                        given.maxIterations,
                        false,
                        true,
                        true,
                        kLeastMissShift,
                        kNoMiss * given.tolerance};
  const Ending ending = minimiseByNewton(problem, goal, iterand, monitor);
  settleWith({});
  double miss = 0;
  for (std::size_t g = 0; g < scales.size(); ++g) {
    miss += weights[g] * problem.constraints().miss(problem.constraints().groups[g], iterand.point.rows);
  }
  if (miss <= 2 * goal.enough) return true;
  const bool isLeast = ending.verdict.status == Status::Converged || ending.promise < kSpentPromise;
  return isLeast ? std::optional(false) : std::nullopt;
}

}  // namespace

Ending minimise(Problem& problem, NewtonGoal goal, Index nodes, Iterand& iterand, Monitor& monitor) {
  for (int restorations = 0;; ++restorations) {
    monitor.enter(iterand.multipliers.empty() ? "newton" : "interior-point", nodes);
    Ending ending = minimiseByNewton(problem, goal, iterand, monitor);
    monitor.leave();
    goal.centre.reset();
    const auto& groups = problem.constraints().groups;
    bool missed = false;
    for (std::size_t g = 0; g < ending.groupScales.size(); ++g) {
      missed =
          missed || problem.constraints().miss(groups[g], iterand.point.rows) > kMissTolerance * ending.groupScales[g];
    }
    const bool stuck = ending.blocked || (missed && ending.verdict.status == Status::Stalled);
    if (!stuck || restorations == kMaxRestorations) return ending;

    monitor.enter("least-miss", nodes);
    const std::optional<bool> feasible = seekLeastMiss(problem, goal, ending.groupScales, iterand, monitor);
    monitor.leave();
    if (!feasible) return ending;
    if (!*feasible) {
      ending.verdict.status = Status::Infeasible;
      return ending;
    }
    iterand.multipliers.fill(0);
    goal.warm = false;
    goal.feasible = problem.isConvex() || restorations > 0;
  }
}

}  // namespace ocpc
