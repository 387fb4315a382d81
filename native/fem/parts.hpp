#pragma once

#include "fem/evaluator.hpp"

namespace ocpc {

/// Finds a part on the mesh. The environment holds the parts before it.
Selection selectPart(const Environment& environment, const Part& part);

/// Throws if the part is empty.
void requireMembers(const Mesh& mesh, const Part& part, const Selection& selection);

/// The boundary facets in none of `covered`, and the groups that they touch.
void reportFreeBoundary(const Mesh& mesh, std::span<const Selection* const> covered, AssemblyReport& report);

/// For each cell before refinement, the last cell group that holds it, or −1.
std::vector<Index> cellGroups(const Mesh& mesh);

}  // namespace ocpc
