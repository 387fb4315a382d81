// GMRES as in gmres.hpp, but in double precision and on vectors of any length.
#pragma once

#include "linalg/symmetric_krylov.hpp"

namespace ocpc {

/// `apply` is P⁻¹A, and x holds P⁻¹b on entry. It minimises Σ weights · (P⁻¹r)², and stops at an estimated relative
/// error.
KrylovResult solveByGmres(const LinearMap& apply, const Vector& weights, Vector& x, double error, int maxIterations);

}  // namespace ocpc
