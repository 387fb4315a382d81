// GMRES as in gmres.hpp, but in double precision, on vectors of any length, and for several right sides in turn.
//
// Each right side joins the basis that the earlier ones have left, so what they found of the slow modes is not sought
// again. The members that have not been multiplied are turned so that the next one holds all their share of the
// residual.
#pragma once

#include "linalg/least_squares.hpp"
#include "linalg/symmetric_krylov.hpp"

namespace ocpc {

class DoubleGmres {
 public:
  /// `apply` is P⁻¹A. It minimises Σ weights · (P⁻¹r)², and the weights must outlive it.
  DoubleGmres(LinearMap apply, const Vector& weights) : apply_(std::move(apply)), weights_(weights) {}

  /// x holds P⁻¹b on entry. It stops at an estimated relative error, or once goesOn(result so far) is false.
  KrylovResult solve(Vector& x, double error, const std::function<bool(const KrylovResult&)>& goesOn);
  KrylovResult solve(Vector& x, double error, int maxIterations) {
    return solve(x, error, [=](const KrylovResult& result) { return result.iterations < maxIterations; });
  }

  /// The vectors that it holds.
  [[nodiscard]] int size() const { return static_cast<int>(basis_.size()); }

 private:
  /// Adds what the basis lacks of w / unit, and returns the coordinates of that vector.
  std::vector<double> extend(Vector w, double unit);
  void gatherResidual();

  LinearMap apply_;
  const Vector& weights_;
  /// The members keep the lengths that they come with. The first ones have a column in `leastSquares_`.
  std::vector<Vector> basis_;
  std::vector<const double*> members_;
  std::vector<double> lengths_;
  LeastSquares leastSquares_;
  double growth_ = 1;
};

}  // namespace ocpc
