// Solves a FormProblem from a start of its own: on the coarsest mesh that it is nested in, and then on each finer one.
#pragma once

#include "discrete/form_problem.hpp"
#include "optimise/minimise.hpp"

namespace ocpc {

/// The kind that suits the plan and the memory.
std::unique_ptr<FormProblem> makeFormProblem(Setting& setting, double tolerance, bool knownConvex);

struct GeneralSolution {
  Iterand iterand;
  Ending ending;
};

/// What has failed on a problem already: nothing, the cycle, or active sets too.
enum class Hardship : std::uint8_t { None, Cycle, ActiveSets };

/// `earlier` may hold a start: x, and multipliers if it has any. If that fails, the solve starts afresh.
/// Where the problem has a value at no start, the point's x is the first guess, and it has no rows.
GeneralSolution solveGenerally(FormProblem& problem, const GeneralPhase& phase, Hardship known, Earlier earlier,
                               bool shifted, Monitor& monitor);

}  // namespace ocpc
