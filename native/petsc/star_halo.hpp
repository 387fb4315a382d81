// A halo on one of PETSc's star forests.
#pragma once

#include "linalg/halo.hpp"

namespace ocpc::petsc {

/// `places` holds the index of each node of the piece in the whole mesh.
std::shared_ptr<const Halo> makeHalo(Mask owned, const Array<Index>& places, Index wholeNodes, int dimension);

}  // namespace ocpc::petsc
