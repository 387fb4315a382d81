#include "optimise/newton_method.hpp"

#include <limits>

#include "optimise/merit.hpp"
#include "optimise/subproblem_solver.hpp"

namespace ocpc {
namespace {

using Kind = Proposal::Kind;

/// The ladder of shifts. Up to kHarmlessShift a shift only picks one of many solutions.
constexpr double kLeastShift = 1e-10, kHarmlessShift = 1e-6, kGreatestShift = 1e8, kShiftRatio = 30;
/// A step that the line search cuts below this calls for a shift of at least kDampingShift in the next.
constexpr double kShortStep = 0.05, kDampingShift = 1e-4;
/// Steps below this relative size change the cost too little for it to judge them.
constexpr double kLocalSize = 1e-4;
/// A control is measured against no less than this share of the largest size that it has had.
constexpr double kVanishedShare = 1e-6;
/// A cost that falls by this many times its scale has no lower bound.
constexpr double kUnboundedFall = 1e15;
constexpr double kNudge = 0.02;
constexpr int kMaxNudges = 2, kIdleSteps = 4, kCrawlingSteps = 6;

/// Whether its squares vanish, so that every norm would take it for zero.
bool underflows(const Vector& values, bool orIsZero = false) {
  const double largest = parallelMax(values.count(), [&](Index i) { return std::abs(values[i]); });
  return largest < 1e-140 && (largest > 0 || orIsZero);
}

class NewtonMethod {
 public:
  NewtonMethod(Problem& problem, const NewtonGoal& goal, Iterand& iterand, Monitor& monitor)
      : problem_(problem),
        variables_(problem.variables()),
        goal_(goal),
        point_(iterand.point),
        multipliers_(iterand.multipliers),
        monitor_(monitor),
        merit_(problem, iterand),
        solver_(problem, goal, monitor),
        floors_(variables_.controls.size()),
        noiseMoves_(floors_.size()),
        firstCost_(point_.cost),
        lastSize_(goal.centre ? std::min(1.0, 3 * goal.centre->error) : (goal.warm ? 1e-2 : 1)) {}

  Ending run() {
    for (;;) {
      std::optional<Status> status;
      try {
        status = iterate();
      } catch (const Trouble& trouble) {
        ending_.cause = trouble.what();
        if (!retreat()) status = Status::NumericalError;
      }
      if (!status && monitor_.iterations() >= goal_.maxIterations) status = Status::MaxIterations;
      if (!status) continue;
      if (status != Status::Converged && !interrupted_ && merit_.undoTrial() &&
          monitor_.iterations() < goal_.maxIterations)
        continue;
      ending_.verdict.status = *status;
      ending_.interior = solver_.usedInterior;
      ending_.centre = solver_.centre;
      blameRounding();
      return ending_;
    }
  }

 private:
  /// How a proposal stands.
  struct Judgement {
    double size, fall;
    bool converged, finished;
  };

  std::optional<Status> iterate() {
    auto model = problem_.linearise(point_, multipliers_);
    if (underflows(model->gradient()) && underflows(point_.x, true)) return Status::NumericalError;
    Subproblem qp(problem_, point_, multipliers_, *model, floors_);
    Proposal proposal = propose(qp);
    if (!multipliers_.empty()) ending_.groupScales = qp.scales().groups;
    ending_.blocked = proposal.kind == Kind::Blocked;
    if (proposal.kind != Kind::Found) return Status::Stalled;

    const double energy = model->energyOfPoint();
    const Judgement judged = judge(qp, proposal, energy);
    ending_.verdict.residual = judged.finished ? proposal.unresolved : judged.size;
    const bool stationary = judged.converged || (judged.size < kLocalSize && convexified_);
    if (stationary && nudges_ < kMaxNudges && isSaddle(qp)) return nudge(qp);
    if (qp.isShifted() && costScale_ == 0) costScale_ = qp.scales().cost;
    if (shift_ <= kHarmlessShift) ending_.promise = std::abs(judged.fall / point_.cost);
    misfitNoise_ = std::numeric_limits<double>::epsilon() * std::sqrt(energy / std::abs(point_.cost));
    offZero_ = isOffZero(qp);
    model.reset();

    // A step that is long but gains nothing may be no more than the error of the last.
    if (judged.size > lastSize_ / 2 && std::abs(judged.fall) < kVanishedShare * std::abs(point_.cost))
      solver_.tighten();
    earlier_ = point_.x.clone();
    const bool local = judged.size < kLocalSize && judged.size < lastSize_;
    const double length = merit_.search(std::move(proposal), judged.fall, local || judged.converged || judged.finished);
    monitor_.addLinear(problem_.takeIterations());
    if (!solver_.recorded) monitor_.record(ending_.verdict, length, variables_.countOnBounds(point_.x));
    ending_.cause = merit_.trouble;
    if (goal_.interrupts && goal_.interrupts(point_, ending_.groupScales)) {
      interrupted_ = true;
      return Status::MaxIterations;
    }
    if (length == 1 && (judged.converged || judged.finished) && isFeasible()) return Status::Converged;
    if (point_.cost <= goal_.enough && isFeasible()) return Status::Converged;
    return adapt(judged.size, length);
  }

  /// Solves the subproblem, and makes it more convex until that works.
  Proposal propose(Subproblem& qp) {
    convexified_ = convexified_ && lastSize_ > kFarSize && qp.model.useCurvature(Curvature::GaussNewton);
    shift_ = std::max(damping_, goal_.shift);
    for (bool exact = !convexified_;; exact = false) {
      qp.setShift(shift_);
      Proposal proposal = solver_.solve(qp, lastSize_, steps_ == 0);
      if (proposal.kind == Kind::Found && descends(qp, proposal)) return proposal;
      // A model that is not convex jams the interior point method too.
      if (proposal.kind == Kind::Blocked && (problem_.isConvex() || !exact)) return proposal;
      if (monitor_.iterations() >= goal_.maxIterations || shift_ > kGreatestShift) return {Kind::NeedsShift};
      if (!qp.model.useCurvature(Curvature::GaussNewton)) {
        neededShift_ = shift_ =
            std::max({kLeastShift, shift_ * kShiftRatio, shift_ == 0 ? neededShift_ / kShiftRatio : 0});
      }
      convexified_ = !problem_.isConvex() && (shift_ > kHarmlessShift || shift_ == std::max(damping_, goal_.shift));
    }
  }

  /// An iterative solver may step along negative curvature without noticing it.
  bool descends(const Subproblem& qp, const Proposal& proposal) {
    if (problem_.isConvex()) return true;
    const double fall = merit_.predictFall(qp, proposal);
    if (fall > 0) return true;
    const Vector d = qp.stepTo(proposal);
    if (-fall <= goal_.tolerance * std::abs(point_.cost) && qp.model.curvatureAlong(d) >= 0) return true;
    return qp.sizeOfStep(d) < std::max(kLocalSize, 10 * proposal.unresolved);
  }

  Judgement judge(const Subproblem& qp, const Proposal& proposal, double energy) {
    constexpr double kRoundings = 100 * std::numeric_limits<double>::epsilon();
    Vector d = qp.stepTo(proposal);
    const double fall = merit_.predictFall(qp, proposal);
    const bool isNoise = std::abs(qp.model.curvatureAlong(d)) <= kRoundings * kRoundings * energy &&
                         std::abs(fall) <= kRoundings * std::abs(point_.cost) + kRoundings * kRoundings * energy;
    bool flat = false;
    for (std::size_t k = 0; k < floors_.size(); ++k) {
      const Range control = variables_.controls[k];
      const double before = qp.sizeOf(control);
      floors_[k] = std::max(floors_[k], kVanishedShare * before);
      flat = flat || qp.isFlat(control);
      // A control that rounding alone moves by as much as its size is zero, unless that is much of its range.
      const double moved = qp.norm(control, [&](Index j) { return d[variables_.states + j]; });
      const double width = qp.widthOf(control);
      // Rounding in the data moves it once, and far more than the later steps do.
      noiseMoves_[k] = isNoise ? std::max(noiseMoves_[k], moved) : 0;
      const double blur = steps_ > 1 ? noiseMoves_[k] : moved;
      if (isNoise && steps_ > 0 && before <= 10 * blur && blur <= kVanishedShare * width) {
        forEachIn(control, [&](Index j) { d[variables_.states + j] = 0; });
        // Nor is it a measure for the error of the next subproblem.
        floors_[k] = std::max(floors_[k], 10 * blur / goal_.tolerance);
      }
    }
    double size = std::min(1.0, qp.sizeOfStep(d) + proposal.unresolved);
    if (steps_++ == 0) ending_.distance = size;

    // Where the minimum need not be one point, steps may go on along it. Then the cost must be spent, twice running.
    const double costSize = std::max(std::abs(point_.cost), kVanishedShare * std::abs(firstCost_));
    const bool spent = flat && (isNoise || std::abs(fall) <= 1e-4 * goal_.tolerance * costSize);
    spentSteps_ = spent && shift_ <= kHarmlessShift ? spentSteps_ + 1 : 0;
    if (spentSteps_ >= 2) size = std::min(size, goal_.tolerance);

    // A shift shortens the step, and so hides the error.
    const bool converged =
        size * (shift_ > kHarmlessShift ? 1 + shift_ / kHarmlessShift : 1) <= goal_.tolerance || size == 0;
    const bool finished = problem_.isQuadratic() && problem_.isConvex() && shift_ == 0 && solver_.recorded &&
                          qp.model.isExact() && (goal_.handsOn || proposal.unresolved <= goal_.tolerance);
    return {size, fall, converged, finished};
  }

  bool isSaddle(Subproblem& qp) const {
    if (problem_.isConvex() || goal_.shift > 0) return false;
    return convexified_ || (!goal_.curvatureKnown && qp.model.findsNegativeCurvature());
  }

  std::optional<Status> nudge(Subproblem& qp) {
    Vector x = point_.x.clone();
    double* u = x.data() + variables_.states;
    for (std::size_t k = 0; k < floors_.size(); ++k) {
      // Smooth in part, since the equation hardly answers to noise.
      const double size = kNudge * qp.scales().controls[k], common = noise(k + floors_.size() * nudges_);
      forEachIn(variables_.controls[k],
                [&](Index j) { u[j] = variables_.clamped(j, u[j] + size * (common + noise(~j))); });
    }
    ++nudges_;
    lastSize_ = kNudge;
    watch_ = {};
    earlier_ = point_.x.clone();
    point_ = problem_.settle(std::move(x));
    return std::nullopt;
  }

  /// The derivatives may fail where the values do not, as those of √u do at 0. Goes halfway back.
  bool retreat() {
    constexpr int kMaxRetreats = 40;
    if (earlier_.empty() || ++retreats_ > kMaxRetreats) return false;
    try {
      point_ = problem_.settle(tabulate(earlier_.count(), [&](Index i) { return (earlier_[i] + point_.x[i]) / 2; }));
    } catch (const Trouble&) {
      return false;
    }
    return true;
  }

  std::optional<Status> adapt(double size, double length) {
    if (costScale_ > 0 && point_.cost < firstCost_ - kUnboundedFall * (costScale_ + std::abs(firstCost_))) {
      ending_.cause =
          "the cost is unbounded: it improves without limit as the controls grow; bound them, or give them a cost";
      return Status::Stalled;
    }
    if (length == 1) damping_ = damping_ > kHarmlessShift && size > kLocalSize ? damping_ / kShiftRatio : 0;
    if (length < kShortStep) damping_ = std::max(kDampingShift, shift_ * kShiftRatio);
    // Near the solution only inexact steps keep Newton's method from converging fast.
    if (size < kLocalSize && size > lastSize_ / 2 && shift_ == 0) problem_.sharpen();
    lastSize_ = size;
    crawling_ = length < 1 && length * size < kLocalSize ? crawling_ + 1 : 0;
    const bool idle = watch_.idleAfter(size) >= kIdleSteps && size < kLocalSize && !convexified_;
    if (idle || crawling_ >= kCrawlingSteps || damping_ > kGreatestShift) return Status::Stalled;
    return std::nullopt;
  }

  /// Whether a control that has a cost is too large, beside its range, to pass for zero.
  [[nodiscard]] bool isOffZero(const Subproblem& qp) const {
    return std::ranges::any_of(variables_.controls, [&](Range control) {
      const double width = qp.widthOf(control);
      return width > 0 && !qp.isFlat(control) && qp.sizeOf(control) > kVanishedShare * width;
    });
  }

  /// The steps may vanish on data that rounding has already spoilt.
  void blameRounding() {
    constexpr double kSwampingNoise = 1e-3;
    Verdict& verdict = ending_.verdict;
    if (verdict.status == Status::Converged && offZero_ && misfitNoise_ > kSwampingNoise) {
      verdict = {Status::Stalled, std::min(misfitNoise_, 1.0), verdict.eta};
    }
    if (verdict.status == Status::Stalled && ending_.cause.empty() && misfitNoise_ > 10 * goal_.tolerance) {
      ending_.cause = "the state is so far from zero that rounding hides how it varies; measure it from a nearby value";
    }
  }

  [[nodiscard]] bool isFeasible() const {
    const Constraints& constraints = problem_.constraints();
    for (std::size_t g = 0; g < constraints.groups.size(); ++g) {
      if (constraints.miss(constraints.groups[g], point_.rows) > goal_.tolerance * ending_.groupScales[g]) return false;
    }
    return true;
  }

  Problem& problem_;
  const Variables& variables_;
  const NewtonGoal& goal_;
  Point& point_;
  Vector& multipliers_;
  Monitor& monitor_;
  Merit merit_;
  SubproblemSolver solver_;
  Ending ending_{{Status::Stalled, 1, std::nan("")}};
  Vector earlier_;
  std::vector<double> floors_;
  /// The longest move of each control, since the last step that was more than rounding.
  std::vector<double> noiseMoves_;
  double firstCost_, costScale_ = 0;
  double lastSize_;
  /// The shift of this step, the last that convexity needed, and the one that short steps have called for.
  double shift_ = 0, neededShift_ = 0, damping_ = 0;
  /// Whether the exact model was not convex.
  bool convexified_ = false;
  int steps_ = 0, spentSteps_ = 0, nudges_ = 0, retreats_ = 0, crawling_ = 0;
  /// What rounding the state does to the misfit, as a share of it.
  double misfitNoise_ = 0;
  bool offZero_ = false, interrupted_ = false;
  StallWatch watch_;
};

}  // namespace

Ending minimiseByNewton(Problem& problem, const NewtonGoal& goal, Iterand& iterand, Monitor& monitor) {
  return NewtonMethod(problem, goal, iterand, monitor).run();
}

}  // namespace ocpc
