// Evaluates values of the plan over batches of points.
#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "fem/batch.hpp"
#include "fem/sample_history.hpp"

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
  SampleHistory interpolant;
  /// Whether any point that mattered lay outside the data.
  mutable std::atomic<bool> extrapolated{false};
};

struct FieldView {
  const double* values = nullptr;
  /// Whether it is one number.
  bool uniform = false;
};

/// What the leaves of a program stand for. Fields are in the mesh's own node order.
struct Environment {
  const Mesh& mesh;
  const std::vector<Instruction>& values;
  std::vector<const Selection*> parts{};
  std::vector<const Vector*> inputs{}, responses{};
  std::vector<const Table*> tables{};
  std::span<const CurveData> curves{};
  std::span<const PointSet> points{};
  std::span<const double> knownNumbers{};
  /// By the numbers of general_plan.hpp.
  std::vector<FieldView> fields{};
  double time = 0;
  bool notesExtrapolation = true;
  /// The copies that some fields point to.
  std::vector<std::shared_ptr<const Vector>> held{};

  /// Over several ranks it takes a copy, with the values that others hold.
  void setField(int field, FieldView view);
};

/// The instructions that some values need, in order.
std::vector<int> instructionsFor(const std::vector<Instruction>& values, std::span<const int> outputs);

/// One operation at one point.
double resultOf(const Environment& environment, const Instruction& instruction, const std::array<double, 3>& operands);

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
  /// Of the last run.
  const Basis& basis();

 private:
  [[nodiscard]] double* at(int index) const { return registers_.get() + std::ptrdiff_t{index} * kBatchPoints; }
  void interpolate(const double* nodal, int stride, double* out);
  void combine(const double* nodal, int stride, int derivative, double* out);
  void describeCells(const Instruction& leaf, double* out);
  void indicate(const Selection& part, double* out) const;
  void lookUp(const Table& table, double time, double* out);
  void load(const Instruction& leaf, double* out);

  const Program& program_;
  const Environment& environment_;
  std::unique_ptr<double[]> registers_;  // NOLINT(*-avoid-c-arrays): a vector would be zeroed for every chunk.
  Batch batch_;
  std::unique_ptr<Basis> basis_;
  bool hasBasis_ = false;
  int pointsPerItem_ = 1, points_ = 0;
};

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
