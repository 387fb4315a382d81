// The solvers of linalg/halo.hpp, on hypre's BoomerAMG and MUMPS.
#pragma once

#include "petsc/spread_matrix.hpp"

namespace ocpc::petsc {

/// Makes `pc` BoomerAMG, with the settings that hypre's manual gives for the dimension.
void useBoomerAmg(PC pc, int dimension);

std::unique_ptr<SpreadSolver> makeSolver(SpreadMatrix matrix, int dimension);
std::unique_ptr<SpreadCoupledCycle> makeCoupledCycle(SpreadMatrix matrix, int dimension);
std::unique_ptr<Factors> makeFactors(const Halo& halo, const std::vector<Block>& blocks, const Vector& scale,
                                     Factors::Kind kind);

}  // namespace ocpc::petsc
