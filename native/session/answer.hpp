// From a solution, by either method, to the outcome.
#pragma once

#include "control/driver.hpp"
#include "discrete/levels.hpp"
#include "session/model.hpp"
#include "session/session.hpp"

namespace ocpc {

/// Both fill all but the assembly report, the record of the solve and its times.
void answerLinearQuadratic(Setting& setting, const Model& model, const Phase& phase, Solution solution, Fields fields,
                           Outcome& outcome);
void answerGeneral(FormProblem& problem, const GeneralPhase& phase, GeneralSolution& solution, Fields fields,
                   Outcome& outcome);

}  // namespace ocpc
