#include "control/continuation.hpp"

#include <limits>

namespace ocpc {
namespace {

constexpr double kStageTolerance = 1e-2;
constexpr double kFirstRatio = 4, kLeastRatio = 1.2, kGreatestRatio = 100;
/// A stage that takes at most the first many steps lengthens the next, and one that passes the second is done again.
constexpr int kFewSteps = 2, kTooManySteps = 10;

constexpr int kFailed = std::numeric_limits<int>::max();
constexpr double kRetreat = 100;

}  // namespace

Continuation::Continuation(const Character& character, Phase phase, Monitor& monitor)
    : character_(character), phase_(std::move(phase)), monitor_(monitor), ratio_(kFirstRatio) {
  phase_.stopOnEta = false;
}

int Continuation::solveStage(const DiscreteProblem& problem, double factor, PdasStart start, int budget,
                             Iterate& iterate) {
  monitor_.enter(phase_.method, problem.size());
  monitor_.ease(factor);
  const int before = monitor_.iterations();
  Phase limited = phase_;
  limited.maxIterations = before + std::min(budget, phase_.maxIterations - before);
  PdasGoal goal{false, 0, kStageTolerance, start};
  const Verdict verdict =
      solveByPdas(problem.regularised(factor), character_.regularised(factor), limited, goal, iterate, monitor_);
  return verdict.status == Status::Converged ? monitor_.iterations() - before : kFailed;
}

void Continuation::descend(const DiscreteProblem& problem, double from, double to, PdasStart start, Iterate& iterate) {
  // A start that proves too poor for this α is tried on a larger one.
  for (; from < character_.easyFactor(); from *= kRetreat) {
    Iterate trial = iterate.clone();
    if (solveStage(problem, from, start, 2 * kTooManySteps, trial) == kFailed) continue;
    iterate = std::move(trial);
    break;
  }
  if (from >= character_.easyFactor()) solveStage(problem, from, start, phase_.maxIterations, iterate);
  while (from > to && monitor_.iterations() < phase_.maxIterations) {
    const double stages = std::ceil(std::log(from / to) / std::log(ratio_) - 0.2);
    const double next = stages <= 1 ? to : from * std::pow(to / from, 1 / stages);
    const bool mayRetry = from / next > kLeastRatio;
    Iterate trial = iterate.clone();
    const int steps =
        solveStage(problem, next, PdasStart::FromHolds, mayRetry ? kTooManySteps : phase_.maxIterations, trial);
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
