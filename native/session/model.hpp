// The assembled problem on one mesh. Each update keeps the pieces whose plan and data are unchanged.
#pragma once

#include "control/problem.hpp"
#include "fem/assembly.hpp"
#include "fem/nodal_data.hpp"
#include "session/fingerprint.hpp"

namespace ocpc {

class Model {
 public:
  Model(const Mesh& mesh, bool knownConnected) : mesh_(mesh), knownConnected_(knownConnected), assembler_(mesh) {}

  /// Without a solver plan it builds no multigrid levels, unless a response needs them. `seconds` is added to.
  AssemblyReport update(const AssemblyPlan& plan, const SolverPlan* solver, SolveData data,
                        std::map<std::string, double>& seconds);

  // These hold after an update with a solver plan and every input.
  [[nodiscard]] DiscreteProblem problem() const;
  [[nodiscard]] Environment environment(const AssemblyPlan& plan) const;
  [[nodiscard]] const Field& dirichletValues() const { return *dirichlet_; }
  [[nodiscard]] const Mask& controlNodes() const { return bounds_->present; }
  /// Whether the coefficient varies enough that multigrid may miss a mode.
  [[nodiscard]] bool isDelicate() const;
  /// Equal for two updates whose levels have the same unknowns.
  [[nodiscard]] std::uint64_t levelsKey() const;
  /// The largest relative error that rounding left in a response beyond what was asked, or 0.
  [[nodiscard]] double responseShortfall() const;
  void addExtrapolationNotices(AssemblyReport& report) const;

 private:
  struct Response {
    Vector state;
    double shortfall;
  };

  void takeData(SolveData data);
  void updateParts();
  void updateEquation();
  void updateLevels(Transfers transfers);
  void updateResponses(double tolerance);
  void updateCost();
  void describe(AssemblyReport& report) const;

  [[nodiscard]] Fingerprint keyOf(int value);
  [[nodiscard]] Fingerprint keyOf(const Coefficient& coefficient);
  [[nodiscard]] Coefficient coefficient(Role role) const;
  template <class T, class Build>
  void refresh(const char* name, Cached<T>& piece, const Fingerprint& key, const Build& build);
  void refreshMatrix(const char* name, Cached<Matrix>& piece, Role role);
  void refreshLoad(const char* name, Cached<Field>& piece, Role role);

  const Mesh& mesh_;
  bool knownConnected_;
  Assembler assembler_;

  // Of the update under way.
  const AssemblyPlan* plan_ = nullptr;
  std::vector<std::optional<Fingerprint>> valueKeys_;
  std::vector<std::string> rebuilt_;

  std::vector<Cached<Vector>> inputs_;
  std::vector<Cached<std::unique_ptr<Table>>> tables_;
  std::vector<Cached<Selection>> parts_;
  Cached<Mask> fixed_;
  Cached<Stiffness> stiffness_;
  Cached<Hierarchy> hierarchy_;
  Cached<Matrix> gain_, stateWeight_, controlWeight_;
  Cached<Field> dirichlet_, source_, stateLoad_, controlLoad_, sparsity_, controlVolume_;
  Cached<Bounds> bounds_;
  std::vector<Cached<Response>> responses_;
};

}  // namespace ocpc
