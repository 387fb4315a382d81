#include "session/model.hpp"

#include "fem/conductance.hpp"
#include "fem/influence.hpp"
#include "linalg/elliptic_solver.hpp"
#include "support/stopwatch.hpp"

namespace ocpc {
namespace {

constexpr double kDelicateContrast = 100;

}  // namespace

void Model::update(const SolverPlan* solver, std::map<std::string, double>& seconds) {
  Stopwatch clock;
  plan_ = &setting_.plan();
  updateEquation();
  seconds["assembly"] += clock.lap();
  if (solver != nullptr || !plan_->responses.empty())
    updateLevels(solver != nullptr ? solver->transfers : Transfers::Auto);
  seconds["multigrid"] += clock.lap();
  updateResponses(responseTolerance(solver));
  if (!plan_->responses.empty()) seconds["response"] += clock.lap();
  updateCost();
  seconds["assembly"] += clock.lap();
}

double responseTolerance(const SolverPlan* solver) {
  // An error in a target moves the control by up to √L / 2 times as much, relatively.
  return solver != nullptr ? std::clamp(1e-4 * solver->tolerance(), 1e-14, 1e-10) : 1e-10;
}

Fingerprint Model::keyOf(const Coefficient& coefficient) {
  Fingerprint key;
  for (const PlacedOnPart& term : coefficient.terms) key.add(keyOf(term.value)).add(setting_.partKey(term.part));
  if (coefficient.within != nullptr) key.add(setting_.partKey(plan_->control.part));
  if (coefficient.factor) key.add(keyOf(coefficient.factor->value));
  return key;
}

Coefficient Model::coefficient(Role role) const {
  Coefficient result;
  for (const Integral& integral : plan_->integrals) {
    if (integral.role == role) result.terms.push_back(static_cast<const PlacedOnPart&>(integral));
  }
  if (role == Role::ControlGain || role >= Role::ControlWeight) result.within = &setting_.part(plan_->control.part);
  if (role == Role::Reaction) result.rule = {false, "negative-reaction", "the coefficient of the state"};
  if (role == Role::StateWeight) result.rule = {false, "not-convex-in-state", "the weight of the state's square"};
  if (role == Role::ControlWeight) result.rule = {true, "not-convex-in-control", "the weight of the control's square"};
  if (role == Role::Sparsity) result.rule = {false, "negative-sparsity", "the weight of the L1 norm"};
  return result;
}

void Model::refreshMatrix(const char* name, Cached<Matrix>& piece, Role role) {
  const Coefficient sum = coefficient(role);
  setting_.refresh(name, piece, keyOf(sum), [&] { return setting_.assembler.matrix(setting_.environment(), sum); });
}

void Model::refreshLoad(const char* name, Cached<Field>& piece, Role role) {
  const Coefficient sum = coefficient(role);
  setting_.refresh(name, piece, keyOf(sum), [&] { return setting_.assembler.load(setting_.environment(), sum); });
}

void Model::updateEquation() {
  const Fingerprint& where = setting_.fixed().key();
  Fingerprint values;
  for (const PlacedOnPart& condition : plan_->dirichlet) values.add(keyOf(condition.value));
  setting_.refresh("dirichlet", dirichlet_, values.add(where),
                   [&] { return ocpc::dirichletValues(setting_.environment(), plan_->dirichlet); });

  const Coefficient reaction = coefficient(Role::Reaction);
  Fingerprint key = keyOf(reaction).add(where);
  for (const int entry : plan_->diffusion) key.add(keyOf(entry));
  setting_.refresh("stiffness", stiffness_, key, [&] {
    Stiffness stiffness =
        setting_.assembler.stiffness(setting_.environment(), plan_->diffusion, plan_->diffusionOrigin, reaction);
    requireAnchored(mesh_, stiffness.matrix->rowSum, *setting_.fixed(), setting_.knownConnected,
                    plan_->diffusionOrigin);
    return stiffness;
  });
  refreshLoad("source", source_, Role::Source);
  refreshMatrix("controlGain", gain_, Role::ControlGain);
}

void Model::updateLevels(Transfers transfers) {
  setting_.refresh(
      "multigrid", hierarchy_, Fingerprint(stiffness_.key()).add(static_cast<std::uint64_t>(transfers)), [&] {
        const bool geometric = transfers == Transfers::Auto
                                   ? suitsGeometricTransfers(mesh_, stiffness_->contrast, stiffness_->anisotropy)
                                   : transfers == Transfers::Geometric;
        return Hierarchy(stiffness_->matrix, setting_.fixed()->clone(),
                         Field::viewOf(setting_.assembler.mass()->rowSum),
                         geometric ? std::span(mesh_.nestings) : std::span<const Nesting>());
      });
}

void Model::updateResponses(double tolerance) {
  for (std::size_t k = 0; k < setting_.responses.size(); ++k) {
    Coefficient driven = coefficient(Role::ControlGain);
    driven.factor = plan_->responses[k];
    const Fingerprint key =
        keyOf(driven).add(stiffness_.key()).add(source_.key()).add(dirichlet_.key()).addNumber(tolerance);
    setting_.refresh("response", setting_.responses[k], key, [&] {
      const Field load = setting_.assembler.load(setting_.environment(), driven);
      Vector state = tabulate(mesh_.nodeCount(), [&](Index i) { return (*dirichlet_)[i]; });
      const Vector right = tabulate(mesh_.nodeCount(), [&](Index i) { return load[i] + (*source_)[i]; });
      const double error = EllipticSolver(*hierarchy_, 0).solve(right, state, tolerance);
      return Setting::Response{std::move(state), error <= tolerance ? 0 : error};
    });
  }
}

void Model::updateCost() {
  const ControlPlan& control = plan_->control;
  if (coefficient(Role::ControlWeight).terms.empty()) {
    throw Fault("not-convex-in-control", "the cost has no square of the control", control.origin);
  }
  refreshMatrix("stateWeight", stateWeight_, Role::StateWeight);
  refreshMatrix("controlWeight", controlWeight_, Role::ControlWeight);
  refreshLoad("stateLoad", stateLoad_, Role::StateLoad);
  refreshLoad("controlLoad", controlLoad_, Role::ControlLoad);
  refreshLoad("sparsity", sparsity_, Role::Sparsity);

  const Fingerprint& part = setting_.partKey(control.part);
  controlVolume_.update(part, [&] { return setting_.assembler.volume(setting_.part(control.part)); });
  setting_.refresh(
      "bounds", bounds_,
      keyOf(control.lower.value).add(keyOf(control.upper.value)).add(part).add(control.interiorOnly ? 1 : 0),
      [&] { return controlBounds(setting_.environment(), control); });
}

void Model::describe(AssemblyReport& report) const {
  const Mask& control = bounds_.get() != nullptr ? bounds_->present : setting_.part(plan_->control.part).nodes;
  report.controlUnknowns = static_cast<int>(parallelSum(mesh_.nodeCount(), [&](Index i) { return control[i]; }));
  if (gain_.get() != nullptr) {
    const bool observes = !coefficient(Role::StateWeight).terms.empty() || !coefficient(Role::StateLoad).terms.empty();
    const Influence influence{*setting_.fixed(), control, *gain_, observes ? stateWeight_.get() : nullptr,
                              stateLoad_.get()};
    if (auto notice = idleControl(setting_.environment(), plan_->control, influence)) report.notices.push_back(*notice);
  }
}

DiscreteProblem Model::problem() const {
  return {hierarchy_.get(),
          0,
          *stateWeight_,
          *gain_,
          *controlWeight_,
          *source_,
          *stateLoad_,
          *controlLoad_,
          *sparsity_,
          bounds_->lower,
          bounds_->upper,
          *controlVolume_,
          ResidualBound(setting_.conductance(), stiffness_->least),
          [&setting = setting_]() -> const Grid& { return setting.grid(); }};
}

bool Model::isDelicate() const { return stiffness_->contrast * mesh_.stretch * mesh_.stretch > kDelicateContrast; }

std::uint64_t Model::levelsKey() const {
  Fingerprint key = setting_.fixed().key();
  for (const Level& level : hierarchy_->levels) key.add(level.size()).add(level.prolongation.items.size());
  return key.hash;
}

double Model::responseShortfall() const {
  double largest = 0;
  for (const auto& response : setting_.responses)
    largest = response->shortfall <= largest ? largest : response->shortfall;
  return largest;
}

}  // namespace ocpc
