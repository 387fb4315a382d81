// The two forms of the quadratic model.
#pragma once

#include "step/derivatives.hpp"

namespace ocpc {

/// The step solvers, from the quickest to the surest.
enum class Rung : std::uint8_t { Cycle, Reduced, Direct };

/// Keeps the matrices sparse. A small system is factored. Any other goes to the solver that `rung` names, which is
/// moved on when that one cannot take it or is slow.
std::unique_ptr<LocalModel> makeSparseModel(Derivatives derivatives, Rung& rung);

/// The state's answer to each control unknown: −A⁻¹B by columns. One that is zero is empty.
using Sensitivities = std::vector<Vector>;

Sensitivities sensitivitiesOf(const Derivatives& derivatives, double error);

/// For uniform controls alone: eliminates the state, and keeps the reduced Hessian as a dense matrix.
std::unique_ptr<LocalModel> makeDenseModel(Derivatives derivatives, std::shared_ptr<const Sensitivities> sensitivities);

}  // namespace ocpc
