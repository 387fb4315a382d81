#include "optimise/active_sets.hpp"

namespace ocpc {
namespace {

/// Where the method works, the changes of the sets fall steadily. It gives up after this many rounds without a new low.
constexpr int kIdleRounds = 3, kMaxRounds = 30;
/// The border of a set of rows moves by one node a round, so that only a short way is worth going.
constexpr int kMaxRoundsWithRows = 8;
/// More changes than this must halve each round to be done by then.
constexpr double kManyChanges = 50;
constexpr double kFinestError = 1e-4, kRoughestError = 0.1;
/// While more bounds than this change, the next round would undo any more accuracy than that.
constexpr double kUnsettledChanges = 20, kUnsettledError = 2e-2;
/// A row that is in the wrong set may move the controls by this many times its own error, both in their scales.
constexpr double kRowLeverage = 1e4;
/// A cost on its gradient lets a control move this many times further than each of its freed nodes would alone.
constexpr double kBoundLeverage = 300;

class ActiveSets {
 public:
  ActiveSets(Subproblem& qp, Step start, const Vector& x)
      : qp_(qp),
        variables_(qp.variables),
        at_(std::move(start)),
        holds_(variables_.count()),
        excess_(variables_.count()),
        compliance_(at_.rows.size(), HUGE_VAL) {
    parallelFor(variables_.count(), [&](Index j) { holds_[j] = variables_.holdAt(j, x[variables_.states + j]); });
    for (std::size_t g = 0; g < qp.constraints.groups.size(); ++g) {
      const Constraints::Group& group = qp.constraints.groups[g];
      forEachIn(group.rows, [&, yield = qp.equalityCompliance(g)](Index i) {
        if (qp.constraints.share[i] > 0 && (group.equality || at_.rows[i] > 0)) compliance_[i] = yield;
      });
    }
  }

  Proposal run(const ActiveGoal& goal, Monitor& monitor) {
    Step step = qp_.zeroStep();
    double fewest = HUGE_VAL, changes = 1, wanted = std::max(goal.error, kFinestError);
    const int rounds = compliance_.empty() ? kMaxRounds : kMaxRoundsWithRows;
    bool unsettled = compliance_.empty() && goal.error > 0 && countHeld() > kUnsettledChanges;
    for (int round = 0, idle = 0; round < rounds && idle < kIdleRounds; ++round) {
      if (changes > 0 && !qp_.model.prepare(hold())) return {Proposal::Kind::NeedsShift};
      const Solved solved =
          qp_.model.solve(residualOfFree(), unsettled ? std::max(wanted, kUnsettledError) : wanted, step);
      monitor.addLinear(solved.iterations);
      if (solved.indefinite) return {Proposal::Kind::NeedsShift};
      if (!(solved.error < 3 * kRoughestError)) break;
      advance(at_, 1, step);

      const Step residual = qp_.residual(at_);
      const RowRevision rows = reviseRows(residual.rows);
      changes = reviseBounds(residual.x) + rows.changes;
      const double size = sizeOf(at_.x), moved = sizeOf(step.x);
      const double excess =
          qp_.relative([&](Index j) { return excess_[j]; }, at_.x) + (compliance_.empty() ? 0 : moved + rows.error);
      const double skipped = unsettled && solved.error > wanted ? solved.error * moved : 0;
      const double allowed = std::max(goal.error * size, goal.tolerance - (goal.error > 0 ? size : 0));
      const bool isSettling = changes > kUnsettledChanges && changes < fewest && kBoundLeverage * excess > allowed;
      if (excess + skipped <= allowed && !isSettling) {
        return proposal(excess + solved.error * (compliance_.empty() ? size : moved));
      }
      wanted = std::clamp(goal.error * std::max(1.0, size / (excess + skipped)), kFinestError, kRoughestError);
      unsettled = compliance_.empty() && changes > kUnsettledChanges;
      if (!compliance_.empty() && round > 0 && changes > std::max(kManyChanges, fewest / 2)) break;
      idle = changes < fewest ? 0 : idle + 1;
      fewest = std::min(fewest, changes);
    }
    return {Proposal::Kind::Cycling};
  }

 private:
  struct RowRevision {
    double changes = 0, error = 0;
  };

  [[nodiscard]] double sizeOf(const Vector& change) const {
    return qp_.relative([&](Index j) { return change[variables_.states + j]; }, at_.x);
  }

  [[nodiscard]] double countHeld() const {
    return parallelSum(holds_.count(), [&](Index j) { return !isFree(holds_[j]) && holds_[j] != Hold::Pinned; });
  }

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
            compliance_.clone()};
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
  double reviseBounds(const Vector& residual) {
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
        const double force = -residual[variables_.states + j];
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

  /// Takes in the rows that are missed, and lets go of those that pull.
  RowRevision reviseRows(const Vector& values) {
    RowRevision revision;
    for (std::size_t g = 0; g < qp_.constraints.groups.size(); ++g) {
      const Constraints::Group& group = qp_.constraints.groups[g];
      const double scale = qp_.scales().groups[g], yield = qp_.equalityCompliance(g);
      revision.error = std::max(revision.error, qp_.constraints.miss(group, values) / scale);
      if (group.equality) continue;
      const auto isMissed = [&](Index i) {
        return qp_.constraints.share[i] > 0 && std::isinf(compliance_[i]) && values[i] > 0;
      };
      const double miss = maxOver(group.rows, [&](Index i) { return isMissed(i) ? values[i] : 0; });
      const double pull = sumOver(group.rows, [&](Index i) { return std::max(0.0, -at_.rows[i]); });
      revision.error = std::max(revision.error, kRowLeverage * (miss / scale + pull * scale / qp_.scales().cost));
      revision.changes += sumOver(group.rows, [&](Index i) {
        if (!isMissed(i) && at_.rows[i] >= 0) return 0.0;
        compliance_[i] = isMissed(i) ? yield : HUGE_VAL;
        at_.rows[i] = 0;
        return 1.0;
      });
    }
    return revision;
  }

  Proposal proposal(double unresolved) {
    parallelFor(variables_.count(), [&](Index j) { excess_[j] = variables_.clamped(j, value(j)); });
    Vector x = std::move(at_.x);
    qp_.model.complete(x);
    addScaled(x, 1, qp_.point.x);
    copyEntries(excess_.data(), excess_.count(), x.data() + variables_.states);
    return {Proposal::Kind::Found, std::move(x), std::move(at_.rows), unresolved, std::move(at_.adjoint)};
  }

  Subproblem& qp_;
  const Variables& variables_;
  Step at_;
  Array<Hold> holds_;
  Vector excess_, compliance_;
};

}  // namespace

Proposal solveByActiveSets(Subproblem& qp, Step start, const Vector& x, const ActiveGoal& goal, Monitor& monitor) {
  return ActiveSets(qp, std::move(start), x).run(goal, monitor);
}

}  // namespace ocpc
