// Parts of a mesh, as meshes of their own. Nodes, cells and facets keep their order.
#pragma once

#include "mesh/mesh.hpp"

namespace ocpc {

struct Excerpt {
  /// It has no coarser meshes, and no order of the caller's.
  Mesh mesh;
  /// Where its nodes and its cells stood.
  std::vector<Index> nodes, cells;
};

/// The cells at the marked nodes, with those of their facets that are on the boundary of `whole`.
Excerpt cellsAround(const Mesh& whole, const Mask& marked);

/// Takes the facets that are not marked off the boundary of a mesh that has not been refined.
void keepFacets(Mesh& mesh, const Mask& marked);

}  // namespace ocpc
