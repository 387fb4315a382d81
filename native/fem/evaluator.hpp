// Evaluates values of the plan over batches of points.
#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "fem/sample_table.hpp"
#include "mesh/mesh.hpp"

namespace ocpc {

/// A part of the plan, found on the mesh.
struct Selection {
  Entity of = Entity::Cells;
  /// 1 for its cells or facets, and at their nodes.
  Mask members, nodes;
  Extent extent;
  bool whole = false;
};

struct Table {
  SampleData data;
  std::unique_ptr<SampleTable> interpolant;
  /// Whether any point that mattered lay outside the data.
  mutable std::atomic<bool> extrapolated{false};
};

/// What the leaves of a program stand for. Fields are in the mesh's own node order.
struct Environment {
  const Mesh& mesh;
  const std::vector<Instruction>& values;
  std::vector<const Selection*> parts{};
  std::vector<const Vector*> inputs{}, responses{};
  std::vector<const Table*> tables{};
  const Vector *state = nullptr, *control = nullptr;
  bool notesExtrapolation = true;
};

/// Where a batch's points lie. The two rules have one point for each vertex, and equal weights.
enum class Sites : std::uint8_t { Nodes, Centroids, Quadrature, Vertices };

/// The barycentric coordinate that a point of the symmetric degree-2 rule has for its own vertex, and for each other.
constexpr double ownShare(int vertices) {
  if (vertices == 1) return 1;
  return vertices == 2 ? 0.78867513459481288225 : (vertices == 3 ? 2.0 / 3 : 0.58541019662496845446);
}
constexpr double otherShare(int vertices) { return vertices == 1 ? 0 : (1 - ownShare(vertices)) / (vertices - 1); }

constexpr int kBatchSize = 64, kBatchPoints = 4 * kBatchSize;

/// Up to kBatchSize cells, facets or nodes.
struct Batch {
  Sites sites = Sites::Nodes;
  Entity of = Entity::Cells;
  std::span<const Index> items;
};

/// The instructions that some values need, with registers that are reused once their value is dead.
class Program {
 public:
  Program(const std::vector<Instruction>& values, std::span<const int> outputs);

 private:
  friend class Evaluator;
  struct Step {
    Instruction instruction;
    int target;
  };
  std::vector<Step> steps_;
  std::vector<int> outputs_;
  int registers_ = 0;
};

/// One for each thread.
class Evaluator {
 public:
  Evaluator(const Program& program, const Environment& environment);

  /// Returns the number of points. Those of one item are consecutive.
  int run(const Batch& batch);
  [[nodiscard]] const double* output(std::size_t k) const { return at(program_.outputs_[k]); }

  /// Throws "not-finite" unless output k of the last run is finite at every point.
  void requireFinite(std::size_t k, int origin);
  /// A point of the last run, for a message.
  std::string where(int point);

 private:
  [[nodiscard]] double* at(int index) const { return registers_.get() + std::ptrdiff_t{index} * kBatchPoints; }
  void interpolate(const double* nodal, int stride, double* out) const;
  void indicate(const Selection& part, double* out) const;
  void lookUp(const Table& table, double* out);
  void load(const Instruction& leaf, double* out);

  const Program& program_;
  const Environment& environment_;
  std::unique_ptr<double[]> registers_;  // NOLINT(*-avoid-c-arrays): a vector would be zeroed for every chunk.
  Batch batch_;
  int pointsPerItem_ = 1, points_ = 0;
};

/// Runs body(items) on the members of [begin, end), at most kBatchSize at a time.
template <class IsMember, class Body>
void forEachBatch(Index begin, Index end, const IsMember& isMember, const Body& body) {
  std::array<Index, kBatchSize> items{};
  for (Index i = begin; i < end;) {
    std::size_t count = 0;
    for (; i < end && count < items.size(); ++i) {
      items[count] = i;
      count += isMember(i) ? 1 : 0;
    }
    if (count > 0) body(std::span<const Index>(items.data(), count));
  }
}

/// Writes a value at the nodes where isMember(node) holds. `check` sees each run of the evaluator, and its nodes.
template <class IsMember, class Check>
void evaluateAtNodes(const Environment& environment, int value, const IsMember& isMember, const Check& check,
                     Vector& out) {
  const Program program(environment.values, {&value, 1});
  parallelChunks(environment.mesh.nodeCount(), [&](Index begin, Index end) {
    Evaluator evaluator(program, environment);
    forEachBatch(begin, end, isMember, [&](std::span<const Index> nodes) {
      evaluator.run({Sites::Nodes, Entity::Cells, nodes});
      check(evaluator, nodes);
      for (std::size_t k = 0; k < nodes.size(); ++k) out[nodes[k]] = evaluator.output(0)[k];
    });
  });
}

}  // namespace ocpc
