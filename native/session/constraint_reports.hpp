// What became of each constraint.
#pragma once

#include "discrete/levels.hpp"

namespace ocpc {

/// After convergence it first puts each control that a constraint bounds exactly within that bound.
std::vector<ConstraintReport> reportConstraints(FormProblem& problem, Iterand& iterand, Status status, bool withFields);

}  // namespace ocpc
