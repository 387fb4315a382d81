// GMRES for a system whose unknowns have unlike units. The error counts in several norms, each relative to the
// solution.
#pragma once

#include <optional>

#include "linalg/double_gmres.hpp"

namespace ocpc {

struct GmresLimits {
  /// Those of one solve, and how many the memory has room for.
  int iterations, vectors;
  /// Those of a solve that is making headway.
  std::function<int()> extended{};
};

class BalancedGmres {
 public:
  /// A stretch of the unknowns, and the weight that one of the norms gives the square of each.
  struct Stretch {
    int norm;
    Index first;
    std::span<const double> density;
  };

  struct System {
    LinearMap multiply;
    std::function<void(Vector&)> precondition;
    /// In the order of their norms.
    std::vector<Stretch> stretches;
  };

  /// The limits must outlive it.
  BalancedGmres(System system, const GmresLimits& limits) : system_(std::move(system)), limits_(limits) {}
  BalancedGmres(const BalancedGmres&) = delete;
  BalancedGmres& operator=(const BalancedGmres&) = delete;

  /// Sets v to the solution, to a relative error. It may ask for the right side again, rather than keep it.
  KrylovResult solve(const std::function<Vector()>& rightSide, double error, Vector& v);

 private:
  [[nodiscard]] std::vector<double> squaresOf(const Vector& v) const;
  void restart(const std::vector<double>& squares, Index size);
  [[nodiscard]] bool basisServes(const std::vector<double>& squares) const;
  KrylovResult solveInBasis(Vector& v, double error);

  System system_;
  const GmresLimits& limits_;
  /// What a first iteration has left.
  double shownError_ = HUGE_VAL;
  /// The last basis, and its norm, which takes each part relative to its square.
  std::vector<double> squares_;
  Vector weights_;
  std::optional<DoubleGmres> gmres_;
};

}  // namespace ocpc
