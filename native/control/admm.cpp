#include "control/admm.hpp"

#include "control/newton.hpp"
#include "control/penalty.hpp"

namespace ocpc {
namespace {

/// Unless σ is given, it is reviewed this often, and changed a bounded number of times so that ADMM still converges.
constexpr int kReviewEvery = 50, kMaxChanges = 10;

class Admm {
 public:
  Admm(const DiscreteProblem& problem, const Character& character, const Phase& phase, bool warm, double adjustment,
       Iterate& iterate, Monitor& monitor)
      : problem_(problem),
        phase_(phase),
        monitor_(monitor),
        iterate_(iterate),
        penalty_(choosePenalty(problem, character, phase, adjustment)),
        subproblem_(subproblemOf(problem, penalty_)),
        newton_(subproblem_, character, phase, iterate),
        gauge_(problem, character, phase.tolerance),
        coupling_(std::sqrt(character.hessianExcess)),
        z_(problem.size()),
        previousZ_(problem.size()),
        multiplier_(problem.size()),
        subgradient_(problem.size()),
        holds_(problem.size()),
        theta_(parallelMax(problem.size(), [&](Index i) { return penalty_.metric.diagonal(i); })) {
    parallelFor(problem.size(), [&](Index i) {
      z_[i] = iterate.control[i] = std::clamp(iterate.control[i], problem.lower[i], problem.upper[i]);
      holds_[i] = proximal(z_[i], 0, problem.lower[i], problem.upper[i]).hold;
    });
    parallelFor(problem.size(), [&](Index i) { multiplier_[i] = warm ? -gradientAt(iterate_, i) : 0; });
    newton_.gauge().calibrate(iterate);
  }

  /// What σ should be multiplied by, if run() stopped for that; else 1.
  [[nodiscard]] double change() const { return change_; }

  Verdict run(bool mayChange) {
    Verdict verdict{Status::MaxIterations, 1, 1};
    for (StallWatch watch; monitor_.iterations() < phase_.maxIterations;) {
      double innerError = updateControl();
      updateCopy();
      const double outerError = updateMultiplier();
      const auto residual = [&] { return outerError + (1 + penalty_.ratio + coupling_ / 2) * innerError; };
      // Only now is the subproblem's error measured; before, it was predicted.
      if (!phase_.stopOnEta && residual() <= phase_.tolerance) innerError = measuredInnerError();
      verdict.residual = residual();
      const bool reviews = (monitor_.iterations() + 1) % kReviewEvery == 0;
      if (reviews && std::ranges::none_of(holds_, isFree))
        verdict.residual = std::min(verdict.residual, errorOfHeldCopy());
      verdict.eta = phase_.stopOnEta ? eta() : std::nan("");
      monitor_.record(verdict, 1, countOnBounds(holds_));

      if (std::isnan(verdict.residual)) {
        verdict.status = Status::NumericalError;
      } else if ((phase_.stopOnEta ? verdict.eta : verdict.residual) <= phase_.tolerance) {
        verdict.status = Status::Converged;
      } else if (!newton_.hasDirection() || (watch.idleAfter(verdict.residual) >= 100 && verdict.residual < 1e-10)) {
        verdict.status = Status::Stalled;
      }
      if (verdict.status != Status::MaxIterations) break;
      if (mayChange && reviews && monitor_.iterations() < phase_.maxIterations) change_ = balancingChange();
      if (change_ != 1) break;
    }
    if (!phase_.stopOnEta) verdict.eta = eta();
    iterate_.control = std::move(z_);
    std::ranges::copy(holds_, iterate_.holds.begin());
    return verdict;
  }

 private:
  /// ∇f(u) = M_u u − h − B p
  [[nodiscard]] double gradientAt(const Iterate& at, Index i) const {
    if (problem_.isPinned(i)) return 0;
    return problem_.controlWeight.product(i, at.control.data()) - problem_.controlLoad[i] -
           problem_.gain.product(i, at.adjoint.data());
  }

  /// Cuts the subproblem's error by a fixed factor, and below 1 / k² so that the errors are summable.
  double updateControl() {
    const Field previousLoad =
        std::exchange(subproblem_.controlLoad, Field(tabulate(problem_.size(), [&](Index i) {
                        return problem_.controlLoad[i] + penalty_.metric.product(i, z_.data()) - multiplier_[i];
                      })));
    parallelFor(problem_.size(), [&](Index i) {
      if (problem_.isPinned(i)) return;
      iterate_.control[i] += (subproblem_.controlLoad[i] - previousLoad[i]) / penalty_.hessian.rowSum(i);
    });
    newton_.project(accuracy_);
    newton_.computeResiduals();
    const double k = monitor_.iterations() + 1;
    double error = newton_.estimate();
    if (std::isnan(error)) return error;
    error = improve(error, std::min(0.1, 1 / (k * k * error)));
    for (int round = 0; phase_.stopOnEta && round < 4 && newton_.computeResiduals() > phase_.tolerance / 2; ++round) {
      error = improve(newton_.estimate(), 1e-2);
    }
    return error;
  }

  /// One linear solve. Returns the error that it should leave.
  double improve(double error, double reduction) {
    const KrylovResult solved = newton_.solve(reduction);
    monitor_.addLinear(solved.iterations);
    newton_.advance(1);
    accuracy_ = 0.1 * reduction * error;
    newton_.project(accuracy_);
    return newton_.hasDirection() ? error * std::max(solved.error, 0.3 * reduction) : 1;
  }

  double measuredInnerError() {
    newton_.computeResiduals();
    double error = newton_.estimate();
    if (!newton_.trustsEstimates()) {
      const KrylovResult solved = newton_.solve(1e-3);
      monitor_.addLinear(solved.iterations);
      error = std::max(newton_.errorBefore(solved), newton_.leastError());
    }
    return error + 3 * accuracy_;
  }

  void updateCopy() {
    std::swap(z_, previousZ_);
    const Vector& u = iterate_.control;
    if (phase_.variant != AdmmVariant::Linearized) {
      applyProx([&](Index i) { return penalty_.metric.rowSum(i); },
                [&](Index i, double d) { return u[i] + multiplier_[i] / d; });
      return;
    }
    // θ grows until the proximal term θI − N is not negative along this step.
    for (;; theta_ *= 1.25) {
      applyProx([&](Index) { return theta_; },
                [&](Index i, double d) {
                  return previousZ_[i] +
                         (multiplier_[i] + penalty_.metric.gather(i, [&](Index j) { return u[j] - previousZ_[j]; })) /
                             d;
                });
      const auto [inMetric, plain] = parallelSums<2>(problem_.size(), [&](Index i, auto& sums) {
        const auto change = [&](Index j) { return z_[j] - previousZ_[j]; };
        sums[0] += change(i) * penalty_.metric.gather(i, change);
        sums[1] += change(i) * change(i);
      });
      if (!(inMetric > theta_ * plain)) return;
    }
  }

  /// Sets z, and the subgradient ξ = D (v − z) of g at z, from the diagonal D and the argument v.
  template <class DiagonalAt, class ArgumentAt>
  void applyProx(const DiagonalAt& diagonalAt, const ArgumentAt& argumentAt) {
    parallelFor(problem_.size(), [&](Index i) {
      const double d = problem_.isPinned(i) ? 1 : diagonalAt(i), v = argumentAt(i, d);
      const Proximal result = proximal(v, problem_.sparsity[i] / d, problem_.lower[i], problem_.upper[i]);
      z_[i] = result.value;
      holds_[i] = result.hold;
      subgradient_[i] = d * (v - result.value);
    });
  }

  /// Returns a bound on the relative error of z. With r = u − z and ∇f(u) = −ν − N (u − z_old), strong convexity gives
  ///
  ///   ‖z − u*‖_Mu ≤ ‖∇f(u) + ξ − M_u r‖_Mu⁻¹ + ½ √L ‖r‖_Mu.
  double updateMultiplier() {
    const Vector& u = iterate_.control;
    const Matrix& weight = problem_.controlWeight;
    const auto [dual, primal] = vectorSums<2>(problem_.size(), [&](Index i, auto& sums) {
      if (problem_.isPinned(i)) return;
      const auto gap = [&](Index j) { return u[j] - z_[j]; };
      const double weighted = weight.gather(i, gap);
      const double defect = subgradient_[i] - multiplier_[i] - weighted -
                            penalty_.metric.gather(i, [&](Index j) { return u[j] - previousZ_[j]; });
      multiplier_[i] += phase_.tau * penalty_.metric.gather(i, gap);
      sums[0] += defect * defect / weight.rowSum(i);
      sums[1] += gap(i) * weighted;
    });
    gauge_.calibrate(iterate_);
    const double error =
        (std::sqrt(dual) + coupling_ / 2 * std::sqrt(std::max(primal, 0.0))) / std::sqrt(penalty_.leastAlpha);
    return gauge_.relative({0, 0, error});
  }

  /// If every unknown is held, z may be exact long before u has reached it. Its own gradient then tells: the error is
  /// at most the least subgradient of f + g at z, here with room for the error of the adjoint.
  [[nodiscard]] double errorOfHeldCopy() const {
    Iterate trial = iterate_.clone();
    trial.control = z_.clone();
    const double inexactness = matchControl(problem_, trial);
    const double adjointError =
        inexactness * parallelMax(problem_.size(), [&](Index i) { return std::abs(trial.adjoint[i]); });
    const double squared = parallelSum(problem_.size(), [&](Index i) {
      if (problem_.isPinned(i)) return 0.0;
      const double weight = problem_.controlWeight.rowSum(i), v = z_[i] - gradientAt(trial, i) / weight;
      const Proximal moved = proximal(v, problem_.sparsity[i] / weight, problem_.lower[i], problem_.upper[i]);
      const double step =
          std::abs(moved.value - z_[i]) + std::max(0.0, std::abs(problem_.sensitivity(i)) * adjointError - moved.slack);
      return weight * step * step;
    });
    return gauge_.relative({0, 0, std::sqrt(squared / penalty_.leastAlpha)}) + inexactness;
  }

  /// The factor on σ that would bring the primal residual √(1 + L) ‖u − z‖ and the dual one, σ/α ‖z − z_old‖, together.
  [[nodiscard]] double balancingChange() const {
    const auto [primal, dual] = parallelSums<2>(problem_.size(), [&](Index i, auto& sums) {
      const double gap = iterate_.control[i] - z_[i], step = z_[i] - previousZ_[i];
      sums[0] += problem_.controlWeight.rowSum(i) * gap * gap;
      sums[1] += problem_.controlWeight.rowSum(i) * step * step;
    });
    // Past the Hessian's largest eigenvalue, a larger σ only magnifies the error of the linear solves.
    const double largest = 1 + coupling_ * coupling_;
    const double change =
        std::min(std::sqrt(std::sqrt(largest * primal / dual) / penalty_.ratio), 10 * largest / penalty_.ratio);
    return change > 2 || change < 0.5 ? std::clamp(change, 0.2, 5.0) : 1;
  }

  /// The paper's η, with ν for its Mλ.
  double eta() {
    const Vector& u = iterate_.control;
    const auto sums = parallelSums<5>(problem_.size(), [&](Index i, auto& sum) {
      const auto add = [&](int k, double value) { sum[k] += value * value; };
      add(0, u[i]);
      add(1, z_[i]);
      if (problem_.isPinned(i)) return;
      add(2, problem_.controlWeight.gather(i, [&](Index j) { return u[j] - z_[j]; }) / penalty_.alpha);
      add(3, gradientAt(iterate_, i) + multiplier_[i]);
      add(4,
          z_[i] - proximal(z_[i] + multiplier_[i], problem_.sparsity[i], problem_.lower[i], problem_.upper[i]).value);
    });
    return std::max({newton_.computeResiduals(), std::sqrt(std::max(sums[2], sums[3])) / (1 + std::sqrt(sums[0])),
                     std::sqrt(sums[4]) / (1 + std::sqrt(sums[1]))});
  }

  const DiscreteProblem& problem_;
  const Phase& phase_;
  Monitor& monitor_;
  Iterate& iterate_;
  Penalty penalty_;
  DiscreteProblem subproblem_;
  Newton newton_;
  Gauge gauge_;
  /// √L
  double coupling_;
  Vector z_, previousZ_, multiplier_, subgradient_;
  Array<Hold> holds_;
  /// σθ
  double theta_;
  double accuracy_ = 1e-4, change_ = 1;
};

}  // namespace

Verdict solveByAdmm(const DiscreteProblem& problem, const Character& character, const Phase& phase, bool warm,
                    Iterate& iterate, Monitor& monitor) {
  monitor.enter(phase.method, problem.size());
  Verdict verdict;
  double adjustment = 1;
  for (int changes = 0;; ++changes) {
    Admm admm(problem, character, phase, warm || changes > 0, adjustment, iterate, monitor);
    verdict = admm.run(!phase.sigma && changes < kMaxChanges);
    if (admm.change() == 1) break;
    adjustment *= admm.change();
  }
  monitor.leave();
  return verdict;
}

}  // namespace ocpc
