// The core's front door: one mesh, and all that has been assembled and solved on it.
//
// Calls block, and run on the caller's thread inside an ExecutionScope, one at a time. They throw Fault or
// std::bad_alloc, after which the session is still usable. Plans and data must have passed plan/validate.hpp.
// Over several ranks each makes the same calls, and a Fault may leave the others waiting, so it must end them all.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "plan/outcome.hpp"
#include "plan/plan.hpp"

namespace ocpc {

class Divider;

enum class Fields : std::uint8_t { None, Solution, All };

/// Where a solve starts: afresh, from the last solution, or from that one time step on.
enum class Start : std::uint8_t { Cold, Warm, Shifted };

struct SolveRequest {
  Fields fields = Fields::Solution;
  /// Whether more solves will follow, so that it pays to keep what a warm start needs.
  bool reusable = false;
  Start start = Start::Warm;
  /// The memory that sparse factors and dense sensitivities may take.
  double factorBytes = 0;
  /// False if a problem in time must find its states again from checkpoints.
  bool keepsHistory = true;
  std::function<void(const Iteration&)> onIteration;
};

class Session {
 public:
  /// Builds the mesh. Throws "too-many-nodes", before allocating, if it would have more than `maxNodes`.
  Session(const MeshPlan& plan, const MeshData& data, std::int64_t maxNodes, Divider& divider);
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  [[nodiscard]] MeshSummary meshSummary() const;
  /// Whether each group of the mesh holds cells or facets.
  [[nodiscard]] std::vector<Entity> groupKinds() const;
  [[nodiscard]] MeshArrays exportMesh() const;

  /// Checks and assembles all that does not wait for an input. With a solver plan, it also builds the multigrid levels
  /// and the responses. Pieces that are unchanged since the last call are kept.
  AssemblyReport prepare(const AssemblyPlan& plan, const SolverPlan* solver, SolveData data, bool keepsHistory);

  /// Prepares, then solves.
  Outcome solve(const AssemblyPlan& plan, const SolverPlan& solver, SolveData data, const SolveRequest& request);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ocpc
