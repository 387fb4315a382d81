// The general method, with its restoration phase: when the constraints block it, it seeks their least miss. If that is
// zero it goes on from there, and otherwise the problem is infeasible.
#pragma once

#include "optimise/newton_method.hpp"

namespace ocpc {

/// After Status::Infeasible the iterand has the least miss, and the multipliers mark the constraints that cause it.
Ending minimise(Problem& problem, NewtonGoal goal, Index nodes, Iterand& iterand, Monitor& monitor);

}  // namespace ocpc
