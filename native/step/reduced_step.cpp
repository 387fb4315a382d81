// CG on the reduced Hessian ZᵀW Z, with W = H + Σ + CᵀE⁻¹C and Z = (−A⁻¹B, I). Each iteration solves with A and Aᵀ.
//
// The preconditioner is the controls' own block of W, which is about a lower bound.
#include "step/control_inverse.hpp"
#include "step/step_solver.hpp"

namespace ocpc {
namespace {

/// The relative error of the solves with the state.
constexpr double kInnerError = 1e-7;
/// The directions that CG keeps may take this many numbers a node, or the least total.
constexpr double kKeptPerNode = 60, kLeastKept = 2e7;

class ReducedStepSolver final : public StepSolver {
 public:
  ReducedStepSolver(const Derivatives& derivatives, int maxIterations)
      : at_(derivatives),
        states_(derivatives.variables.states),
        maxIterations_(maxIterations),
        directions_(std::max(kLeastKept, kKeptPerNode * states_)) {
    at_.states.expectManySolves();
  }

  Readiness prepare(const Weights& weights) override {
    weights_ = &weights;
    directions_.forget();
    free_.clear();
    for (Index j = 0; j < weights.controls.count(); ++j) {
      if (!std::isinf(weights.controls[j])) free_.push_back(j);
    }
    const Vector diagonal = at_.hessianDiagonal(), added = localCurvature(diagonal);
    inverse_.emplace(at_.grid, at_.costHessian.direct.blocks, Range{states_, at_.nodal}, added.data() + states_);
    if (!inverse_->isPositive()) return Readiness::Unsuited;
    uniform_ = Vector::copyOf(added.data() + at_.nodal, added.count() - at_.nodal);
    const Vector all = at_.variables.weightsBelow(
        tabulate(at_.variables.count(), [&](Index j) { return std::abs(diagonal[states_ + j]) + added[states_ + j]; }));
    norm_ = tabulate(count(), [&](Index k) { return all[free_[k]]; });
    return Readiness::Ready;
  }

  Solved solve(const Step& residual, double error, Step& step) override {
    Vector force = residual.x.clone();
    at_.addRowsTransposed(overCompliance(residual.rows).data(), force.data());
    const auto residualAfter = [&](const Vector& u) {
      lift(u, &residual.adjoint, step.x);
      Vector total = force.clone();
      addWeighted(step.x, total);
      Vector left = reduce(std::move(total), step.adjoint);
      rescale(left, -1);
      return left;
    };
    const auto product = [&](const Vector& along, Vector& image) {
      lift(along, nullptr, step.x);
      Vector weighted(step.x.size(), 0);
      addWeighted(step.x, weighted);
      const double curvature = dot(step.x, weighted);
      image = reduce(std::move(weighted), step.adjoint);
      return curvature;
    };
    Vector u(free_.size());
    const Solved solved = directions_.solve(
        {product, [&](const Vector& r) { return preconditioned(r); }, residualAfter, norm_}, u, error, maxIterations_);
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
  [[nodiscard]] Vector localCurvature(const Vector& own) const {
    const Index nodes = at_.grid.size();
    Vector added(own.size(), 0), diagonalOfA(states_, 1);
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
    at_.states.solve(load.data(), false, kInnerError);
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
    at_.states.solve(adjoint.data(), true, kInnerError);
    at_.jacobian.addTransposedProduct(adjoint.data(), force.data());
    return tabulate(count(), [&](Index k) { return force[states_ + free_[k]]; });
  }

  [[nodiscard]] Vector preconditioned(const Vector& r) {
    Vector all(at_.variables.count(), 0);
    parallelFor(count(), [&](Index k) { all[free_[k]] = r[k]; });
    inverse_->solve(all.data());
    for (Index k = 0; k < uniform_.count(); ++k) all[at_.nodal - states_ + k] /= uniform_[k];
    return tabulate(count(), [&](Index k) { return all[free_[k]]; });
  }

  const Derivatives& at_;
  Index states_;
  int maxIterations_;
  ConjugateDirections directions_;
  const Weights* weights_ = nullptr;
  std::vector<Index> free_;
  std::optional<ControlInverse> inverse_;
  Vector uniform_, norm_;
};

}  // namespace

std::unique_ptr<StepSolver> makeReducedStepSolver(const Derivatives& derivatives, int maxIterations) {
  return std::make_unique<ReducedStepSolver>(derivatives, maxIterations);
}

}  // namespace ocpc
