#include "linalg/symmetric_krylov.hpp"

#include <cmath>

#include "linalg/vectors.hpp"

namespace ocpc {

/// The Lanczos recurrence γₖ₊₁ vₖ₊₁ = A zₖ − δₖ vₖ − γₖ vₖ₋₁, with z = P⁻¹v, and a QR factorisation of its
/// tridiagonal matrix by rotations (c, s).
KrylovResult minres(const LinearMap& apply, const LinearMap& precondition, const Vector& b, Vector& x, double reduction,
                    int maxIterations) {
  const Index size = b.count();
  Vector v = b.clone(), olderV(size, 0), z(size), image(size), w(size, 0), olderW(size, 0);
  x.fill(0);
  precondition(v, z);
  const double first = std::sqrt(dot(v, z));
  if (!(first > 0)) return {0, 0, 0};
  double gamma = first, remaining = first, c = 1, olderC = 1, s = 0, olderS = 0;
  KrylovResult result;
  while (result.iterations < maxIterations && result.reduction > reduction) {
    ++result.iterations;
    parallelFor(size, [&](Index i) {
      v[i] /= gamma;
      z[i] /= gamma;
    });
    apply(z, image);
    const double delta = dot(image, z);
    parallelFor(size, [&](Index i) { olderV[i] = image[i] - delta * v[i] - gamma * olderV[i]; });
    std::swap(v, olderV);
    precondition(v, image);
    const double nextGamma = std::sqrt(std::max(dot(v, image), 0.0));

    const double pivot = c * delta - olderC * s * gamma, diagonal = std::hypot(pivot, nextGamma);
    const double above = s * delta + olderC * c * gamma, twoAbove = olderS * gamma;
    olderC = std::exchange(c, pivot / diagonal);
    olderS = std::exchange(s, nextGamma / diagonal);
    parallelFor(size, [&](Index i) {
      olderW[i] = (z[i] - twoAbove * olderW[i] - above * w[i]) / diagonal;
      x[i] += c * remaining * olderW[i];
    });
    std::swap(w, olderW);
    std::swap(z, image);
    remaining *= -s;
    gamma = nextGamma;
    result.reduction = std::abs(remaining) / first;
  }
  return result;
}

/// CG on P⁻¹A x = P⁻¹b with ⟨a, b⟩ = aᵀH b. H itself is never applied: H z is updated beside z.
KrylovResult bramblePasciakCg(const LinearMap& apply, const WeightedPreconditioner& precondition, const Vector& b,
                              Vector& x, double reduction, int maxIterations) {
  const Index size = b.count();
  Vector z(size), weightedZ(size), image(size), t(size), weightedT(size);
  x.fill(0);
  precondition(b, z, weightedZ);
  const double first = dot(z, weightedZ);
  if (!(first > 0)) return {0, 0, 0};
  Vector direction = z.clone();
  double rho = first;
  KrylovResult result;
  while (result.iterations < maxIterations && result.reduction > reduction) {
    ++result.iterations;
    apply(direction, image);
    precondition(image, t, weightedT);
    const double curvature = dot(weightedT, direction);
    if (!(curvature > 0)) break;
    const double step = rho / curvature;
    const double nextRho = parallelSum(size, [&](Index i) {
      x[i] += step * direction[i];
      z[i] -= step * t[i];
      weightedZ[i] -= step * weightedT[i];
      return z[i] * weightedZ[i];
    });
    parallelFor(size, [&, beta = nextRho / rho](Index i) { direction[i] = z[i] + beta * direction[i]; });
    rho = nextRho;
    result.reduction = std::sqrt(std::max(rho, 0.0) / first);
  }
  return result;
}

}  // namespace ocpc
