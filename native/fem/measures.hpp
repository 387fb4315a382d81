#pragma once

#include "fem/evaluator.hpp"

namespace ocpc {

/// Takes each measure. Those on one part share a pass over it, and the values that they have in common.
/// If `checked`, an integrand that is not finite is a fault.
std::vector<double> integrateMeasures(const Environment& environment, std::span<const Measure> measures, bool checked);

}  // namespace ocpc
