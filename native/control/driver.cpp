#include "control/driver.hpp"

#include "control/admm.hpp"
#include "control/continuation.hpp"
#include "control/newton.hpp"
#include "linalg/elliptic_solver.hpp"

namespace ocpc {
namespace {

constexpr Index kStartSize = 1200;

/// A coarse level raises α until it resolves the control's layers, as its solution would otherwise mislead the next.
constexpr double kResolvedCoarseness = 0.002;
/// Below this, the coarser adjoint places the active set better than the coarser active set does.
constexpr double kSharpCoarseness = 1e-5;
/// A coarse solution need only be nearer to its own limit than to the finer one's; nearer still if it is to be reused.
constexpr double kCoarseShare = 0.03, kReusedShare = 1e-3, kStartTolerance = 1e-4;
/// After a greater change of L than this, the last solution is no better a start than none.
constexpr double kRelevantChange = 3;

/// The hold that most of a node's parents have; in a tie it is free.
Hold inheritedHold(std::span<const Weight> parents, const Array<Hold>& holds) {
  std::array<float, static_cast<int>(Hold::Pinned)> votes{};
  for (const auto [parent, weight] : parents) {
    if (holds[parent] != Hold::Pinned) votes[static_cast<int>(holds[parent])] += weight;
  }
  return static_cast<Hold>(std::ranges::max_element(votes) - votes.begin());
}

/// The paper's preconditioners invert M_y.
void requireSupport(const DiscreteProblem& problem, const Phase& phase) {
  if (phase.linearSolver == LinearSolver::Auto || phase.linearSolver == LinearSolver::Multigrid) return;
  const auto unobserved = [&](Index i) {
    return problem.grid().fixed[i] == 0 && !(problem.stateWeight.diagonal(i) > 0);
  };
  if (parallelMax(problem.size(), unobserved) == 0) return;
  throw Fault("unsupported", "the linear solver of " + phase.method +
                                 " needs the state observed on the whole domain, but its weight vanishes in places");
}

class Driver {
 public:
  Driver(const ControlTask& task, Monitor& monitor) : task_(task), monitor_(monitor), last_(task.plan.phases.back()) {
    for (const Phase& phase : task.plan.phases) requireSupport(task.problem, phase);
    liftDirichletValues();
    problems_.emplace_back(task.problem).coarseness = coarsenessOf(task.problem);
    for (int level = 0, start = task.problem.hierarchy->firstLevelWithin(kStartSize); level < start; ++level) {
      problems_.push_back(coarserProblem(problems_.back(), level == 0 && !base_.empty() ? &base_ : nullptr));
    }
    character_ = characterise(problems_.back());
    character_.delicate = task.delicate;
    if (!task.plan.coarseToFine || last_.kind != Phase::Kind::Pdas) problems_.resize(1);
  }

  [[nodiscard]] bool isEasy() const { return character_.easyFactor() == 1; }

  Solution solve() {
    if (last_.yields && outgrowsCycle(problems_[0], character_.hessianExcess)) throw Yield();
    if (task_.recollection != nullptr) next_ = {{}, character_.easyFactor(), dataSizes()};
    earlier_ = isRelevant(task_.recollection) ? task_.recollection : nullptr;
    Solution solution = climb();
    const auto converged = [&] { return solution.verdict.status == Status::Converged; };
    if (earlier_ != nullptr && !converged() && last_.kind == Phase::Kind::Pdas) {
      earlier_ = nullptr;
      monitor_.restart();
      solution = climb();
    }
    if (last_.kind == Phase::Kind::Admm || !converged()) matchControl(task_.problem, solution.iterate);
    if (converged() && !last_.stopOnEta) review(solution);
    if (converged() && task_.recollection != nullptr) *task_.recollection = std::move(next_);
    return solution;
  }

 private:
  /// Withdraws the verdict if rounding may have put the control further off than was promised, or if ADMM's linear
  /// solver may have been blind. PDAS checks the latter as it goes.
  void review(Solution& solution) const {
    constexpr double kPromise = 10;
    Verdict& verdict = solution.verdict;
    double error = 0;
    if (last_.kind == Phase::Kind::Admm) {
      Phase plain = last_;
      plain.linearSolver = LinearSolver::Multigrid;
      Newton newton(problems_[0], character_, plain, solution.iterate);
      newton.computeResiduals();
      newton.gauge().calibrate(solution.iterate);
      error = newton.unseenError();
      verdict.roundingError = newton.gauge().roundingError();
    }
    // The general method tells a control of zero from a small one beside a large offset. Without it, one within a
    // hundred times its rounding error passes for zero, unless it reaches a bound that is not.
    const Iterate& iterate = solution.iterate;
    const auto isOffZero = [&](Index i) { return !isFree(iterate.holds[i]) && iterate.control[i] != 0; };
    const bool passesForZero =
        !last_.yields && verdict.roundingError > 0.01 && parallelMax(iterate.holds.count(), isOffZero) == 0;
    verdict.rounding = verdict.roundingError > kPromise * last_.tolerance && !passesForZero;
    if (!verdict.rounding && error <= kPromise * last_.tolerance) return;
    verdict.status = Status::Stalled;
    verdict.residual = std::max(error, verdict.roundingError);
  }

  /// Coarse levels have no Dirichlet nodes, so they solve for a correction to a smooth state that has those values.
  void liftDirichletValues() {
    if (task_.dirichletValues.isZero()) return;
    const Index size = task_.problem.size();
    base_ = tabulate(size, [&](Index i) { return task_.dirichletValues[i]; });
    EllipticSolver(*task_.problem.hierarchy, 0).solve(Vector(size, 0), base_, 1e-4);
  }

  [[nodiscard]] double base(std::size_t level, Index i) const { return level == 0 && !base_.empty() ? base_[i] : 0; }

  [[nodiscard]] std::array<double, 4> dataSizes() const {
    const DiscreteProblem& problem = task_.problem;
    return parallelSums<4>(problem.size(), [&](Index i, auto& sums) {
      sums[0] += std::abs(problem.source[i]);
      sums[1] += std::abs(problem.stateLoad[i]);
      sums[2] += std::abs(problem.controlLoad[i]);
      sums[3] += std::abs(task_.dirichletValues[i]);
    });
  }

  [[nodiscard]] bool isRelevant(const Recollection* earlier) const {
    if (earlier == nullptr || earlier->levels.size() != problems_.size()) return false;
    // A solution near zero has no small relative error until every trace of a much larger start is gone.
    const auto isKept = [](double now, double then) { return now >= then / 100; };
    if (!std::ranges::equal(next_.data, earlier->data, isKept)) return false;
    const double change = character_.easyFactor() / earlier->easyFactor;
    return change < kRelevantChange && change > 1 / kRelevantChange;
  }

  Solution climb() {
    next_.levels.resize(problems_.size());
    Continuation continuation(character_, last_, monitor_);
    Solution solution;
    // α is multiplied by `factor`: at first by enough to make the problem easy, and in the end by 1.
    double factor = character_.easyFactor();
    for (std::size_t level = problems_.size(); level-- > 0;) {
      const DiscreteProblem& problem = problems_[level];
      const double goal = level == 0 ? 1 : std::clamp(problem.coarseness / kResolvedCoarseness, 1.0, factor);
      const bool first = level + 1 == problems_.size(), warm = earlier_ != nullptr;
      if (warm || factor < 2 * goal) factor = goal;
      PdasStart start = warm ? PdasStart::FromControl : PdasStart::FromAdjoint;
      if ((warm || !first) && problem.coarseness / factor > kSharpCoarseness) start = PdasStart::FromHolds;
      solution.iterate = startOn(level, factor, std::move(solution.iterate), start == PdasStart::FromHolds);
      if (level == 0 && !warm) problems_.resize(1);

      const Phase& opening = task_.plan.phases.front();
      if (first && opening.kind == Phase::Kind::Admm && (!warm || &opening == &last_)) {
        if (&opening == &last_) factor = 1;
        monitor_.ease(factor);
        solution.verdict = solveByAdmm(problem.regularised(factor), character_.regularised(factor), opening, warm,
                                       solution.iterate, monitor_);
      }
      if (factor > goal) {
        continuation.descend(problem, std::exchange(factor, goal), goal, start, solution.iterate);
        start = PdasStart::FromControl;
      }
      if (last_.kind == Phase::Kind::Pdas) solution.verdict = finishLevel(level, goal, start, solution.iterate);
      if (task_.recollection != nullptr) remember(level, solution.iterate);
    }
    return solution;
  }

  Verdict finishLevel(std::size_t level, double factor, PdasStart start, Iterate& iterate) {
    PdasGoal goal{level == 0, 0, last_.tolerance, start};
    Phase phase = last_;
    if (level > 0) {
      phase.stopOnEta = false;
      if (earlier_ != nullptr) {
        goal.tolerance = std::max(goal.tolerance, earlier_->levels[level].tolerance);
      } else if (level + 1 == problems_.size()) {
        goal.tolerance =
            std::max(goal.tolerance, task_.recollection != nullptr ? kStartTolerance / 100 : kStartTolerance);
      } else {
        goal.share = task_.recollection != nullptr ? kReusedShare : kCoarseShare;
      }
    }
    monitor_.ease(factor);
    const Verdict verdict = solveByPdas(problems_[level].regularised(factor), character_.regularised(factor), phase,
                                        goal, iterate, monitor_);
    next_.levels[level].tolerance = goal.tolerance;
    return verdict;
  }

  /// Cold, the start is the coarser solution. Warm, it is this level's last solution plus the change in the coarser
  /// one, which leaves only the change in the discretisation error.
  [[nodiscard]] Iterate startOn(std::size_t level, double factor, Iterate coarser, bool withHolds) const {
    const DiscreteProblem problem = problems_[level].regularised(factor);
    const Level& grid = problem.grid();
    const bool hasCoarser = level + 1 < problems_.size();
    if (hasCoarser && earlier_ != nullptr) {
      const Iterate& old = earlier_->levels[level + 1].iterate;
      parallelFor(old.state.count(), [&](Index i) {
        coarser.state[i] -= old.state[i];
        coarser.adjoint[i] -= old.adjoint[i];
      });
    }
    Iterate iterate = earlier_ != nullptr ? earlier_->levels[level].iterate.clone() : Iterate(problem.size());
    parallelFor(problem.size(), [&](Index i) {
      iterate.state[i] += base(level, i) + (hasCoarser ? grid.prolonged(i, coarser.state) : 0);
      const double change = hasCoarser ? grid.prolonged(i, coarser.adjoint) : 0;
      iterate.adjoint[i] += change;
      Hold& hold = iterate.holds[i];
      if (isFree(hold)) iterate.control[i] += problem.sensitivity(i) * change;
      if (withHolds && earlier_ == nullptr) hold = inheritedHold(grid.prolongation[i], coarser.holds);
      const bool boundIsGone =
          std::isinf(hold == Hold::Lower ? problem.lower[i] : (hold == Hold::Upper ? problem.upper[i] : 0));
      if (hold == Hold::Pinned || boundIsGone) hold = Hold::FreePositive;
      if (problem.isPinned(i)) {
        hold = Hold::Pinned;
        iterate.control[i] = problem.lower[i];
      }
    });
    return iterate;
  }

  void remember(std::size_t level, const Iterate& iterate) {
    Iterate& kept = next_.levels[level].iterate = iterate.clone();
    if (level == 0 && !base_.empty()) parallelFor(base_.count(), [&](Index i) { kept.state[i] -= base_[i]; });
  }

  const ControlTask& task_;
  Monitor& monitor_;
  const Phase& last_;
  Vector base_;
  /// The finest first.
  std::vector<DiscreteProblem> problems_;
  Character character_;
  /// Null for a cold start.
  const Recollection* earlier_ = nullptr;
  Recollection next_;
};

}  // namespace

Solution solveControl(const ControlTask& task, Monitor& monitor) {
  Driver driver(task, monitor);
  try {
    return driver.solve();
  } catch (const Yield&) {
    monitor.leave();
    return {{}, {Status::Stalled}, driver.isEasy()};
  }
}

}  // namespace ocpc
