#include "optimise/merit.hpp"

#include <numeric>

namespace ocpc {
namespace {

constexpr double kArmijoShare = 1e-4, kShortest = 1e-12, kRounding = 1e-14;
/// A full step along a curved constraint may raise the merit (the Maratos effect), so with constraints it is compared
/// with the worst of this many points.
constexpr std::size_t kRemembered = 3;

}  // namespace

Merit::Record Merit::recordOf(const Point& point) const {
  Record record{point.cost, {}};
  for (const auto& group : problem_.constraints().groups) {
    record.misses.push_back(problem_.constraints().miss(group, point.rows));
  }
  return record;
}

double Merit::valueOf(const Record& record) const {
  return std::inner_product(penalties_.begin(), penalties_.end(), record.misses.begin(), record.cost);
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
  Record misses = recordOf(qp.point);
  misses.cost = 0;
  return valueOf(misses) - slope;
}

double Merit::search(Point& point, const Vector& target, double fall, bool trusted) {
  recent_.push_front(recordOf(point));
  recent_.resize(std::min(recent_.size(), penalties_.empty() ? 1 : kRemembered));
  const double now = valueOf(recent_.front());
  double worst = now;
  for (const Record& record : recent_) worst = std::max(worst, valueOf(record));

  trouble.clear();
  const Variables& variables = problem_.variables();
  for (double length = 1; length > kShortest;) {
    Vector x = length == 1 ? target.clone() : tabulate(target.count(), [&](Index i) {
      const double value = point.x[i] + length * (target[i] - point.x[i]);
      return i < variables.states ? value : variables.clamped(i - variables.states, value);
    });
    try {
      Point trial = problem_.settle(std::move(x));
      const double value = valueOf(recordOf(trial));
      if (trusted || value <= (length == 1 ? worst : now) - kArmijoShare * length * fall + kRounding * std::abs(now)) {
        point = std::move(trial);
        return length;
      }
      // The minimum of the parabola through what is known.
      const double share = length * fall / (2 * (value - now + length * fall));
      length *= share > 0.1 ? std::min(share, 0.5) : 0.1;
    } catch (const Trouble& met) {
      trouble = met.what();
      length /= 4;
      trusted = false;
    }
  }
  return 0;
}

}  // namespace ocpc
