// From the objects of src/plan/ to the structs of plan/plan.hpp. Only types are checked here; plan/validate.hpp
// checks what the values mean.
#pragma once

#include "binding/reader.hpp"
#include "plan/plan.hpp"

namespace ocpc::binding {

MeshPlan readMeshPlan(const Reader& plan);
std::vector<MeshGroup> readGroups(const Reader& groups);
AssemblyPlan readAssemblyPlan(const Reader& plan);
SolverPlan readSolverPlan(const Reader& plan);
SolveData readSolveData(const Reader& data);

GeneralPlan readGeneralPlan(const Reader& plan);
Placed readPlaced(const Reader& source);
ControlPlan readControl(const Reader& source);

}  // namespace ocpc::binding
