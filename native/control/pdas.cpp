#include "control/pdas.hpp"

#include "control/line_search.hpp"

namespace ocpc {
namespace {

/// The control is projected this much more accurately than the residual that is aimed at.
constexpr double kProjectionShare = 0.1;
/// The first projection need only be as accurate as a start from a coarser level can be.
constexpr double kFirstAccuracy = 1e-7;
/// The accuracy of the linear solve: of a step with given holds, of one that is measured, and of the classical rule.
constexpr double kHeldError = 1e-3, kMeasuredError = 3e-3, kExactError = 1e-4;
/// A step this much smaller than every full step before it is taken without a line search.
constexpr double kRestoringShare = 0.05;
/// A sound cycle clears a rough residual in a step or two. One that does not is blind to it.
constexpr int kMostFailedProofs = 4;
/// After this many linear iterations on the finest level, or their worth on others, the general method is the quicker.
constexpr double kMostWork = 200;
constexpr Index kLeastNodes = 2000;

class Pdas {
 public:
  Pdas(const DiscreteProblem& problem, const Character& character, const Phase& phase, PdasGoal& goal, Iterate& iterate,
       Monitor& monitor)
      : phase_(phase),
        goal_(goal),
        monitor_(monitor),
        newton_(problem, character, phase, iterate),
        classicalC_(phase.c.value_or(0)),
        delicate_(character.delicate) {}

  Verdict run() {
    start();
    goal_.tolerance = std::max(goal_.tolerance, goal_.share * verdict_.residual);
    for (StallWatch watch;;) {
      if (std::isnan(verdict_.residual)) return finish(Status::NumericalError);
      if (isWithinTolerance() && isProven()) return finish(Status::Converged);
      if (failedProofs_ > kMostFailedProofs) return finish(Status::Stalled);
      if (phase_.yields && monitor_.work() > kMostWork * newton_.patience() *
                                                 std::max(newton_.problem().hierarchy->levels[0].size(), kLeastNodes))
        throw Yield();
      if (monitor_.iterations() >= phase_.maxIterations) return finish(Status::MaxIterations);

      const double before = verdict_.residual, error = forcingTerm();
      if (!solved_) solve(error);
      if (!newton_.hasDirection()) return finish(Status::Stalled);
      const double length = step(error * before);
      measure();
      monitor_.record(verdict_, length, countOnBounds(newton_.iterate().holds));

      const int idle = watch.idleAfter(verdict_.residual);
      // The classical rule has no safeguard, and lumping may not suit this problem: both are dropped if they do badly.
      if (classicalC_ > 0 && idle >= 2) projectAndMeasure();
      if (before < 1e-3 && verdict_.residual > 0.3 * before) newton_.sharpen();
      if (idle >= 3 && verdict_.residual < 1e-2 && !newton_.trustsEstimates()) newton_.turnToFactors();
      if (hasStalled(idle, length) && !isWithinTolerance()) return finish(Status::Stalled);
    }
  }

 private:
  void start() {
    const bool keepsHolds = goal_.start == PdasStart::FromHolds && monitor_.iterations() < phase_.maxIterations;
    if (classicalC_ == 0 && goal_.start == PdasStart::FromAdjoint) newton_.controlMap().guess(newton_.iterate());
    newton_.gauge().calibrate(newton_.iterate());
    accuracy_ = std::max(kProjectionShare * std::min(goal_.tolerance, 1e-4), kFirstAccuracy);
    if (keepsHolds) {
      stepWithHolds();
    } else if (classicalC_ > 0) {
      chooseSetsClassically();
    } else {
      newton_.project(accuracy_);
    }
    measure();
    if (keepsHolds) monitor_.record(verdict_, 1, countOnBounds(newton_.iterate().holds));
  }

  void stepWithHolds() {
    newton_.solveFree(accuracy_);
    newton_.computeResiduals();
    newton_.estimate();
    solve(kHeldError);
    smallestFullStep_ = newton_.stepNorms().adjoint;
    newton_.advance(1);
    newton_.gauge().calibrate(newton_.iterate());
    newton_.project(accuracy_);
  }

  void chooseSetsClassically() {
    newton_.controlMap().holdByMultiplier(newton_.iterate(), classicalC_);
    newton_.solveFree(accuracy_);
  }

  /// This also ends the classical rule.
  void projectAndMeasure() {
    classicalC_ = 0;
    newton_.project(accuracy_);
    measure();
  }

  /// If the cycle cannot be trusted to measure the residual, the next step is solved for now, and measured instead.
  void measure() {
    linearEta_ = newton_.computeResiduals();
    verdict_.eta = phase_.stopOnEta ? eta() : std::nan("");
    verdict_.residual = newton_.estimate();
    solved_ = false;
    if (newton_.trustsEstimates() || phase_.stopOnEta || std::isnan(verdict_.residual)) return;
    verdict_.residual = newton_.errorBefore(solve(
        classicalC_ > 0 || (delicate_ && verdict_.residual < 100 * goal_.tolerance) ? kExactError : kMeasuredError));
  }

  /// The paper's η, with η₃ = ‖u − Π(u − M_u u + q)‖ / (1 + ‖u‖).
  double eta() {
    const DiscreteProblem& problem = newton_.problem();
    const Vector &u = newton_.iterate().control, &q = newton_.controlMap().force();
    const auto [gap, size] = vectorSums<2>(problem.size(), [&](Index i, auto& sums) {
      const double v = u[i] + (q[i] - problem.controlWeight.product(i, u.data()));
      const double difference = u[i] - proximal(v, problem.sparsity[i], problem.lower[i], problem.upper[i]).value;
      sums[0] += difference * difference;
      sums[1] += u[i] * u[i];
    });
    return std::max(linearEta_, std::sqrt(gap) / (1 + std::sqrt(size)));
  }

  /// Far from the solution, steps may lower Φ for long without lowering the residual.
  [[nodiscard]] bool hasStalled(int idle, double length) const {
    if (verdict_.residual < 1e-9) return idle >= 6;
    return idle >= 30 && (verdict_.residual < 1e-3 || length < 1e-6);
  }

  [[nodiscard]] bool isWithinTolerance() const {
    return (phase_.stopOnEta ? verdict_.eta : verdict_.residual) <= goal_.tolerance;
  }

  /// The residual holds only for a control that is u(p), and accurately so.
  bool isProven() {
    const bool rough = !phase_.stopOnEta && goal_.final && accuracy_ > 2 * kProjectionShare * goal_.tolerance;
    if (rough) accuracy_ = kProjectionShare * goal_.tolerance;
    if (rough || classicalC_ > 0) projectAndMeasure();
    if (goal_.final && !newton_.trustsEstimates()) {
      verdict_.residual = std::max(verdict_.residual, newton_.leastError());
    }
    if (goal_.final && !phase_.stopOnEta && isWithinTolerance()) {
      verdict_.residual = std::max(verdict_.residual, newton_.unseenError());
      failedProofs_ += isWithinTolerance() ? 0 : 1;
    }
    return isWithinTolerance();
  }

  KrylovResult solve(double reduction) {
    const KrylovResult result = newton_.solve(reduction);
    monitor_.addLinear(result.iterations);
    solved_ = true;
    return result;
  }

  /// Far from the solution the active set will change again, so an accurate solve would be wasted.
  [[nodiscard]] double forcingTerm() const {
    if (classicalC_ > 0) return kExactError;
    const double enough = 0.3 * goal_.tolerance / (phase_.stopOnEta ? verdict_.eta : verdict_.residual);
    return std::min(0.1, std::max(enough, std::clamp(10 * verdict_.residual, 1e-4, 1e-2)));
  }

  /// Moves along the direction, which should leave a residual near `aim`, and returns the length.
  double step(double aim) {
    accuracy_ = kProjectionShare * (phase_.stopOnEta ? aim : std::max(aim, goal_.tolerance));
    if (classicalC_ > 0) {
      newton_.advance(1, false);
      newton_.solveFree(accuracy_);
      chooseSetsClassically();
      return 1;
    }

    // Φ judges a step only once the adjoint equation holds. The first step restores it, and so does one that is as
    // small as the error of the linear solves before it. Such steps shrink geometrically, so they cannot cycle.
    const double size = newton_.stepNorms().adjoint;
    double length = 1;
    if (size <= kRestoringShare * smallestFullStep_) {
      newton_.advance(1);
      newton_.project(accuracy_);
    } else {
      length = searchLine(newton_, phase_.armijo, accuracy_);
    }
    if (length == 1 && size > 0) smallestFullStep_ = std::min(smallestFullStep_, size);
    return length;
  }

  Verdict finish(Status status) {
    if (classicalC_ > 0) projectAndMeasure();
    if (goal_.final) verdict_.eta = eta();
    if (goal_.final) verdict_.roundingError = newton_.gauge().roundingError();
    verdict_.status = status;
    return verdict_;
  }

  const Phase& phase_;
  PdasGoal& goal_;
  Monitor& monitor_;
  Newton newton_;
  /// 0 if the sets come from u(p).
  double classicalC_;
  bool delicate_;
  Verdict verdict_;
  /// Whether the direction is that of the current iterate.
  bool solved_ = false;
  int failedProofs_ = 0;
  double linearEta_ = 0, accuracy_ = 0, smallestFullStep_ = HUGE_VAL;
};

}  // namespace

Verdict solveByPdas(const DiscreteProblem& problem, const Character& character, const Phase& phase, PdasGoal& goal,
                    Iterate& iterate, Monitor& monitor) {
  monitor.enter(phase.method, problem.size());
  const Verdict verdict = Pdas(problem, character, phase, goal, iterate, monitor).run();
  monitor.leave();
  return verdict;
}

}  // namespace ocpc
