// Checks every index, length, order and number of the plans and their data, so that the core may trust them.
// Each function throws Fault("invalid-plan"), or Fault("bad-mesh") for mesh data.
#pragma once

#include <cstdint>
#include <vector>

#include "plan/plan.hpp"

namespace ocpc {

/// What the checks of an assembly plan must know of the session's mesh.
struct MeshFacts {
  int dimension = 2;
  std::int64_t nodes = 0;
  std::vector<Entity> groups;
};

void validateMesh(const MeshPlan& plan, const MeshData& data);

/// Inputs may be empty only if `needInputs` is false.
void validateData(const SolveData& data, const MeshFacts& mesh, bool needInputs);

void validateAssembly(const AssemblyPlan& plan, const SolveData& data, const MeshFacts& mesh);

void validateSolver(const SolverPlan& plan);

/// The part of validateAssembly that concerns the general plan.
void validateGeneral(const AssemblyPlan& plan, const SolveData& data, const MeshFacts& mesh);

}  // namespace ocpc
