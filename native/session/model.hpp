// The assembled linear-quadratic problem on one mesh. Each update keeps the pieces whose plan and data are unchanged.
#pragma once

#include "control/problem.hpp"
#include "discrete/setting.hpp"
#include "fem/nodal_data.hpp"

namespace ocpc {

class Model {
 public:
  explicit Model(Setting& setting) : setting_(setting), mesh_(setting.mesh) {}

  /// Follows an update of the setting. Without a solver plan it builds no multigrid levels, unless a response needs
  /// them. `seconds` is added to.
  void update(const SolverPlan* solver, std::map<std::string, double>& seconds);
  /// The control's unknowns, and a notice if it has no effect.
  void describe(AssemblyReport& report) const;

  // These hold after an update with a solver plan and every input.
  [[nodiscard]] DiscreteProblem problem() const;
  [[nodiscard]] const Field& dirichletValues() const { return *dirichlet_; }
  [[nodiscard]] const Mask& controlNodes() const { return bounds_->present; }
  /// Whether the coefficient varies enough that multigrid may miss a mode.
  [[nodiscard]] bool isDelicate() const;
  /// Equal for two updates whose levels have the same unknowns.
  [[nodiscard]] std::uint64_t levelsKey() const;
  /// The largest relative error that rounding left in a response beyond what was asked, or 0.
  [[nodiscard]] double responseShortfall() const;

 private:
  void updateEquation();
  void updateLevels(Transfers transfers);
  void updateResponses(double tolerance);
  void updateCost();

  [[nodiscard]] Fingerprint keyOf(int value) { return setting_.keyOf(value); }
  [[nodiscard]] Fingerprint keyOf(const Coefficient& coefficient);
  [[nodiscard]] Coefficient coefficient(Role role) const;
  void refreshMatrix(const char* name, Cached<Matrix>& piece, Role role);
  void refreshLoad(const char* name, Cached<Field>& piece, Role role);

  Setting& setting_;
  const Mesh& mesh_;
  const AssemblyPlan* plan_ = nullptr;

  Cached<Stiffness> stiffness_;
  Cached<Hierarchy> hierarchy_;
  Cached<Matrix> gain_, stateWeight_, controlWeight_;
  Cached<Field> dirichlet_, source_, stateLoad_, controlLoad_, sparsity_, controlVolume_;
  Cached<Bounds> bounds_;
};

/// The relative error to which responses are solved for.
double responseTolerance(const SolverPlan* solver);

}  // namespace ocpc
