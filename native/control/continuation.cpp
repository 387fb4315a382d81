#include "control/continuation.hpp"

namespace ocpc {
namespace {

constexpr double kStageTolerance = 1e-2;
constexpr double kFirstRatio = 4, kLeastRatio = 1.2, kGreatestRatio = 100;
/// A stage that takes at most the first many steps lengthens the next, and one that passes the second is done again.
constexpr int kFewSteps = 2, kTooManySteps = 10;

}  // namespace

Continuation::Continuation(const Character& character, Phase phase, Monitor& monitor)
    : character_(character), phase_(std::move(phase)), monitor_(monitor), ratio_(kFirstRatio) {
  phase_.stopOnEta = false;
}

int Continuation::solveStage(const DiscreteProblem& problem, bool keepsHolds, int budget, Iterate& iterate) {
  monitor_.enter(phase_.method, problem.size());
  const int before = monitor_.iterations();
  Phase limited = phase_;
  limited.maxIterations = before + std::min(budget, phase_.maxIterations - before);
  PdasGoal goal{false, 0, kStageTolerance, keepsHolds};
  const Verdict verdict = solveByPdas(problem, character_, limited, goal, iterate, monitor_);
  return verdict.status == Status::Converged ? monitor_.iterations() - before : kTooManySteps + 1;
}

void Continuation::descend(const DiscreteProblem& problem, double from, double to, bool keepsHolds, Iterate& iterate) {
  solveStage(problem.regularised(from), keepsHolds, phase_.maxIterations, iterate);
  while (from > to && monitor_.iterations() < phase_.maxIterations) {
    const double stages = std::ceil(std::log(from / to) / std::log(ratio_) - 0.2);
    const double next = stages <= 1 ? to : from * std::pow(to / from, 1 / stages);
    const bool mayRetry = from / next > kLeastRatio;
    Iterate trial = iterate.clone();
    const int steps =
        solveStage(problem.regularised(next), true, mayRetry ? kTooManySteps : phase_.maxIterations, trial);
    if (steps > kTooManySteps && mayRetry) {
      ratio_ = std::sqrt(from / next);
      continue;
    }
    if (steps <= kFewSteps) ratio_ = std::min(kGreatestRatio, std::pow(ratio_, 1.5));
    if (steps > kTooManySteps / 2) ratio_ = std::max(kLeastRatio, std::pow(ratio_, 0.7));
    iterate = std::move(trial);
    from = next;
  }
}

}  // namespace ocpc
