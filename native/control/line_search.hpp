// Plain PDAS cycles when α is small. It is, however, Newton's method on the convex dual function
//
//   Φ(y, p) = ½ yᵀM_y y + fᵀp + max_u [ (h + B p)ᵀu − ½ uᵀM_u u − Σ wᵢ|uᵢ| ]   subject to  K p + M_y y = g,
//
// so a line search on Φ makes it converge from anywhere. Each trial costs one projection u(p) and no linear solve.
#pragma once

#include "control/newton.hpp"

namespace ocpc {

/// Moves the iterate along the Newton direction, projects its control, and returns the length of the step. A full step
/// is taken if it meets Armijo's condition; else `armijo` halves it, and otherwise the minimum of Φ is sought.
double searchLine(Newton& newton, bool armijo, double accuracy);

}  // namespace ocpc
