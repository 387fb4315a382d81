// What a session hands back, as src/plan/outcome.ts documents it.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "support/array.hpp"
#include "support/error.hpp"

namespace ocpc {

enum class Status : std::uint8_t { Converged, MaxIterations, Stalled, NumericalError, Infeasible };

struct MeshSummary {
  int dimension = 2;
  std::int64_t nodes = 0, cells = 0;
  double measure = 0, longestEdge = 0;
};

struct MeshArrays {
  Array<double> points;
  Array<std::int32_t> cells;
  /// For one rank's piece, the indices in the whole mesh. A cell that another rank owns has −1.
  Array<double> nodeIds, cellIds;
};

struct PhaseReport {
  std::string method;
  int nodes = 0, iterations = 0, linearIterations = 0;
  double seconds = 0;
};

struct Iteration {
  std::string method;
  int phase = 0, nodes = 0, iteration = 0;
  double residual = 0, eta = 0;
  int linearIterations = 0;
  double step = 1;
  int active = 0;
  double seconds = 0;
  int stage = 0;
};

struct Extent {
  std::int64_t count = 0;
  double measure = 0;
};

struct AssemblyReport {
  int stateUnknowns = 0, controlUnknowns = 0;
  std::vector<Extent> parts;
  Extent freeBoundary;
  std::vector<int> freeBoundaryGroups;
  double ungroupedFreeBoundary = 0;
  std::vector<Finding> notices;
  std::vector<std::string> rebuilt;
};

struct ActiveTally {
  double lower = 0, upper = 0, zero = 0;
};

struct ConstraintReport {
  double violation = 0, multiplier = 0;
  /// Rows that bind.
  double active = 0;
  /// Where it is missed most, or else binds hardest. The point is empty for a scalar constraint.
  std::vector<double> point;
  int instant = 0;
  /// Of each row, if asked for.
  Array<double> multipliers;
};

struct Outcome {
  Status status = Status::NumericalError;
  std::string reason;
  double residual = 0, eta = 0;
  AssemblyReport assembly;
  ActiveTally active, activeShare;
  std::vector<double> measures, outputs;
  std::vector<ConstraintReport> constraints;
  bool local = false;
  std::vector<PhaseReport> phases;
  std::vector<Iteration> history;
  std::map<std::string, double> seconds;
  Array<double> state, adjoint;
  std::vector<Array<double>> controls;
  Array<std::int8_t> activeSet;
  std::vector<Array<double>> nodalOutputs;
  std::vector<Array<std::uint8_t>> partNodes, partCells;
  Array<std::int32_t> cellGroup;
};

}  // namespace ocpc
