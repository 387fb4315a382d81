#include "optimise/merit.hpp"

namespace ocpc {
namespace {

constexpr double kArmijoShare = 1e-4, kShortest = 1e-12, kRounding = 1e-14;
constexpr int kTrialSteps = 3;
/// A Newton step on a parabola gains half of the first-order fall. One that gains more than this is tried longer.
constexpr double kShortfallGain = 0.62, kExtension = 3, kLongest = 100;

}  // namespace

double Merit::valueOf(const Point& point) const {
  const Constraints& constraints = problem_.constraints();
  double value = point.cost;
  for (std::size_t g = 0; g < penalties_.size(); ++g) {
    value += penalties_[g] * constraints.miss(constraints.groups[g], point.rows);
  }
  return value;
}

bool Merit::repays(const Point& from, const Point& to, double fall) const {
  const double before = valueOf(from);
  return valueOf(to) <= before - kArmijoShare * fall + kRounding * std::abs(before);
}

double Merit::predictFall(const Subproblem& qp, const Proposal& proposal) {
  for (std::size_t g = 0; g < penalties_.size(); ++g) {
    const double sum =
        sumOver(qp.constraints.groups[g].rows, [&](Index i) { return std::abs(proposal.multipliers[i]); });
    penalties_[g] = std::max(2 * sum, penalties_[g] / 2 + sum);
  }
  const Vector &from = qp.point.x, &to = proposal.x, &gradient = qp.model.gradient();
  const Index states = qp.variables.states;
  const double slope = parallelSum(from.count(), [&](Index i) {
    const double kink = i < states ? 0 : qp.variables.sparsity[i - states] * (std::abs(to[i]) - std::abs(from[i]));
    return gradient[i] * (to[i] - from[i]) + kink;
  });
  return (valueOf(qp.point) - qp.point.cost) - slope;
}

std::optional<Point> Merit::pointAt(const Vector& target, double length) {
  const Variables& variables = problem_.variables();
  const Vector& from = iterand_.point.x;
  try {
    return problem_.settle(length == 1 ? target.clone() : tabulate(target.count(), [&](Index i) {
      const double value = from[i] + length * (target[i] - from[i]);
      return i < variables.states ? value : variables.clamped(i - variables.states, value);
    }));
  } catch (const Trouble& met) {
    trouble = met.what();
    return std::nullopt;
  }
}

/// The model overrates the curvature where the state answers less and less, as under radiation.
void Merit::extend(const Vector& target, double fall, Point& reached) {
  if (!penalties_.empty() || problem_.isQuadratic() || iterand_.point.cost - reached.cost < kShortfallGain * fall)
    return;
  for (double length = kExtension; length < kLongest; length *= kExtension) {
    std::optional<Point> further = pointAt(target, length);
    if (!further || !(further->cost < reached.cost)) break;
    reached = std::move(*further);
  }
  trouble.clear();
}

/// `reached` is the merit after the full step.
double Merit::backtrack(const Proposal& proposal, double fall, double reached) {
  const double now = valueOf(iterand_.point);
  for (double length = 1; length > kShortest;) {
    // The minimum of the parabola through what is known.
    const double share = std::isinf(reached) ? 0.25 : length * fall / (2 * (reached - now + length * fall));
    length *= share > 0.1 ? std::min(share, 0.5) : 0.1;
    std::optional<Point> point = pointAt(proposal.x, length);
    reached = point ? valueOf(*point) : HUGE_VAL;
    if (!point || !repays(iterand_.point, *point, length * fall)) continue;
    iterand_.point = std::move(*point);
    Vector& multipliers = iterand_.multipliers;
    parallelFor(multipliers.count(),
                [&](Index i) { multipliers[i] += length * (proposal.multipliers[i] - multipliers[i]); });
    return length;
  }
  return 0;
}

std::optional<double> Merit::undoTrial() {
  if (!trial_) return std::nullopt;
  Trial trial = std::move(*trial_);
  trial_.reset();
  iterand_ = std::move(trial.start);
  wait_ = std::exchange(nextWait_, 2 * nextWait_);
  return backtrack(trial.proposal, trial.fall, trial.reached);
}

double Merit::search(Proposal proposal, double fall, bool trusted) {
  trouble.clear();
  std::optional<Point> full = pointAt(proposal.x, 1);
  const bool falls = full && (trusted || repays(iterand_.point, *full, fall));
  const double reached = full ? valueOf(*full) : HUGE_VAL;
  if (trial_) {
    if (full && (trusted || repays(trial_->start.point, *full, trial_->fall))) {
      trial_.reset();
    } else if (!falls || ++trial_->steps == kTrialSteps) {
      return undoTrial().value_or(0);
    }
  } else if (falls) {
    if (!trusted) extend(proposal.x, fall, *full);
  } else if (!full || wait_-- > 0) {
    return backtrack(proposal, fall, reached);
  } else {
    Vector multipliers = proposal.multipliers.clone();
    trial_.emplace(Trial{std::move(iterand_), std::move(proposal), fall, reached});
    iterand_ = {std::move(*full), std::move(multipliers)};
    return 1;
  }
  iterand_ = {std::move(*full), std::move(proposal.multipliers)};
  return 1;
}

}  // namespace ocpc
