#include "linalg/chebyshev.hpp"

#include <cmath>

#include "support/simd.hpp"

namespace ocpc {

Chebyshev::Chebyshev(Matrix matrix, const Mask& skipped, double lowest)
    : matrix_(std::move(matrix)),
      inverseDiagonal_(
          tabulate(matrix_.rows(), [&](Index i) { return skipped[i] != 0 ? 0 : 1 / matrix_.diagonal(i); })),
      previous_(matrix_.rows()),
      lowest_(lowest),
      highest_(std::max(1.0, parallelMax(matrix_.rows(), [&](Index i) {
                          double sum = 0;
                          const Pattern& pattern = matrix_.pattern();
                          for (Index k = pattern.start[i]; k < pattern.start[i + 1]; ++k)
                            sum += std::abs(matrix_.value(k));
                          return sum * inverseDiagonal_[i];
                        }))) {}

/// xₖ₊₁ = xₖ₋₁ + ωₖ₊₁ (xₖ + γ D⁻¹(b − A xₖ) − xₖ₋₁), with γ = 2 / (λ₋ + λ₊), ρ = γ (λ₊ − λ₋) / 2,
/// ω₂ = 2 / (2 − ρ²) and ωₖ₊₁ = 1 / (1 − ρ² ωₖ / 4).
void Chebyshev::solve(const double* b, double* x) {
  static_assert(kSteps % 2 == 0, "the last step must write to x");
  const double gamma = 2 / (lowest_ + highest_), rho = gamma * (highest_ - lowest_) / 2;
  double *older = x, *newer = previous_.data();
  parallelFor(matrix_.rows(), [&](Index i) {
    older[i] = 0;
    newer[i] = gamma * inverseDiagonal_[i] * b[i];
  });
  double omega = 2;
  for (int step = 1; step < kSteps; ++step) {
    omega = 1 / (1 - rho * rho * omega / 4);
    vectorFor(matrix_.rows(), [&, omega, gamma](Index i) {
      const double jacobi = newer[i] + gamma * inverseDiagonal_[i] * (b[i] - matrix_.product(i, newer));
      older[i] += omega * (jacobi - older[i]);
    });
    std::swap(older, newer);
  }
}

}  // namespace ocpc
