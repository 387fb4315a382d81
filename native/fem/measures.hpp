#pragma once

#include "fem/evaluator.hpp"

namespace ocpc {

/// Integrates each measure. Those on one part share a pass over it, and the values that they have in common.
/// If `checked`, a value that is not finite is a fault.
std::vector<double> integrateMeasures(const Environment& environment, std::span<const Measure> measures, bool checked);

}  // namespace ocpc
