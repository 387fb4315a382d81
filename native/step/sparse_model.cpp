#include "step/models.hpp"
#include "step/step_solver.hpp"

namespace ocpc {
namespace {

using Readiness = StepSolver::Readiness;

/// Multiplications: of a factorisation that takes a few hundredths of a second, and of a CG iteration for each state.
constexpr double kSmallWork = 1e8, kIterationWork = 1500;
/// CG may take as long as a factorisation would, within these limits.
constexpr int kFewestIterations = 30, kMostIterations = 1000;
/// Negative curvature shows in the first iterations, as the spectrum thins out towards its ends.
constexpr int kProbeIterations = 20;
/// A solve that leaves more than this, or than was asked, has failed.
constexpr double kUsefulError = 0.01;

class SparseModel final : public LocalModel {
 public:
  SparseModel(Derivatives derivatives, Rung& rung) : at_(std::move(derivatives)), rung_(rung) {
    if (directWork(at_, kSmallWork) < kSmallWork) rung_ = Rung::Direct;
    findOwnCurvature();
  }

  bool useCurvature(Curvature curvature) override {
    if (!at_.useCurvature(curvature)) return false;
    findOwnCurvature();
    return true;
  }

  [[nodiscard]] Step residual(const Step& at) const override {
    Step result{at_.gradient.clone(), at_.residual.clone(), at_.rowsAlong(at.x.data())};
    at_.addHessianProduct(at.x.data(), result.x.data());
    at_.jacobian.addTransposedProduct(at.adjoint.data(), result.x.data());
    at_.addRowsTransposed(at.rows.data(), result.x.data());
    at_.jacobian.addProduct(at.x.data(), result.adjoint.data());
    addScaled(result.rows, 1, at_.point.rows);
    return result;
  }

  [[nodiscard]] const Vector& gradient() const override { return at_.gradient; }

  [[nodiscard]] double curvatureAlong(const Vector& d) const override {
    Vector image(d.size(), 0);
    at_.addHessianProduct(d.data(), image.data());
    return dot(d, image);
  }

  [[nodiscard]] Vector rowsAlong(const Vector& d) const override { return at_.rowsAlong(d.data()); }
  [[nodiscard]] const Vector& ownCurvature() const override { return own_; }
  [[nodiscard]] double energyOfPoint() const override { return at_.energyOf(at_.point.x); }

  void follow(Vector& d) override {
    Vector load(at_.variables.states, 0);
    at_.jacobian.addProduct(d.data(), load.data());
    at_.states.solve(load.data(), false, 1e-4);
    addScaled(d, -1, load);
  }

  bool prepare(Weights weights) override {
    weights_ = std::move(weights);
    return setUp();
  }

  Solved solve(const Step& residual, double error, Step& step) override {
    for (int spent = 0;;) {
      Solved solved = solver_->solve(residual, error, step);
      spent = solved.iterations += spent;
      if (solved.indefinite || solved.error <= std::max(error, kUsefulError) || !moveOn()) return solved;
      if (!setUp()) return {spent, HUGE_VAL, true};
    }
  }

  bool findsNegativeCurvature() override {
    if (readiness_ == Readiness::Convex) return false;
    const auto probe = makeReducedStepSolver(at_, kProbeIterations);
    if (probe->prepare(weights_) != Readiness::Ready) return false;
    const Index states = at_.variables.states;
    Step load{Vector(at_.variables.size(), 0), Vector(states, 0), Vector(at_.point.rows.size(), 0)};
    Step step{load.x.clone(), load.adjoint.clone(), load.rows.clone()};
    parallelFor(own_.count(), [&](Index j) { load.x[states + j] = at_.variables.share[j] * (1 + 3 * noise(j)); });
    return probe->solve(load, 1e-3, step).indefinite;
  }

 private:
  void findOwnCurvature() {
    own_ = Vector::copyOf(at_.hessianDiagonal().data() + at_.variables.states, at_.variables.count());
  }

  bool moveOn() {
    if (rung_ == Rung::Direct || (rung_ == Rung::Reduced && std::isinf(directWork(at_)))) return false;
    rung_ = rung_ == Rung::Cycle ? Rung::Reduced : Rung::Direct;
    solver_.reset();
    return true;
  }

  bool setUp() {
    do {
      if (!solver_) solver_ = makeSolver();
      readiness_ = solver_->prepare(weights_);
    } while (readiness_ == Readiness::Unsuited && moveOn());
    return readiness_ == Readiness::Ready || readiness_ == Readiness::Convex;
  }

  [[nodiscard]] std::unique_ptr<StepSolver> makeSolver() const {
    if (rung_ == Rung::Cycle) return makeCycleStepSolver(at_);
    if (rung_ == Rung::Direct) return makeDirectStepSolver(at_);
    const double iteration = kIterationWork * at_.variables.states;
    const double iterations = directWork(at_, kMostIterations * iteration) / iteration;
    return makeReducedStepSolver(at_,
                                 static_cast<int>(std::clamp<double>(iterations, kFewestIterations, kMostIterations)));
  }

  Derivatives at_;
  Rung& rung_;
  Vector own_;
  Weights weights_;
  std::unique_ptr<StepSolver> solver_;
  Readiness readiness_ = Readiness::Unsuited;
};

}  // namespace

std::unique_ptr<LocalModel> makeSparseModel(Derivatives derivatives, Rung& rung) {
  return std::make_unique<SparseModel>(std::move(derivatives), rung);
}

}  // namespace ocpc
