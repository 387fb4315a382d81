#pragma once

#include "plan/plan.hpp"

namespace ocpc {

/// out[k] = op(a[k], b[k], c[k]) for an operation with operands. `out` overlaps none of them. NaN is passed on.
void applyElementwise(Op op, const double* a, const double* b, const double* c, double* out, int count);

}  // namespace ocpc
