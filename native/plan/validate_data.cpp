// The checks of meshes, inputs and tables.
#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <string>

#include "plan/validate.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

namespace ocpc {
namespace {

constexpr std::size_t kMaxLength = std::numeric_limits<Index>::max();

void require(bool condition, const char* detail, const char* code = "invalid-plan") {
  if (!condition) throw Fault(code, detail);
}

bool allFinite(const std::vector<double>& values) {
  throwIfCancelled();
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

bool allBelow(const std::vector<std::int32_t>& indices, std::size_t count) {
  throwIfCancelled();
  return std::ranges::all_of(indices, [&](std::int32_t i) { return i >= 0 && static_cast<std::size_t>(i) < count; });
}

bool positive(double value) { return std::isfinite(value) && value > 0; }

void validateGrid(const MeshPlan& plan) {
  const std::size_t dimension = plan.cells.size();
  require(dimension >= 1 && dimension <= 3, "a grid must have 1, 2 or 3 axes");
  require(plan.lower.size() == dimension && plan.upper.size() == dimension, "a grid needs two ends for each axis");
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    require(positive(plan.upper[axis] - plan.lower[axis]), "the ends of a grid's axis must be finite and increase");
    require(plan.cells[axis] >= 1, "a grid needs at least one cell along each axis");
  }
}

void validateCells(const MeshData& data, std::size_t nodes) {
  const std::size_t corners = data.dimension + 1;
  std::vector<bool> used(nodes);
  for (std::size_t cell = 0; cell * corners < data.cells.size(); ++cell) {
    if (cell % kGrain == 0) throwIfCancelled();
    const std::int32_t* first = &data.cells[cell * corners];
    for (const std::int32_t* node = first; node < first + corners; ++node) {
      const bool exists = *node >= 0 && static_cast<std::size_t>(*node) < nodes;
      if (!exists || std::find(first, node, *node) != node) {
        throw Fault("bad-mesh", "cell " + std::to_string(cell) + " has node " + std::to_string(*node) +
                                    (exists ? " twice" : ", but the nodes are 0 to " + std::to_string(nodes - 1)));
      }
      used[*node] = true;
    }
  }
  const auto unused = std::find(used.begin(), used.end(), false);
  if (unused != used.end()) {
    throw Fault("bad-mesh", "node " + std::to_string(unused - used.begin()) + " belongs to no cell");
  }
}

void validateMeshData(const MeshData& data) {
  const auto check = [](bool condition, const char* detail) { require(condition, detail, "bad-mesh"); };
  check(data.dimension >= 1 && data.dimension <= 3, "the dimension must be 1, 2 or 3");
  const std::size_t dimension = data.dimension;
  check(!data.points.empty() && !data.cells.empty(), "the mesh is empty");
  check(data.points.size() <= kMaxLength && data.cells.size() <= kMaxLength, "the mesh is too large to index");
  check(data.points.size() % dimension == 0, "the number of coordinates is not a multiple of the dimension");
  check(data.cells.size() % (dimension + 1) == 0, "each cell needs one node more than the dimension");
  check(allFinite(data.points), "a coordinate is not finite");
  const std::size_t nodes = data.points.size() / dimension;
  validateCells(data, nodes);
  for (const MeshGroup& group : data.groups) {
    check(group.members.size() <= kMaxLength, "a group is too large to index");
    if (group.of == Entity::Cells) {
      check(allBelow(group.members, data.cells.size() / (dimension + 1)), "a group has a cell that does not exist");
    } else {
      check(group.members.size() % dimension == 0, "each facet of a group needs as many nodes as the dimension");
      check(allBelow(group.members, nodes), "a group has a node that does not exist");
    }
  }
}

/// The number of the table's own coordinates.
int validateFrame(const SampleData& table, int meshDimension) {
  if (table.origin.empty()) return meshDimension;
  const auto width = static_cast<std::size_t>(meshDimension);
  const std::size_t count = table.directions.size() / width;
  require(table.origin.size() == width && table.directions.size() == count * width && count > 0 && count < width,
          "a table's frame needs an origin, and fewer directions than the mesh has");
  require(allFinite(table.origin) && allFinite(table.directions), "a table's frame is not finite");
  return static_cast<int>(count);
}

void validateTetrahedra(const SampleData& table) {
  const std::size_t corners = table.tetrahedra.size();
  require(corners > 0 && corners % 4 == 0 && corners <= kMaxLength && table.neighbours.size() == corners,
          "a table needs tetrahedra of four points and four neighbours each");
  require(allBelow(table.tetrahedra, table.values.size()), "a table's tetrahedron has a point that does not exist");
  const auto [least, greatest] = std::ranges::minmax(table.neighbours);
  require(least == -1 && greatest < static_cast<int>(corners / 4), "a table's tetrahedra have the wrong neighbours");
}

bool increases(const std::vector<double>& values) {
  return allFinite(values) && std::ranges::adjacent_find(values, std::greater_equal<>()) == values.end();
}

void validateTable(const SampleData& table, int meshDimension) {
  const int dimension = validateFrame(table, meshDimension);
  require(!table.values.empty() && table.values.size() <= kMaxLength / 3, "a table is empty or too large");
  require(allFinite(table.values), "a table's value is not finite");
  if (table.axes.empty()) {
    require(dimension == (table.tetrahedra.empty() ? 2 : 3), "a table needs triangles in 2D and tetrahedra in 3D");
    require(table.points.size() == dimension * table.values.size(), "a table needs one point for each value");
    require(allFinite(table.points), "a table's coordinate is not finite");
    if (dimension == 3) return validateTetrahedra(table);
    require(!table.triangles.empty() && table.triangles.size() % 3 == 0 && table.triangles.size() <= kMaxLength,
            "a table needs triangles of three points each");
    require(allBelow(table.triangles, table.values.size()), "a table's triangle has a point that does not exist");
    return;
  }
  require(static_cast<int>(table.axes.size()) == dimension, "a table needs one axis for each dimension");
  double size = 1;
  for (const std::vector<double>& axis : table.axes) {
    require(increases(axis), "a table's axis must be finite and increase");
    size *= static_cast<double>(axis.size());
  }
  require(size == static_cast<double>(table.values.size()), "a table needs one value for each point of its grid");
}

}  // namespace

void validateMesh(const MeshPlan& plan, const MeshData& data) {
  require(plan.refine >= 0, "the number of refinements is negative");
  require(!plan.maxEdge || *plan.maxEdge > 0, "the longest edge must be positive");
  switch (plan.shape) {
    case MeshPlan::Shape::Grid:
      validateGrid(plan);
      break;
    case MeshPlan::Shape::Disk:
      require(plan.center.size() == 2 && allFinite(plan.center), "a disk's centre needs two finite coordinates");
      require(positive(plan.radius), "a disk's radius must be positive and finite");
      break;
    case MeshPlan::Shape::Data:
      validateMeshData(data);
      break;
  }
}

void validateData(const SolveData& data, const MeshFacts& mesh, bool needInputs) {
  for (const std::vector<double>& input : data.inputs) {
    if (input.empty() && !needInputs) continue;
    require(static_cast<std::int64_t>(input.size()) == mesh.nodes, "an input needs one value for each node");
    require(allFinite(input), "an input's value is not finite");
  }
  for (const SampleData& table : data.tables) {
    require(table.times.size() == table.instants.size() && increases(table.times),
            "a table needs one finite, increasing time for each instant");
    if (table.instants.empty()) validateTable(table, mesh.dimension);
    for (const SampleData& instant : table.instants) validateTable(instant, mesh.dimension);
  }
}

}  // namespace ocpc
