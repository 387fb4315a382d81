// Sensors and point sources, found on the mesh.
#pragma once

#include "mesh/mesh.hpp"

namespace ocpc {

struct PointSet {
  struct Place {
    /// −1 if it is not in this rank's piece.
    Index cell = -1;
    /// Its barycentric coordinates.
    std::array<double, 4> shares{};
  };

  const PointData* data = nullptr;
  std::vector<Place> places;
};

/// In one pass over the cells. Throws "point-outside" for a point that is further from the mesh than its set's reach,
/// times `slack`, and rounding.
std::vector<PointSet> locatePoints(const Mesh& mesh, std::span<const PointData> sets, double slack);

}  // namespace ocpc
