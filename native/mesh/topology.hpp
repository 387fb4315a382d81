// What follows from the cells of an unstructured mesh: its graph, its boundary and its connected pieces.
#pragma once

#include "mesh/mesh.hpp"

namespace ocpc {

using Incidence = Rows<Index>;

/// The cells at each node.
Incidence cellsAtNodes(const Mesh& mesh);

std::shared_ptr<const Pattern> nodeGraph(const Mesh& mesh, const Incidence& incidence);

/// A facet's nodes in increasing order; in 2D the last is −1.
using FacetKey = std::array<Index, 3>;

FacetKey facetKey(std::span<const Index> nodes);

/// Sets the mesh's facets, in the order of their keys. Throws "bad-mesh" if three cells share a facet.
void findBoundary(Mesh& mesh, const Incidence& incidence);

/// For each node, the lowest node that is connected to it.
std::vector<Index> connectedPieces(const Pattern& graph);

}  // namespace ocpc
