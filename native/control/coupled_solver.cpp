#include "control/coupled_solver.hpp"

namespace ocpc {

namespace {

// Where the control acts on nodes that are not observed, nothing local damps the loop from an error in p through C to y
// and through M_y back to p, and a cycle can magnify it without bound. So if L is large, the cycle ends on a finer
// level than usual. If that is not enough, its C is lowered at those nodes, and GMRES sees a few large eigenvalues
// instead.
constexpr double kLargeExcess = 1e3, kLargestExcess = 1e5;

bool risksInstability(const DiscreteProblem& problem, double hessianExcess) {
  if (!(hessianExcess > kLargeExcess)) return false;
  const auto blind = [&](Index i) { return !problem.isPinned(i) && problem.stateWeight.rowSum(i) == 0; };
  return parallelMax(problem.size(), blind) > 0;
}

}  // namespace

bool outgrowsCycle(const DiscreteProblem& problem, double hessianExcess) {
  constexpr Index kFewLevels = 20000;
  constexpr double kHopelessCoarseness = 1e4;
  if (problem.size() > kFewLevels) return false;
  return problem.coarseness > kHopelessCoarseness ||
         (hessianExcess > kLargestExcess && risksInstability(problem, hessianExcess));
}

CoupledSolver::CoupledSolver(const SaddleSystem& system, double hessianExcess)
    : system_(system),
      unstable_(risksInstability(system.problem, hessianExcess)),
      multigrid_(*system.problem.hierarchy, system.problem.level, {false, unstable_ ? Multigrid::kLargestDirect : 0}),
      gmres_(system.problem.size()),
      scratch_(system.problem.size()),
      hessianExcess_(hessianExcess) {}

bool CoupledSolver::soften() {
  if (!unstable_ || unobservedShare_ * hessianExcess_ < kLargeExcess / 10 || system_.problem.controlWeight.isDiagonal())
    return false;
  unobservedShare_ = std::min(unobservedShare_ / 30, kLargestExcess / hessianExcess_);
  coupledFor_ = 0;
  useExactOperator();
  return true;
}

void CoupledSolver::useExactOperator() {
  if (!isExact()) force_ = Vector(system_.problem.size());
}

/// cᵢ = (B 1)ᵢ² / (M_u,II 1)ᵢ on I, which gives C its true weight even where I is a thin band or a lone node.
void CoupledSolver::updateCoupling() {
  const DiscreteProblem& problem = system_.problem;
  if (std::exchange(coupledFor_, system_.free.revision()) == system_.free.revision()) return;
  const double rho = system_.adjointScale;
  const Pattern& pattern = problem.controlWeight.pattern();
  multigrid_.couple([&, inverseRho = 1 / rho](Index i) {
    double c = 0;
    if (system_.free[i] != 0) {
      const double gain = problem.gain.rowSum(i);
      const bool surrounded = std::ranges::all_of(pattern.row(i), [&](Index j) { return system_.free[j] != 0; });
      c = gain * (surrounded ? sensitivity(i)
                             : gain / problem.controlWeight.gather(i, [&](Index j) { return system_.free[j]; }));
    }
    if (problem.stateWeight.rowSum(i) == 0) c *= unobservedShare_;
    return Coupling{0, c * rho, problem.stateWeight.rowSum(i) * inverseRho};
  });
}

void CoupledSolver::loadResidual() {
  const double scale = stateScale_ > 0 ? 1 / (stateScale_ * system_.problem.hierarchy->unit) : 0;
  vectorFor(scratch_.count(), [&, scale, adjointScale = scale / system_.adjointScale](Index i) {
    scratch_[i] = makePair(scale * system_.stateResidual[i], adjointScale * system_.adjointResidual[i]);
  });
}

void CoupledSolver::precondition(double magnitude) {
  updateCoupling();
  stateScale_ = magnitude / system_.problem.hierarchy->unit;
  loadResidual();
  multigrid_.solve(scratch_, gmres_.vector());
}

void CoupledSolver::applyPreconditioner(Pairs& result) {
  if (pmhss_) {
    pmhss_->apply(scratch_, result);
  } else {
    multigrid_.solve(scratch_, result);
  }
}

void CoupledSolver::setWeights(const FieldSizes& scales) {
  const DiscreteProblem& problem = system_.problem;
  const auto square = [](double x) { return x * x; };
  // Single precision cannot resolve one field beside another that it is a millionth of.
  constexpr double kWidestRatio = 1e12;
  const double ratio =
      std::clamp(square(system_.adjointScale * scales.state / scales.adjoint), 1 / kWidestRatio, kWidestRatio);
  const double state = 1 / problem.grid().volume[0] / std::max(ratio, 1.0), adjoint = state * ratio;
  const double control = adjoint * square(scales.adjoint / scales.control);
  vectorFor(problem.size(), [&, state, adjoint, control](Index i) {
    const double volume = problem.grid().volume[i];
    const double throughControl = system_.free[i] * control * problem.controlVolume[i] * square(sensitivity(i));
    gmres_.weights()[i] =
        makePair(state * volume, adjoint * volume + std::min(throughControl, kWidestRatio * adjoint * volume));
  });
}

/// δu_I = M_u,II⁻¹ (B δp)_I, by a fixed number of Gauss–Seidel sweeps so that it is linear in δp.
template <class AdjointAt>
void CoupledSolver::eliminateControl(const AdjointAt& adjointAt, Vector& control) {
  constexpr int kSweeps = 5;
  const Matrix &gain = system_.problem.gain, &weight = system_.problem.controlWeight;
  vectorFor(control.count(), [&](Index i) {
    force_[i] = system_.free[i] != 0 ? gain.gather(i, adjointAt) : 0;
    control[i] = system_.free[i] != 0 ? force_[i] / weight.rowSum(i) : 0;
  });
  const auto relax = [&](Index i) {
    if (system_.free[i] != 0) control[i] += (force_[i] - weight.product(i, control.data())) / weight.diagonal(i);
  };
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    weight.pattern().sweeps.run([&](Index begin, Index end) { vectorised([&] { interleaved(begin, end, relax); }); });
  }
}

void CoupledSolver::multiplyExactly(const Pairs& v, Vector& control) {
  const DiscreteProblem& problem = system_.problem;
  eliminateControl([&](Index j) { return v[j][1]; }, control);
  multigrid_.multiplyStiffness(v, scratch_);
  const double rho = system_.adjointScale, unit = problem.hierarchy->unit;
  vectorFor(problem.size(), [&, driven = -rho / unit, observed = 1 / (rho * unit)](Index i) {
    scratch_[i] += makePair(driven * problem.gain.product(i, control.data()),
                            observed * problem.stateWeight.gather(i, [&](Index j) { return v[j][0]; }));
  });
}

KrylovResult CoupledSolver::solve(const FieldSizes& scales, double reduction, int maxIterations, Direction& direction) {
  if (pmhss_) {
    loadResidual();
    applyPreconditioner(gmres_.vector());
  }
  setWeights(scales);
  Vector control(force_.size());
  const KrylovResult result = gmres_.solve(
      [&](const Pairs& v, Pairs& image) {
        force_.empty() ? multigrid_.multiply(v, scratch_) : multiplyExactly(v, control);
        applyPreconditioner(image);
      },
      reduction, maxIterations);
  // Only now, so that it takes the memory of the basis.
  control = {};
  direction = Direction(scratch_.count());
  vectorFor(scratch_.count(), [&](Index i) {
    direction.state[i] = state(i);
    const double p = direction.adjoint[i] = adjoint(i);
    direction.control[i] = system_.free[i] * sensitivity(i) * p;
  });
  if (!force_.empty()) eliminateControl([&](Index j) { return direction.adjoint[j]; }, direction.control);
  return result;
}

}  // namespace ocpc
