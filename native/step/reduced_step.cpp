// CG on the reduced Hessian ZᵀW Z, with W = H + Σ + CᵀE⁻¹C and Z = (−A⁻¹B, I). Each iteration solves with A and Aᵀ.
//
// The preconditioner P is the controls' own block of W. That is about a lower bound, so ‖r‖ in the norm of P⁻¹ bounds
// the error in the norm of P.
#include "step/control_inverse.hpp"
#include "step/step_solver.hpp"

namespace ocpc {
namespace {

/// The state is solved for this much more accurately than the step.
constexpr double kInnerShare = 1e-3;
/// Rounding makes CG find the large eigenvalues again and again, unless residuals are kept orthogonal. They are, while
/// they take no more than this many numbers a node, or the least total.
constexpr double kKeptPerNode = 60, kLeastKept = 2e7;

class ReducedStepSolver final : public StepSolver {
 public:
  ReducedStepSolver(const Derivatives& derivatives, int maxIterations)
      : at_(derivatives), states_(derivatives.variables.states), maxIterations_(maxIterations) {
    at_.states.expectManySolves();
  }

  Readiness prepare(const Weights& weights) override {
    weights_ = &weights;
    free_.clear();
    for (Index j = 0; j < weights.controls.count(); ++j) {
      if (!std::isinf(weights.controls[j])) free_.push_back(j);
    }
    Vector added = localCurvature();
    inverses_.clear();
    for (Index offset = states_; offset < at_.nodal; offset += at_.grid.size()) {
      inverses_.push_back(std::make_unique<ControlInverse>(at_.grid, at_.costHessian.direct.blocks, offset,
                                                           Vector::copyOf(added.data() + offset, at_.grid.size())));
      if (!inverses_.back()->isPositive()) return Readiness::Unsuited;
    }
    uniform_ = Vector::copyOf(added.data() + at_.nodal, added.count() - at_.nodal);
    return Readiness::Ready;
  }

  Solved solve(const Step& residual, double error, Step& step) override {
    inner_ = kInnerShare * error;
    Vector force = residual.x.clone();
    at_.addRowsTransposed(overCompliance(residual.rows).data(), force.data());
    const auto forceAfter = [&](const Vector& u) {
      lift(u, &residual.adjoint, step.x);
      Vector total = force.clone();
      addWeighted(step.x, total);
      return total;
    };
    Vector u(free_.size(), 0), r = reduce(forceAfter(u), step.adjoint);
    rescale(r, -1);
    const Solved solved = conjugateGradients(r, u, error);
    if (solved.iterations > 0) reduce(forceAfter(u), step.adjoint);
    Vector change = at_.rowsAlong(step.x.data());
    addScaled(change, 1, residual.rows);
    step.rows = overCompliance(change);
    return solved;
  }

 private:
  [[nodiscard]] Vector overCompliance(const Vector& rows) const {
    return tabulate(rows.count(), [&](Index i) { return rows[i] / weights_->compliance[i]; });
  }

  /// What the preconditioner adds to the cost's own blocks: Σ, the diagonal of CᵀE⁻¹C, and b²m / a², which is the
  /// curvature through the state where that answers to the control at its own node only.
  [[nodiscard]] Vector localCurvature() const {
    const Index nodes = at_.grid.size();
    Vector own = at_.hessianDiagonal(), added(own.size(), 0), diagonalOfA(states_, 1);
    for (const Block& block : at_.rows.direct.blocks) {
      parallelFor(nodes, [&](Index i) {
        added[block.column + i] += std::pow(block.matrix->diagonal(i), 2) / weights_->compliance[block.row + i];
      });
    }
    for (const Block& block : at_.jacobian.blocks) {
      if (block.row == block.column)
        parallelFor(nodes, [&](Index i) { diagonalOfA[block.row + i] = block.matrix->diagonal(i); });
    }
    for (const Block& block : at_.jacobian.blocks) {
      if (block.column < states_) continue;
      parallelFor(nodes, [&](Index i) {
        const Index k = block.row + i;
        const double answer = diagonalOfA[k] != 0 ? block.matrix->diagonal(i) / diagonalOfA[k] : 0;
        added[block.column + i] += answer * answer * (std::abs(own[k]) + added[k]);
      });
    }
    forEachIn({states_, added.count()},
              [&](Index k) { added[k] += weights_->controls[k - states_] + (k >= at_.nodal ? std::abs(own[k]) : 0); });
    // A uniform control with no curvature of its own is given that of a move of its whole signal.
    for (const Range control : at_.variables.controls) {
      if (states_ + control.begin < at_.nodal ||
          maxOver(control, [&](Index j) { return added[states_ + j] == 0; }) == 0)
        continue;
      Vector d(added.size(), 0), image(added.size(), 0);
      const Vector u = tabulate(count(), [&](Index k) { return free_[k] >= control.begin && free_[k] < control.end; });
      lift(u, nullptr, d);
      addWeighted(d, image);
      const double curvature = 1e-3 * std::abs(dot(d, image)) / control.size();
      forEachIn(control, [&](Index j) { added[states_ + j] += curvature; });
    }
    return added;
  }

  [[nodiscard]] Index count() const { return static_cast<Index>(free_.size()); }

  /// x = (−A⁻¹(e + B u), u)
  void lift(const Vector& u, const Vector* equation, Vector& x) const {
    x.fill(0);
    parallelFor(count(), [&](Index k) { x[states_ + free_[k]] = u[k]; });
    Vector load = equation != nullptr ? equation->clone() : Vector(states_, 0);
    at_.jacobian.addProduct(x.data(), load.data());
    at_.states.solve(load.data(), false, inner_);
    addScaled(x, -1, load);
  }

  /// out += W x
  void addWeighted(const Vector& x, Vector& out) const {
    at_.addHessianProduct(x.data(), out.data());
    parallelFor(count(),
                [&](Index k) { out[states_ + free_[k]] += weights_->controls[free_[k]] * x[states_ + free_[k]]; });
    if (!at_.point.rows.empty()) at_.addRowsTransposed(overCompliance(at_.rowsAlong(x.data())).data(), out.data());
  }

  /// Zᵀforce, which is force + Jᵀp for the p that clears the state's part.
  Vector reduce(Vector force, Vector& adjoint) const {
    parallelFor(states_, [&](Index i) { adjoint[i] = -force[i]; });
    at_.states.solve(adjoint.data(), true, inner_);
    at_.jacobian.addTransposedProduct(adjoint.data(), force.data());
    return tabulate(count(), [&](Index k) { return force[states_ + free_[k]]; });
  }

  [[nodiscard]] Vector preconditioned(const Vector& r) const {
    Vector all(at_.variables.count(), 0);
    parallelFor(count(), [&](Index k) { all[free_[k]] = r[k]; });
    for (std::size_t k = 0; k < inverses_.size(); ++k) inverses_[k]->solve(all.data() + k * at_.grid.size());
    for (Index k = 0; k < uniform_.count(); ++k) all[at_.nodal - states_ + k] /= uniform_[k];
    return tabulate(count(), [&](Index k) { return all[free_[k]]; });
  }

  Solved conjugateGradients(Vector& r, Vector& u, double error) const {
    struct Kept {
      Vector r, z;
      double rho;
    };
    std::vector<Kept> kept;
    const double room = std::max(kLeastKept, kKeptPerNode * states_) / (2.0 * count());
    Vector z = preconditioned(r), direction = z.clone(), x(at_.variables.size()), adjoint(states_);
    // The images under P of the direction and of the solution follow the same recurrences.
    Vector weightedDirection = r.clone(), weightedU(u.size(), 0);
    double rho = dot(r, z);
    if (!std::isfinite(rho)) return {0, HUGE_VAL, true};
    Solved solved{0, rho > 0 ? 1.0 : 0.0};
    while (solved.error > error && solved.iterations < maxIterations_) {
      ++solved.iterations;
      if (static_cast<double>(kept.size()) < room) kept.push_back({r.clone(), z.clone(), rho});
      lift(direction, nullptr, x);
      Vector force(x.size(), 0);
      addWeighted(x, force);
      const double curvature = dot(x, force);
      if (!(curvature > 0)) return {solved.iterations, HUGE_VAL, true};
      addScaled(u, rho / curvature, direction);
      addScaled(weightedU, rho / curvature, weightedDirection);
      addScaled(r, -rho / curvature, reduce(std::move(force), adjoint));
      for (const Kept& old : kept) addScaled(r, -dot(r, old.z) / old.rho, old.r);
      z = preconditioned(r);
      const double before = std::exchange(rho, std::max(dot(r, z), 0.0)), beta = rho / before;
      parallelFor(count(), [&](Index k) {
        direction[k] = z[k] + beta * direction[k];
        weightedDirection[k] = r[k] + beta * weightedDirection[k];
      });
      solved.error = std::sqrt(rho / dot(u, weightedU));
    }
    return solved;
  }

  const Derivatives& at_;
  Index states_;
  int maxIterations_;
  const Weights* weights_ = nullptr;
  std::vector<Index> free_;
  std::vector<std::unique_ptr<ControlInverse>> inverses_;
  Vector uniform_;
  double inner_ = kInnerShare;
};

}  // namespace

std::unique_ptr<StepSolver> makeReducedStepSolver(const Derivatives& derivatives, int maxIterations) {
  return std::make_unique<ReducedStepSolver>(derivatives, maxIterations);
}

}  // namespace ocpc
