#include "step/models.hpp"
#include "step/step_solver.hpp"

namespace ocpc {
namespace {

using Readiness = StepSolver::Readiness;

/// Multiplications: of a factorisation that takes a few hundredths of a second, and for each state, of an iteration
/// with the cycle and of one of CG.
constexpr double kSmallWork = 1e8, kCycleWork = 1500, kReducedWork = 3500;
/// A solve with the state has the overhead of this many nodes, and using factors adds to the cost of finding them.
constexpr double kOverhead = 300, kUseOfFactors = 1.3;
/// CG may take as long as factors would, within these limits.
constexpr int kFewestIterations = 15, kMostIterations = 1000;
/// So may GMRES, whose iterations grow dearer. Where the cycle suits, it needs about a quarter of the fewest.
constexpr int kFewestCycles = 40, kMostCycles = 200;
/// Negative curvature shows in the first iterations, as the spectrum thins out towards its ends.
constexpr int kProbeIterations = 20;
/// A solve that leaves more than this, or than was asked, has failed.
constexpr double kUsefulError = 0.01;

class SparseModel final : public LocalModel {
 public:
  SparseModel(Derivatives derivatives, Rung& rung) : at_(std::move(derivatives)), rung_(rung) {
    if (directWork(at_, kSmallWork) < kSmallWork) rung_ = Rung::Direct;
    if (rung_ == Rung::Direct && std::isinf(directWork(at_))) rung_ = Rung::Reduced;
    findOwnCurvature();
  }

  bool useCurvature(Curvature curvature) override {
    if (!at_.useCurvature(curvature)) return false;
    findOwnCurvature();
    return true;
  }

  [[nodiscard]] Step residual(const Step& at) const override {
    Step result{at_.gradient.clone(), at_.residual.clone(), at_.rowsAlong(at.x.data())};
    if (dot(at.x, at.x) != 0) {
      at_.addHessianProduct(at.x.data(), result.x.data());
      at_.jacobian.addProduct(at.x.data(), result.adjoint.data());
    }
    if (dot(at.adjoint, at.adjoint) != 0) at_.jacobian.addTransposedProduct(at.adjoint.data(), result.x.data());
    at_.addRowsTransposed(at.rows.data(), result.x.data());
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
    if (const int spent = std::exchange(spent_, 0); rung_ != Rung::Direct && spent > iterationsOfFactors(spent)) {
      rung_ = Rung::Direct;
      solver_.reset();
    }
    return setUp();
  }

  Solved solve(const Step& residual, double error, Step& step) override {
    for (int spent = 0;;) {
      Solved solved = solver_->solve(residual, error, step);
      spent_ += solved.iterations;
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

  /// How many iterations take as long as factors. Above `most`, it is only known to be above.
  [[nodiscard]] double iterationsOfFactors(int most) const {
    const double nodes = at_.wholeStates() + kOverhead * static_cast<double>(at_.states.instants.size());
    const double iteration = (rung_ == Rung::Cycle ? kCycleWork : kReducedWork) * nodes / kUseOfFactors;
    return directWork(at_, most * iteration) / iteration;
  }

  bool moveOn() {
    if (rung_ == Rung::Direct || (rung_ == Rung::Reduced && std::isinf(directWork(at_)))) return false;
    rung_ = rung_ == Rung::Cycle ? Rung::Reduced : Rung::Direct;
    solver_.reset();
    return true;
  }

  bool setUp() {
    do {
      if (!solver_ && rung_ == Rung::Reduced && iterationsOfFactors(kFewestIterations) < kFewestIterations)
        rung_ = Rung::Direct;
      if (!solver_) solver_ = makeSolver();
      readiness_ = solver_->prepare(weights_);
    } while (readiness_ == Readiness::Unsuited && moveOn());
    return readiness_ == Readiness::Ready || readiness_ == Readiness::Convex;
  }

  [[nodiscard]] std::unique_ptr<StepSolver> makeSolver() const {
    if (rung_ == Rung::Cycle) {
      return makeCycleStepSolver(at_, kFewestCycles, [this] {
        return static_cast<int>(std::min<double>(iterationsOfFactors(2 * kMostCycles) / 2, kMostCycles));
      });
    }
    if (rung_ == Rung::Direct) return makeDirectStepSolver(at_);
    const double iterations = iterationsOfFactors(kMostIterations);
    return makeReducedStepSolver(at_,
                                 static_cast<int>(std::clamp<double>(iterations, kFewestIterations, kMostIterations)));
  }

  Derivatives at_;
  Rung& rung_;
  /// The iterations under the present weights.
  int spent_ = 0;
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
