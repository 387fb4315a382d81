// Carries what a solve has found to the mesh that is nested in its own.
#pragma once

#include "discrete/form_problem.hpp"

namespace ocpc {

/// Of x. A control takes the mean of those parents that have one, and is on a bound where they all are.
Vector prolonged(const FormProblem& coarse, const Vector& from, const FormProblem& fine);
/// Where the state is given, the adjoint is a force, and stands apart from its neighbours.
Vector prolongedAdjoint(const FormProblem& coarse, const Vector& from, const FormProblem& fine);
/// A pair takes the geometric mean of its parents, which keeps its product. Every node must have its rows.
Centre prolonged(const FormProblem& coarse, const Centre& from, const FormProblem& fine);

}  // namespace ocpc
