// Krylov methods for symmetric indefinite systems, in double precision. Both start from zero.
#pragma once

#include <functional>

#include "linalg/gmres.hpp"
#include "linalg/sparse.hpp"

namespace ocpc {

using LinearMap = std::function<void(const Vector& x, Vector& result)>;

/// MINRES with a symmetric positive definite preconditioner P, to a reduction of ‖r‖ in the norm of P⁻¹.
KrylovResult minres(const LinearMap& apply, const LinearMap& precondition, const Vector& b, Vector& x, double reduction,
                    int maxIterations);

/// z = P⁻¹ r and its image H z, where P⁻¹A is symmetric and positive in the inner product of H.
using WeightedPreconditioner = std::function<void(const Vector& r, Vector& z, Vector& weighted)>;

/// Bramble–Pasciak CG, to a reduction of ‖P⁻¹ r‖ in the norm of H.
KrylovResult bramblePasciakCg(const LinearMap& apply, const WeightedPreconditioner& precondition, const Vector& b,
                              Vector& x, double reduction, int maxIterations);

}  // namespace ocpc
