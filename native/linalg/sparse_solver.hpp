// Solves with a matrix A of a second-order equation, or with its transpose. A need be neither symmetric nor definite.
// It starts with GMRES and multigrid unless factors are cheap, and turns to factors if the cycle does badly.
#pragma once

#include <optional>

#include "linalg/elliptic_solver.hpp"
#include "linalg/grid.hpp"
#include "linalg/residual_bound.hpp"

namespace ocpc {

class SparseSolver {
 public:
  struct Options {
    /// Whether the coefficient suits geometric transfers.
    bool geometric = true;
    /// 0 if it is not known.
    double leastDiffusion = 0;
  };

  /// The rows of fixed unknowns are those of the identity, or are taken to be.
  SparseSolver(const Grid& grid, std::shared_ptr<const NodalMatrix> matrix, Mask fixed, Options options);

  /// x ← A⁻¹x or A⁻ᵀx, until the error in L2 is below `relative` times the solution, or its root mean square is below
  /// `absolute`, or rounding allows no better. Returns false if the matrix seems singular.
  bool solve(double* x, bool transposed, double relative, double absolute = 0);
  /// One symmetric cycle, or the factors, on the unknowns that are not fixed.
  void approximate(double* x, bool transposed = false);

  /// Takes over the coarse levels of a solver that is no longer needed, if its matrix is near enough to this one.
  void inherit(SparseSolver& earlier);
  /// Factors the matrix if that pays back within a few dozen solves.
  void expectManySolves();
  /// Null if multigrid has failed. It serves on one machine only.
  const Hierarchy* hierarchy();
  /// What stands for it over several ranks.
  SpreadCoupledCycle* spreadCycle();
  /// That of a like matrix, with the same fixed unknowns and kind of transfers.
  [[nodiscard]] Hierarchy hierarchyOf(std::shared_ptr<const Entries> entries,
                                      Index coarsestSize = Hierarchy::kCoarsestSize) const;

  [[nodiscard]] const std::shared_ptr<const NodalMatrix>& matrix() const { return matrix_; }
  [[nodiscard]] const Mask& fixed() const { return fixed_; }
  /// The cycles and substitutions since the last call.
  int takeIterations() { return std::exchange(iterations_, 0); }

 private:
  bool factor(double mostWork);
  /// Returns whether there are factors, if they are cheap or the cycle has failed.
  bool prefersFactors();
  /// That takes a hierarchy that holds the matrix exactly.
  bool worksInSinglePrecision();
  SpreadSolver& spread(bool transposed);
  EllipticSolver::Correction correct(Vector residual, Vector& x, bool transposed, bool nested,
                                     const EllipticSolver::Aim& aim);
  double refine(const Vector& b, Vector& x, bool transposed, double relative, double absolute);
  [[nodiscard]] Vector residualOf(const Vector& b, const Vector& x, bool transposed) const;
  [[nodiscard]] Vector withoutFixed(Vector values) const;
  [[nodiscard]] double rootMeanSquare(const Vector& x) const;

  const Grid& grid_;
  std::shared_ptr<const NodalMatrix> matrix_;
  Mask fixed_;
  Options options_;
  bool symmetric_, cycleFailed_, cycleIsSlow_ = false;
  double measure_;
  /// The relative error that one substitution has been seen to leave.
  double factorError_ = 1;
  /// How far the matrix has moved since the coarse levels were made, and whether the finest is still an earlier one.
  double staleness_ = 0;
  bool awaitsFinest_ = false;
  int iterations_ = 0;
  std::unique_ptr<Hierarchy> hierarchy_;
  std::optional<Multigrid> multigrid_;
  std::optional<EllipticSolver> elliptic_;
  /// Over several ranks, for the matrix and for its transpose.
  std::array<std::unique_ptr<SpreadSolver>, 2> spread_;
  std::unique_ptr<SpreadCoupledCycle> spreadCycle_;
  std::unique_ptr<Factors> factors_;
};

}  // namespace ocpc
