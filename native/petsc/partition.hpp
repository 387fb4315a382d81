// Which rank owns each node.
#pragma once

#include "linalg/vectors.hpp"

namespace ocpc::petsc {

/// Marks this rank's nodes of a graph that every rank holds. Throws "too-many-ranks" if one would have none.
Mask ownNodes(const Pattern& graph, int rank);

/// This rank's nodes along each axis of a grid, by halving the longest.
std::vector<Range> ownBlock(std::vector<Range> block, int rank);

}  // namespace ocpc::petsc
