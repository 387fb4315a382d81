// The part of a step's system whose unknowns belong to nodes, in the order (p, y, u):
//
//   [ 0   A    B   ]
//   [ Aᵀ  H_yy H_yu ]
//   [ Bᵀ  H_uy H_uu ]        with the weights of bounds and of pointwise constraints in H.
#pragma once

#include <optional>

#include "step/balanced_gmres.hpp"
#include "step/step_solver.hpp"

namespace ocpc {

class NodalSolver {
 public:
  virtual ~NodalSolver() = default;
  /// `hessian` holds H but for `weights`, which are Σ for the control unknowns.
  virtual StepSolver::Readiness prepare(const std::vector<Block>& hessian, const Vector& weights) = 0;
  /// Applies a fixed approximation of the inverse.
  virtual void solve(double* values) = 0;
  /// The negative eigenvalues beyond the one for each equation, if they were counted.
  [[nodiscard]] virtual std::optional<Index> extraNegatives() const { return std::nullopt; }
};

/// Adds the unknowns and the constraints that belong to no node, as a dense border, and GMRES around both.
std::unique_ptr<StepSolver> makeBordered(const Derivatives& derivatives, std::unique_ptr<NodalSolver> nodal,
                                         GmresLimits limits);

/// The mean of the logarithms of those value(i) that are positive and finite, as a number; or 0.
template <class Value>
double typicalOf(Index count, const Value& value) {
  // A sample serves, and logarithms are slow.
  const Index stride = count / 4096 | 1;
  const auto [sum, terms] = parallelSums<2>(count / stride, [&](Index k, auto& sums) {
    if (const double at = value(k * stride); at > 0 && std::isfinite(at)) {
      sums[0] += std::log(at);
      sums[1] += 1;
    }
  });
  return terms > 0 ? std::exp(sum / terms) : 0;
}

/// ρ, with which δy and δp / ρ are of one size, from typical entries of A, of H_yy, and of B H_uu⁻¹Bᵀ.
inline double adjointScaleFor(double a, double m, double c) {
  if (m > 0 && c > 0) return std::sqrt(m) / std::sqrt(c);
  return m > 0 ? m / a : (c > 0 ? a / c : 1);
}

}  // namespace ocpc
