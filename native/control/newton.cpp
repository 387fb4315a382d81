#include "control/newton.hpp"

namespace ocpc {
namespace {

/// Up to this coarseness the lumped operator contracts the error about as much as a linear solve does.
constexpr double kLumpedCoarseness = 2e-4;
/// Past this coarseness the cycle no longer resembles the operator, and a small level is factored instead.
constexpr double kCycleCoarseness = 1;
constexpr Index kAlwaysFactored = 1200;

/// Where the cycle suits, GMRES needs a third of these at most. Past them, factors or the general method are quicker.
constexpr int kSlowIterations = 30;
/// Multiplications a node, up to which a factorisation costs no more than a few slow solves.
constexpr double kAffordableWork = 2e5;

bool canFactor(const DiscreteProblem& problem) {
  const double most = kAffordableWork * problem.size();
  return problem.mesh && problem.mesh().factorWork(3, true, most) < most;
}

/// ρ = √(Σm / Σc) balances the two couplings; with only one of them, it is set against K.
double adjointScale(const DiscreteProblem& problem, const Character& character) {
  const auto [m, c, measure] = parallelSums<3>(problem.size(), [&](Index i, auto& sums) {
    sums[0] += problem.stateWeight.rowSum(i);
    sums[1] += problem.sensitivity(i) * problem.gain.rowSum(i);
    sums[2] += problem.grid().volume[i];
  });
  if (m > 0 && c > 0) return std::sqrt(m) / std::sqrt(c);
  if (!(character.compliance > 0) || (m == 0 && c == 0)) return 1;
  return m > 0 ? m * character.compliance / measure : measure / (c * character.compliance);
}

bool suitsPmhss(const DiscreteProblem& problem) {
  return problem.stateWeight.scale() > 0 && problem.stateWeight.isMultipleOf(problem.controlWeight) &&
         problem.gain.scale() != 0 && problem.gain.isMultipleOf(problem.controlWeight);
}

}  // namespace

Newton::Newton(const DiscreteProblem& problem, const Character& character, const Phase& phase, Iterate& iterate)
    : iterate_(iterate),
      system_{problem, FreeSet(problem.size()), adjointScale(problem, character), Vector(problem.size()),
              Vector(problem.size())},
      controlMap_(problem),
      gauge_(problem, character, phase.tolerance),
      coupled_(system_, character.hessianExcess),
      trusted_(!character.delicate),
      yields_(phase.yields) {
  const double level = problem.coarseness;
  if (level > kLumpedCoarseness) sharpen();
  if (phase.linearSolver == LinearSolver::Pmhss || (phase.linearSolver == LinearSolver::Auto && suitsPmhss(problem))) {
    coupled_.usePmhss(phase.pmhssInner);
    judgesCycle_ = phase.pmhssInner == PmhssInner::Chebyshev;
  } else if (phase.linearSolver == LinearSolver::Minres) {
    other_ = makeMinresSaddleSolver(problem);
  } else if (phase.linearSolver == LinearSolver::Bpcg) {
    other_ = makeBpcgSaddleSolver(problem);
  } else if (level > kCycleCoarseness && problem.size() <= kAlwaysFactored && problem.mesh) {
    other_ = makeDirectSaddleSolver(problem);
  }
  if (other_ || coupled_.isSuspect() || level > kCycleCoarseness / 100) trusted_ = false;

  const auto [source, load] = parallelSums<2>(problem.size(), [&](Index i, auto& sums) {
    if (problem.grid().fixed[i] != 0) return;
    sums[0] += problem.source[i] * problem.source[i];
    sums[1] += problem.stateLoad[i] * problem.stateLoad[i];
  });
  sourceNorm_ = std::sqrt(source);
  loadNorm_ = std::sqrt(load);
}

/// The general method is far slower on a mesh too large for quick factors. So a cycle that has a chance gets longer.
int Newton::patience() const {
  constexpr Index kLargeMesh = 20000;
  constexpr double kHopefulCoarseness = 30;
  return problem().hierarchy->levels[0].size() > kLargeMesh && problem().coarseness <= kHopefulCoarseness ? 6 : 1;
}

bool Newton::turnToFactors() {
  if (other_) return false;
  // Where the cycle fails, the active sets crawl too, however exact the steps are.
  if (yields_ && problem().level == 0) {
    if (patience() > 1 && hasDirection_) return false;
    throw Yield();
  }
  if (!canFactor(problem())) return false;
  other_ = makeDirectSaddleSolver(problem());
  trusted_ = false;
  return true;
}

double Newton::computeResiduals() {
  const DiscreteProblem& p = problem();
  const Entries& stiffness = *p.grid().stiffness;
  const double *y = iterate_.state.data(), *adjoint = iterate_.adjoint.data(), *u = iterate_.control.data();
  const auto sums = vectorSums<4>(p.size(), [&](Index i, auto& sum) {
    double state = 0, dual = 0;
    if (p.grid().fixed[i] == 0) {
      const auto [ky, kp] = stiffness.differenceProducts(i, y, adjoint);
      const auto [bu, my] = Matrix::products(i, p.gain, u, p.stateWeight, y);
      state = p.source[i] + bu - ky;
      dual = p.stateLoad[i] - my - kp;
    }
    system_.stateResidual[i] = state;
    system_.adjointResidual[i] = dual;
    sum[0] += state * state;
    sum[1] += dual * dual;
    sum[2] += std::abs(state);
    sum[3] += std::abs(dual);
  });
  magnitude_ = sums[2] + sums[3] / system_.adjointScale;
  return std::max(std::sqrt(sums[0]) / (1 + sourceNorm_), std::sqrt(sums[1]) / (1 + loadNorm_));
}

/// A held unknown counts too, by as much as the step in the adjoint could free it.
template <class StateAt, class AdjointAt, class ControlAt>
FieldSizes Newton::normsOf(const StateAt& state, const AdjointAt& adjoint, const ControlAt& control) const {
  return gauge_.norms([&](Index i) {
    const double p = adjoint(i);
    const double freed = std::max(0.0, std::abs(coupled_.sensitivity(i) * p) - controlMap_.slack(i));
    return FieldSizes{state(i), p, isFree(iterate_.holds[i]) ? control(i) : freed};
  });
}

double Newton::estimate() {
  system_.free.update(iterate_.holds);
  gauge_.calibrate(iterate_);
  if (!std::isfinite(magnitude_)) return std::nan("");
  do {
    coupled_.precondition(magnitude_);
    estimate_ = normsOf([&](Index i) { return coupled_.state(i); }, [&](Index i) { return coupled_.adjoint(i); },
                        [&](Index i) { return coupled_.sensitivity(i) * coupled_.adjoint(i); });
    if (magnitude_ > 0 && gauge_.underflows(estimate_)) return std::nan("");
    if (const double size = gauge_.relative(estimate_); !std::isnan(size)) return size;
  } while (coupled_.soften());
  // The cycle overflowed, though the iterate is sound.
  trusted_ = false;
  return 1;
}

KrylovResult Newton::solve(double error) {
  constexpr double kUsefulError = 0.03, kUnstableDefect = 100;
  const bool hasRecourse = problem().level == 0 && yields_ && !coupled_.isSuspect();
  const int limit = hasRecourse ? kSlowIterations * patience() : std::numeric_limits<int>::max();
  for (int spent = 0;;) {
    direction_ = other_ ? Direction(problem().size()) : Direction();
    KrylovResult result = other_ ? other_->solve(system_, error, direction_)
                                 : coupled_.solve(gauge_.scalesFor(estimate_), error, limit, direction_);
    spent = result.iterations += spent;
    if (judgesCycle_ && !result.brisk) trusted_ = false;
    hasDirection_ = result.error < (other_ ? 100 : 10);
    if (other_ || (result.error <= std::max(error, kUsefulError) && result.iterations < limit)) return result;
    if (!(result.defect < kUnstableDefect) && coupled_.soften()) {
      estimate();
    } else if ((result.error <= kUsefulError && !canFactor(problem())) || !turnToFactors()) {
      return result;
    }
  }
}

FieldSizes Newton::stepNorms() const {
  return normsOf([&](Index i) { return direction_.state[i]; }, [&](Index i) { return direction_.adjoint[i]; },
                 [&](Index i) { return direction_.control[i]; });
}

double Newton::errorBefore(const KrylovResult& solved) const {
  // A solve that barely converged has seen only part of the step.
  constexpr double kConvincing = 0.3;
  const double step = gauge_.relative(stepNorms()) * (1 + solved.error);
  return solved.error <= kConvincing && step < 1 ? step : 1;
}

double Newton::leastError() const {
  // The coupled step passes into these corrections through operators that the reference sizes bound only roughly.
  constexpr double kAllowance = 30;
  if (magnitude_ == 0) return 0;
  Multigrid multigrid(*problem().hierarchy, problem().level);
  multigrid.uncouple();
  Array<FieldSizes> errors(problem().size());
  multigrid.cycleOn(
      [&](Index i) {
        return std::array{system_.stateResidual[i], system_.adjointResidual[i]};
      },
      [&](Index i, const std::array<double, 2>& error) {
        errors[i] = {error[0], error[1], 0};
      });
  const FieldSizes sizes = gauge_.norms([&](Index i) { return errors[i]; });
  const FieldSizes scales = gauge_.scalesFor(sizes), &references = gauge_.references();
  return std::max(sizes.state / std::max(scales.state, references.state),
                  sizes.adjoint / std::max(scales.adjoint, references.adjoint)) /
         kAllowance;
}

double Newton::unseenError() const {
  const std::optional<ResidualBound>& bound = problem().residualBound;
  if (!bound) return 0;
  const Entries& stiffness = *problem().grid().stiffness;
  // The masses hold a node too, and their share of a residual is rounded as well.
  const double rho = system_.adjointScale;
  return gauge_.relative(gauge_.norms([&](Index i) {
    const double m = problem().stateWeight.rowSum(i), y = iterate_.state[i], held = stiffness.rowSum[i] + m / rho;
    const double state = bound->errorAt(i, system_.stateResidual[i], stiffness.diagonal[i] * y, held);
    const double terms = std::abs(stiffness.diagonal[i] * iterate_.adjoint[i]) + std::abs(m * y);
    return FieldSizes{state, bound->errorAt(i, system_.adjointResidual[i], terms, held), 0};
  }));
}

void Newton::advance(double length, bool clamped) {
  if (!hasDirection_) return;
  const DiscreteProblem& p = problem();
  vectorFor(p.size(), [&, length, clamped](Index i) {
    iterate_.state[i] += length * direction_.state[i];
    iterate_.adjoint[i] += length * direction_.adjoint[i];
    const double u = iterate_.control[i] + length * direction_.control[i];
    iterate_.control[i] = clamped ? std::min(std::max(u, p.lower[i]), p.upper[i]) : u;
  });
}

std::array<double, 2> Newton::curvatures() const {
  const DiscreteProblem& p = problem();
  const bool exact = other_ || coupled_.isExact();
  return vectorSums<2>(p.size(), [&](Index i, auto& sums) {
    const double y = direction_.state[i], u = direction_.control[i];
    sums[0] += y * (exact ? p.stateWeight.product(i, direction_.state.data()) : p.stateWeight.rowSum(i) * y);
    sums[1] += u * (exact ? p.controlWeight.product(i, direction_.control.data()) : p.controlWeight.rowSum(i) * u);
  });
}

}  // namespace ocpc
