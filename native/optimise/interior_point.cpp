#include "optimise/interior_point.hpp"

#include "optimise/active_sets.hpp"
#include "optimise/barriers.hpp"

namespace ocpc {
namespace {

using Pair = Barrier::Pair;

/// The relative errors of a predictor that only aims the step, of the step, and of a predictor that is the answer.
constexpr double kAimingError = 3e-2, kStepError = 3e-3, kAnswerError = 1e-4;
/// An answer that may have more error than this only starts another solve.
constexpr double kPreciseError = 1e-5;
/// A control that tends to a bound at 0 has no size of its own, and is measured against this share of its scale.
constexpr double kLeastSize = 1e-3;
/// A move by this share of a control's scale changes the cost by its square, which is as little as the gap allows.
constexpr double kNearBound = 1e-6;
/// Multipliers or controls this many times their scale mean that there is no feasible point, or no minimum.
constexpr double kDivergence = 1e7;
/// Correctors are tried while the step is shorter than this. They push each product to within kSpread of its aim.
constexpr double kLongStep = 0.8, kSpread = 10;
constexpr int kCorrectors = 2;
/// After this many steps that cut neither the gap nor the error, rounding or the linear solver allows no more.
constexpr int kIdleSteps = 8;
/// Where a slack and its multiplier both vanish, the error falls by a constant factor a step. So below this error, a
/// step that leaves more than kSlowShare of it hands over to active sets.
constexpr double kCrossoverError = 1e-3, kSlowShare = 0.2;
/// With less than this factor to go, its own steps cost less.
constexpr double kCrossoverGain = 10;
/// With rows, they have a chance only once a step changes the number of active pairs by no more than this.
constexpr Index kSettledPairs = 30;
/// The next subproblem may differ from this one by so many times the error that it is solved to.
constexpr double kCentreMargin = 10;
/// A first step from a centre that is shorter than this shows it to be of less use than none.
constexpr double kJammedStep = 0.25;

class InteriorPoint {
 public:
  InteriorPoint(Subproblem& qp, const InteriorGoal& goal, std::shared_ptr<const Centre>& centre, Monitor& monitor)
      : qp_(qp),
        goal_(goal),
        centre_(centre),
        onTrial_(centre != nullptr),
        monitor_(monitor),
        variables_(qp.variables),
        at_(qp.zeroStep()),
        step_(qp.zeroStep()),
        barriers_(
            makeBarriers(qp, centre ? std::min(centre->mu / qp.scales().cost, 0.5) : goal.distance, centre.get(), at_)),
        shares_(sumOverPairs([](const Pair& pair) { return pair.share; })),
        flat_(std::ranges::any_of(variables_.controls, [&](Range control) { return qp.isFlat(control); })) {
    qp.raiseFloors(kLeastSize);
    centre.reset();
  }

  Proposal run() {
    Proposal best{Proposal::Kind::NeedsShift, {}, {}, HUGE_VAL};
    StallWatch errorWatch, gapWatch;
    double lastError = 1, bestError = HUGE_VAL, crossover = qp_.suitsActiveSets() ? kCrossoverError : 0;
    for (Index lastActive = 0;;) {
      residual_ = qp_.residual(at_);
      const double gap = gapAfter(0);
      forEachPair([](Pair& pair) { pair.aim = 0; });
      if (!qp_.model.prepare(weights()) || !solve(kAimingError)) break;
      const double size = sizeOf(at_.x);
      const double enough = std::max(goal_.tolerance, goal_.share * size);
      const bool isLast = enough <= kPreciseError;
      if (isLast && solveError_ > kAnswerError && predictedError(gap) <= enough && !solve(kAnswerError)) break;
      const double error = predictedError(gap);
      if (goal_.handsOn && !centre_ && error <= std::max(2 * enough, kCentreMargin * goal_.share * size))
        keepCentre(gap, error);
      if (error <= bestError) best = proposal(bestError = error);
      if (error <= enough) return best;
      if (monitor_.iterations() >= goal_.maxIterations) return best;
      const Index active = error < 10 * crossover ? countActive() : 0;
      const bool settled = at_.rows.empty() || std::abs(active - std::exchange(lastActive, active)) <= kSettledPairs;
      if (error < crossover && error > std::max(kSlowShare * lastError, kCrossoverGain * enough) && settled) {
        if (Proposal exact = crossOver(error); exact.kind == Proposal::Kind::Found) {
          if (goal_.handsOn && !centre_) keepCentre(gap, error);
          return exact;
        }
        crossover = error / 30;
        if (!qp_.model.prepare(weights())) break;
      }
      lastError = error;
      const int idle = std::min(errorWatch.idleAfter(error), isGapSpent(gap) ? kIdleSteps : gapWatch.idleAfter(gap));
      if (idle >= (error < 1e-4 ? kIdleSteps / 2 : kIdleSteps)) break;

      if (shares_ > 0 && !correct(gap / shares_ * std::pow(gapAfter(std::min(1.0, longest_)) / gap, 3))) break;
      const double length = move(gap);
      monitor_.record({Status::MaxIterations, error, std::nan("")}, length, countActive());
      if (std::exchange(onTrial_, false) && length < kJammedStep) return {Proposal::Kind::Cycling};
      if (!goal_.feasible && multipliersDiverge()) return {Proposal::Kind::Blocked};
      if (!qp_.isShifted() && controlsDiverge()) return {Proposal::Kind::NeedsShift};
    }
    if (bestError < 1e-3) return best;
    if (indefinite_ || residual_.rows.empty() || goal_.feasible) return {Proposal::Kind::NeedsShift};
    return {remaining_ > 1e-3 && remaining_ < 1 ? Proposal::Kind::Blocked : Proposal::Kind::NeedsShift};
  }

 private:
  template <class Term>
  [[nodiscard]] double sumOverPairs(const Term& term) const {
    double sum = 0;
    for (const auto& barrier : barriers_) {
      const Array<Pair>& pairs = barrier->pairs;
      sum += parallelSum(pairs.count(), [&](Index i) { return pairs[i].share > 0 ? term(pairs[i]) : 0; });
    }
    return sum;
  }

  template <class Visit>
  void forEachPair(const Visit& visit) {
    for (const auto& barrier : barriers_) {
      parallelFor(barrier->pairs.count(), [&, pairs = barrier->pairs.data()](Index i) {
        if (pairs[i].share > 0) visit(pairs[i]);
      });
    }
  }

  void keepCentre(double gap, double error) {
    if (shares_ == 0) return;
    Centre centre = centreOf(barriers_);
    centre.mu = gap / shares_;
    centre.error = error;
    centre_ = std::make_shared<const Centre>(std::move(centre));
  }

  [[nodiscard]] double gapAfter(double length) const {
    return sumOverPairs([=](const Pair& pair) { return (pair.s + length * pair.ds) * (pair.z + length * pair.dz); });
  }

  /// To where the first slack or multiplier reaches 0.
  [[nodiscard]] double longestStep() const {
    double fall = 0;
    for (const auto& barrier : barriers_) {
      fall = std::max(fall, parallelMax(barrier->pairs.count(), [pairs = barrier->pairs.data()](Index i) {
                        return pairs[i].share > 0 ? std::max(-pairs[i].ds / pairs[i].s, -pairs[i].dz / pairs[i].z) : 0;
                      }));
    }
    return 1 / fall;
  }

  [[nodiscard]] Index countActive() const {
    return static_cast<Index>(sumOverPairs([](const Pair& pair) { return pair.isActive() ? 1.0 : 0.0; }));
  }

  [[nodiscard]] Weights weights() const {
    Weights result{
        tabulate(variables_.count(), [&](Index j) { return variables_.isPinned(j) ? HUGE_VAL : qp_.shift(j); }),
        Vector(at_.rows.size(), HUGE_VAL)};
    for (const auto& barrier : barriers_) barrier->addWeights(result);
    return result;
  }

  /// Finds the step towards the aims of the pairs.
  bool solve(double error) {
    Step condensed{residual_.x.clone(), residual_.adjoint.clone(), residual_.rows.clone()};
    for (const auto& barrier : barriers_) barrier->eliminate(at_, condensed);
    const Solved solved = qp_.model.solve(condensed, error, step_);
    monitor_.addLinear(solved.iterations);
    indefinite_ = solved.indefinite;
    solveError_ = solved.error;
    if (solved.indefinite || !(solved.error < 0.3)) return false;
    change_ = qp_.model.rowsAlong(step_.x);
    for (const auto& barrier : barriers_) barrier->recover(at_, residual_.rows, step_, change_);
    longest_ = longestStep();
    return true;
  }

  /// The size that the cost's error is measured against.
  [[nodiscard]] double costSize() const {
    const double change = dot(qp_.model.gradient(), at_.x) + qp_.model.curvatureAlong(at_.x) / 2;
    return std::max(std::abs(qp_.point.cost + change), kLeastSize * kLeastSize * qp_.scales().cost);
  }

  [[nodiscard]] bool isGapSpent(double gap) const { return gap < 1e-20 * qp_.scales().cost; }

  /// The largest of the predictor, the gap, what is left of the first residuals, and the misses after the predictor.
  /// Where the solution need not be unique, a far smaller gap may stand in for the predictor.
  [[nodiscard]] double predictedError(double gap) const {
    const double relativeGap = shares_ > 0 ? gap / costSize() : 0;
    double error = sizeOf(step_.x) * (1 + solveError_);
    if (flat_ && shares_ > 0) error = std::min(error, 1e4 * std::max(relativeGap, remaining_ * goal_.distance));
    // A predictor that is cut very short comes from a point that is jammed against the wrong bound.
    error = std::max(error, longest_ < 0.1 ? std::sqrt(relativeGap) : relativeGap / 10);
    const Vector rows = tabulate(change_.count(), [&](Index i) { return residual_.rows[i] + change_[i]; });
    for (std::size_t g = 0; g < qp_.constraints.groups.size(); ++g) {
      error = std::max(error, qp_.constraints.miss(qp_.constraints.groups[g], rows) / qp_.scales().groups[g]);
    }
    return error < 1 ? error : 1;
  }

  bool correct(double mu) {
    forEachPair([=](Pair& pair) { pair.aim = mu * pair.share - pair.ds * pair.dz; });
    if (!solve(kStepError)) return false;
    double length = longest_;
    for (int k = 0; k < kCorrectors && length < kLongStep; ++k) {
      Step kept{step_.x.clone(), step_.adjoint.clone(), step_.rows.clone()};
      std::vector<Array<Pair>> keptPairs;
      for (const auto& barrier : barriers_) keptPairs.push_back(barrier->pairs.clone());
      forEachPair([mu, trial = std::min(1.0, 1.5 * length + 0.2)](Pair& pair) {
        const double product = (pair.s + trial * pair.ds) * (pair.z + trial * pair.dz), aim = mu * pair.share;
        pair.aim += std::max(std::clamp(product, aim / kSpread, aim * kSpread) - product, -aim * kSpread);
      });
      if (solve(kStepError) && longest_ > 1.02 * length) {
        length = longest_;
        continue;
      }
      step_ = std::move(kept);
      longest_ = length;
      for (std::size_t b = 0; b < barriers_.size(); ++b) barriers_[b]->pairs = std::move(keptPairs[b]);
      break;
    }
    return true;
  }

  /// The more the gap falls, the nearer the step may go to the boundary.
  double move(double gap) {
    const double margin = shares_ > 0 ? std::clamp(gapAfter(std::min(1.0, longest_)) / gap / 10, 1e-4, 0.05) : 0;
    const double length = std::min(1.0, (1 - margin) * longest_);
    advance(at_, length, step_);
    forEachPair([=](Pair& pair) {
      pair.s += length * pair.ds;
      pair.z += length * pair.dz;
    });
    remaining_ *= 1 - length;
    return length;
  }

  [[nodiscard]] bool multipliersDiverge() const {
    for (std::size_t g = 0; g < qp_.constraints.groups.size(); ++g) {
      const double sum = sumOver(qp_.constraints.groups[g].rows, [&](Index i) { return std::abs(at_.rows[i]); });
      if (sum * qp_.scales().groups[g] > kDivergence * qp_.scales().cost) return true;
    }
    return false;
  }

  [[nodiscard]] bool controlsDiverge() const {
    for (std::size_t k = 0; flat_ && k < variables_.controls.size(); ++k) {
      const double size = qp_.norm(variables_.controls[k], [&](Index j) { return at_.x[variables_.states + j]; });
      if (size > kDivergence * qp_.scales().controls[k]) return true;
    }
    return false;
  }

  Proposal crossOver(double error) {
    Proposal guess = proposal(error);
    Step start{at_.x.clone(), at_.adjoint.clone(), std::move(guess.multipliers)};
    addScaled(start.x, 1, step_.x);
    addScaled(start.adjoint, 1, step_.adjoint);
    return solveByActiveSets(qp_, std::move(start), guess.x, {goal_.share, goal_.tolerance}, monitor_);
  }

  /// Takes the predictor, and puts what it shows to be active on its bound. Where the gap alone vouches for the point,
  /// the predictor may run far along a flat valley. Only a part of it that stays inside then leaves the cost as it is.
  [[nodiscard]] Proposal proposal(double error) const {
    const bool wanders = flat_ && sizeOf(step_.x) > error;
    Proposal result{Proposal::Kind::Found, at_.x.clone(), at_.rows.clone(), error};
    addScaled(result.x, wanders ? std::min(1.0, longest_) : 1, step_.x);
    addScaled(result.multipliers, 1, step_.rows);
    qp_.model.complete(result.x);
    addScaled(result.x, 1, qp_.point.x);
    double* u = result.x.data() + variables_.states;
    const Vector inside = Vector::copyOf(u, variables_.count());
    for (const auto& barrier : barriers_) barrier->finish(result);
    for (std::size_t k = 0; wanders && k < variables_.controls.size(); ++k) {
      forEachIn(variables_.controls[k], [&, near = std::max(error, kNearBound) * qp_.scales().controls[k]](Index j) {
        if (std::abs(u[j] - inside[j]) > near) u[j] = inside[j];
      });
    }
    parallelFor(variables_.count(), [&](Index j) { u[j] = variables_.clamped(j, u[j]); });
    if (!wanders)
      result.unresolved = std::max(error, qp_.relative([&](Index j) { return u[j] - inside[j]; }, at_.x) / 2);
    return result;
  }

  [[nodiscard]] double sizeOf(const Vector& change) const {
    return qp_.relative([&](Index j) { return change[variables_.states + j]; }, at_.x);
  }

  Subproblem& qp_;
  const InteriorGoal& goal_;
  std::shared_ptr<const Centre>& centre_;
  /// Whether it has yet to show that the centre it starts from suits.
  bool onTrial_;
  Monitor& monitor_;
  const Variables& variables_;
  Step at_, step_, residual_;
  /// C δx
  Vector change_;
  std::vector<std::unique_ptr<Barrier>> barriers_;
  double shares_;
  bool flat_, indefinite_ = false;
  /// The share of the first residuals that is left.
  double remaining_ = 1;
  /// Of the last step.
  double solveError_ = 0, longest_ = 0;
};

}  // namespace

Proposal solveByInteriorPoint(Subproblem& qp, const InteriorGoal& goal, std::shared_ptr<const Centre>& centre,
                              Monitor& monitor) {
  return InteriorPoint(qp, goal, centre, monitor).run();
}

}  // namespace ocpc
