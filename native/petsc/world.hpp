// The door to PETSc and MPI. Only this folder includes them.
#pragma once

#include "mesh/mesh.hpp"

namespace ocpc::petsc {

/// Starts both, and joins the processes that the launcher has started.
const Ranks& join();
/// Every rank must call it, and none may solve afterwards.
void leave();

std::unique_ptr<Divider> makeDivider();

}  // namespace ocpc::petsc
