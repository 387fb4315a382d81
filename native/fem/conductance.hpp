// How the shapes of the cells bear on the linear solvers.
#pragma once

#include "linalg/residual_bound.hpp"
#include "mesh/mesh.hpp"

namespace ocpc {

/// volume / h² at each node, with h its longest edge.
Conductance conductances(const Mesh& mesh, const Vector& volume);

/// Point smoothers and full coarsening lose their rate where the coefficient jumps, where it or the cells are
/// stretched, and at slivers. Aggregation follows the matrix instead.
bool suitsGeometricTransfers(const Mesh& mesh, double contrast, double anisotropy);

}  // namespace ocpc
