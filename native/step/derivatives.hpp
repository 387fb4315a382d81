// The derivatives of a discrete problem at one point, as matrices.
//
// x holds the state at each instant, then the field controls, one entry a node each, and then the uniform controls.
// The cost and the scalar constraints are functions of some numbers φ(x), such as integrals. So with G = φ′, a matrix
// of theirs has a direct part and an outer one: C = direct + outer · G, and H = direct + Gᵀ · outer · G.
#pragma once

#include "linalg/sparse_solver.hpp"
#include "optimise/problem.hpp"

namespace ocpc {

/// Solves with the derivative of the equation by the state, which ties each instant to the one before.
struct StateSolver {
  struct Instant {
    /// Null for the identity.
    std::shared_ptr<SparseSolver> own;
    std::shared_ptr<const NodalMatrix> earlier;

    /// With `own` alone. Throws Trouble if it is singular.
    void solve(double* x, bool transposed, double error) const;
  };

  /// Throws Trouble if the matrix is singular.
  void solve(double* x, bool transposed, double error) const;
  void expectManySolves() const;

  Index nodes = 0;
  std::vector<Instant> instants;
};

struct Composite {
  BlockMatrix direct, outer;
};

struct Matrices {
  /// out += H d
  void addHessianProduct(const double* d, double* out) const;
  [[nodiscard]] Vector rowsAlong(const double* d) const;
  /// out += Cᵀλ
  void addRowsTransposed(const double* multipliers, double* out) const;
  /// Gᵀ · weights is added to `out`, and G d is returned.
  void addNumbersTransposed(const Vector& weights, double* out) const {
    numbers.addTransposedProduct(weights.data(), out);
  }
  [[nodiscard]] Vector numbersAlong(const double* d) const;

  /// Whether H has more than the cost's curvature.
  [[nodiscard]] bool hasOtherCurvature() const;
  /// Returns false if that changes nothing.
  bool useCurvature(Curvature curvature);
  /// Of the direct part of H.
  [[nodiscard]] Vector hessianDiagonal() const;
  [[nodiscard]] double energyOf(const Vector& x) const;

  /// For each number, whether an outer part of C or of H uses it.
  [[nodiscard]] std::vector<bool> usedNumbers() const;
  /// Ends the placing of second derivatives, during which `hessian` has held all but the cost's.
  void addCostToHessian();

  /// The lengths of x and of c.
  Index unknowns = 0, rowCount = 0;
  BlockMatrix jacobian{}, numbers{};
  Composite rows{}, hessian{}, costHessian{};
  Vector numberValues{};
};

struct Derivatives : Matrices {
  /// At most so many unknowns of a step's system belong to no node.
  [[nodiscard]] Index borderSize() const {
    return unknowns - nodal + rowCount - nodalRows + static_cast<Index>(hessian.outer.entries.size());
  }

  /// The states of all ranks.
  [[nodiscard]] double wholeStates() const { return grid.wholeSize() * static_cast<double>(states.instants.size()); }

  const Grid& grid;
  const Variables& variables;
  const Point& point;
  /// The entries of x, and the rows of c, that belong to nodes. They come first.
  Index nodal = 0, nodalRows = 0;
  bool convex = false;

  StateSolver states{};
  Vector gradient{}, residual{};
};

}  // namespace ocpc
