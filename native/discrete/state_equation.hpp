// The state equation of a plan, at each instant: its residual, its solution by Newton's method, and its derivatives.
// At a Dirichlet node the equation is y − g = 0, and at the start of time it is y − y₀ = 0.
#pragma once

#include "discrete/pieces.hpp"
#include "step/derivatives.hpp"

namespace ocpc {

class StateEquation {
 public:
  /// The state is solved for to `accuracy`, relative to how much it varies.
  StateEquation(Setting& setting, const Layout& layout, const EquationPlan& plan, double accuracy);

  /// Solves for the state of x, starting from it. Throws Trouble.
  void solve(Vector& x);
  void solve(Vector& x, int instant);
  /// The same without a first guess.
  void solveCold(Vector& x);
  /// Throws if the data alone are at fault: a NaN, a diffusion that is not positive, or nothing to hold the state.
  void check(const Vector& x);
  /// Sets the state to the Dirichlet values, where it has any.
  void impose(Vector& x, int instant);

  /// Sets the Jacobian and the solver for the state.
  void linearise(const Vector& x, Derivatives& derivatives);
  StateSolver::Instant linearise(const Vector& x, int instant, BlockMatrix& jacobian);
  [[nodiscard]] Vector residual(const Vector& x);
  /// Adds the second derivatives of pᵀe, for the adjoint p of one instant.
  void addCurvature(const Vector& x, int instant, const double* p, BlockMatrix& hessian);

  /// Whether a control changes how the flux depends on the state, as a conductivity does.
  [[nodiscard]] bool hasControlInFlux() const;
  /// 1 at the Dirichlet nodes whose value no control enters.
  [[nodiscard]] const Mask& givenNodes() const { return given_; }
  /// The largest Péclet number of a cell. If it never changes, it is 0 but at the last instant.
  [[nodiscard]] double peclet(const Vector& x, int instant);
  /// Of all that the equation, or its derivative, is made from.
  [[nodiscard]] Fingerprint key(Order which) const;
  /// In time, those of a step on average.
  int takeIterations();

 private:
  struct Diffusion {
    Extremes least, mean;
  };

  /// The residual of an affine equation at a constant state and with no control. It is kept for later solves.
  struct Anchor {
    double level = 0;
    Vector residual;
  };

  Anchor& anchor();
  [[nodiscard]] std::vector<Summand> summands(int instant, const Environment& weak, const Environment& nodal) const;
  [[nodiscard]] Vector residualAt(const Vector& x, int instant);
  [[nodiscard]] Vector affineResidualAt(const Vector& x, int instant);
  std::vector<Piece> slopesAt(const Vector& x, int instant);
  [[nodiscard]] Diffusion diffusionAt(const Vector& x, int instant);
  void requireElliptic(const Vector& x, int instant);
  std::shared_ptr<SparseSolver>& solverAt(int instant) { return solvers_[layout_.window ? 0 : instant]; }
  [[nodiscard]] std::vector<double> constantGuesses(Vector& x);
  /// The value at one node.
  [[nodiscard]] double sample(const double* values) const;
  [[nodiscard]] double rootMeanSquare(const double* values, double around = 0) const;

  Setting& setting_;
  const Layout& layout_;
  const EquationPlan& plan_;
  double accuracy_, measure_;
  /// The nodes at which each Dirichlet condition holds.
  std::vector<Mask> owned_;
  Mask given_;
  /// Whether the residual of a step is a fixed vector plus fixed matrices times the unknowns.
  bool affine_;
  std::shared_ptr<Anchor> anchor_;
  /// From the last Jacobian at each instant. They serve the next solve for as long as they converge quickly.
  std::vector<std::shared_ptr<SparseSolver>> solvers_;
  int iterations_ = 0;
};

}  // namespace ocpc
