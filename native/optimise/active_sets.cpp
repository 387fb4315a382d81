#include "optimise/active_sets.hpp"

namespace ocpc {
namespace {

/// Where the method works, the changes of the sets fall steadily. It gives up after this many rounds without a new low.
constexpr int kIdleRounds = 3, kMaxRounds = 30;
constexpr double kRoughestError = 0.1;

class ActiveSets {
 public:
  explicit ActiveSets(Subproblem& qp)
      : qp_(qp), variables_(qp.variables), at_(qp.zeroStep()), holds_(variables_.count()), excess_(variables_.count()) {
    parallelFor(variables_.count(), [&](Index j) { holds_[j] = variables_.holdAt(j, qp.control(j)); });
  }

  Proposal run(double error, double tolerance, Monitor& monitor) {
    Step step = qp_.zeroStep();
    double fewest = HUGE_VAL, wanted = error;
    for (int round = 0, idle = 0; round < kMaxRounds && idle < kIdleRounds; ++round) {
      if (!qp_.model.prepare(hold())) return {Proposal::Kind::NeedsShift};
      const Solved solved = qp_.model.solve(residualOfFree(), wanted, step);
      monitor.addLinear(solved.iterations);
      if (solved.indefinite) return {Proposal::Kind::NeedsShift};
      if (!(solved.error < 3 * kRoughestError)) break;
      advance(at_, 1, step);

      const double changes = revise();
      const double size = qp_.relative([&](Index j) { return at_.x[variables_.states + j]; }, at_.x);
      const double excess = qp_.relative([&](Index j) { return excess_[j]; }, at_.x);
      if (excess <= error * size || size + excess <= tolerance) return proposal(excess + solved.error * size);
      wanted = std::min(error * std::max(1.0, size / excess), kRoughestError);
      idle = changes < fewest ? 0 : idle + 1;
      fewest = std::min(fewest, changes);
    }
    return {Proposal::Kind::Cycling};
  }

 private:
  [[nodiscard]] double value(Index j) const {
    if (isFree(holds_[j])) return qp_.control(j) + at_.x[variables_.states + j];
    if (holds_[j] == Hold::Zero) return 0;
    return holds_[j] == Hold::Upper ? variables_.upper[j] : variables_.lower[j];
  }

  /// Puts the held unknowns in their places.
  Weights hold() {
    return {tabulate(variables_.count(),
                     [&](Index j) {
                       if (isFree(holds_[j])) return qp_.shift(j);
                       at_.x[variables_.states + j] = value(j) - qp_.control(j);
                       return HUGE_VAL;
                     }),
            Vector(at_.rows.size(), HUGE_VAL)};
  }

  [[nodiscard]] Step residualOfFree() const {
    Step residual = qp_.residual(at_);
    parallelFor(variables_.count(), [&](Index j) {
      residual.x[variables_.states + j] += (holds_[j] == Hold::FreeNegative ? -1 : 1) * variables_.sparsity[j];
    });
    return residual;
  }

  /// Holds the free unknowns that have passed a bound or the kink, and frees the held ones whose force pulls them away.
  /// Notes how far each might move by that, and returns their number.
  double revise() {
    const Step residual = qp_.residual(at_);
    const Vector& own = qp_.model.ownCurvature();
    return parallelSum(variables_.count(), [&](Index j) {
      const Hold before = holds_[j];
      const double u = value(j), weight = variables_.sparsity[j];
      excess_[j] = 0;
      if (isFree(before)) {
        const bool crossed = weight > 0 && (before == Hold::FreePositive ? u < 0 : u > 0);
        const double allowed = variables_.clamped(j, crossed ? 0 : u);
        if (allowed != u) holds_[j] = variables_.holdAt(j, allowed);
        excess_[j] = u - allowed;
      } else if (before != Hold::Pinned) {
        const double force = -residual.x[variables_.states + j];
        const double up = before == Hold::Upper ? 0 : force - (u >= 0 ? weight : -weight);
        const double down = before == Hold::Lower ? 0 : -force - (u <= 0 ? weight : -weight);
        if (up <= 0 && down <= 0) return false;
        holds_[j] = weight == 0 || u > 0 || (u == 0 && up > 0) ? Hold::FreePositive : Hold::FreeNegative;
        excess_[j] = std::min({std::max(up, down) / std::max(own[j] + qp_.shift(j), 0.0),
                               variables_.upper[j] - variables_.lower[j], 1e100});
      }
      return holds_[j] != before;
    });
  }

  Proposal proposal(double unresolved) {
    parallelFor(variables_.count(), [&](Index j) { excess_[j] = variables_.clamped(j, value(j)); });
    Vector x = std::move(at_.x);
    qp_.model.complete(x);
    addScaled(x, 1, qp_.point.x);
    copyEntries(excess_.data(), excess_.count(), x.data() + variables_.states);
    return {Proposal::Kind::Found, std::move(x), std::move(at_.rows), unresolved};
  }

  Subproblem& qp_;
  const Variables& variables_;
  Step at_;
  Array<Hold> holds_;
  Vector excess_;
};

}  // namespace

Proposal solveByActiveSets(Subproblem& qp, double error, double tolerance, Monitor& monitor) {
  return ActiveSets(qp).run(error, tolerance, monitor);
}

}  // namespace ocpc
