// Chebyshev semi-iteration on Jacobi's method: a fixed, symmetric positive definite approximation of A⁻¹ for a matrix
// that is near its diagonal, such as a mass matrix.
#pragma once

#include "linalg/sparse.hpp"

namespace ocpc {

class Chebyshev {
 public:
  static constexpr int kSteps = 20;

  /// Works on the rows and columns that `skipped` leaves. `lowest` bounds the eigenvalues of D⁻¹A from below; it is ½
  /// for a P1 mass matrix in any dimension. Gershgorin's theorem bounds them from above.
  Chebyshev(Matrix matrix, const Mask& skipped, double lowest = 0.5);

  /// x ≈ A⁻¹ b, zero at skipped rows.
  void solve(const double* b, double* x);

 private:
  Matrix matrix_;
  Vector inverseDiagonal_, previous_;
  double lowest_, highest_;
};

}  // namespace ocpc
