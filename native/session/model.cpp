#include "session/model.hpp"

#include "fem/influence.hpp"
#include "fem/parts.hpp"
#include "linalg/elliptic_solver.hpp"
#include "support/stopwatch.hpp"

namespace ocpc {
namespace {

/// Point smoothers and full coarsening lose their rate past these; aggregation follows the coefficient instead.
constexpr double kGeometricContrast = 30, kGeometricAnisotropy = 4;
constexpr double kDelicateContrast = 100;

template <class Values>
Fingerprint contentKey(const Values& values) {
  Fingerprint key;
  for (const auto& part : mapChunks(static_cast<Index>(values.size()), [&](Index begin, Index end) {
         Fingerprint chunk;
         for (Index i = begin; i < end; ++i) chunk.addNumber(values[i]);
         return chunk;
       })) {
    key.add(part);
  }
  return key;
}

}  // namespace

template <class T, class Build>
void Model::refresh(const char* name, Cached<T>& piece, const Fingerprint& key, const Build& build) {
  if (piece.update(key, build) && std::ranges::find(rebuilt_, name) == rebuilt_.end()) rebuilt_.emplace_back(name);
}

AssemblyReport Model::update(const AssemblyPlan& plan, const SolverPlan* solver, SolveData data,
                             std::map<std::string, double>& seconds) {
  Stopwatch clock;
  plan_ = &plan;
  valueKeys_.assign(plan.values.size(), std::nullopt);
  rebuilt_.clear();
  responses_.resize(plan.responses.size());
  takeData(std::move(data));
  updateParts();
  updateEquation();
  seconds["assembly"] += clock.lap();
  if (solver != nullptr || !plan.responses.empty())
    updateLevels(solver != nullptr ? solver->transfers : Transfers::Auto);
  seconds["multigrid"] += clock.lap();
  // An error in a target moves the control by up to √L / 2 times as much, relatively.
  updateResponses(solver != nullptr ? std::clamp(1e-4 * solver->phases.back().tolerance, 1e-14, 1e-10) : 1e-10);
  if (!plan.responses.empty()) seconds["response"] += clock.lap();
  updateCost();
  AssemblyReport report;
  describe(report);
  seconds["assembly"] += clock.lap();
  return report;
}

void Model::takeData(SolveData data) {
  inputs_.resize(data.inputs.size());
  for (std::size_t k = 0; k < inputs_.size(); ++k) {
    const std::vector<double>& values = data.inputs[k];
    Fingerprint key = contentKey(values);
    key.pending = values.empty();
    inputs_[k].update(
        key, [&] { return tabulate(mesh_.nodeCount(), [&](Index i) { return values[mesh_.callersNode(i)]; }); });
  }
  tables_.resize(data.tables.size());
  for (std::size_t k = 0; k < tables_.size(); ++k) {
    SampleData& samples = data.tables[k];
    Fingerprint key = contentKey(samples.values).add(contentKey(samples.points)).add(contentKey(samples.triangles));
    key.add(contentKey(samples.tetrahedra)).add(contentKey(samples.origin)).add(contentKey(samples.directions));
    key.add(contentKey(std::vector{samples.thickness}));
    for (const auto& axis : samples.axes) key.add(contentKey(axis));
    refresh("samples", tables_[k], key, [&] {
      auto table = std::make_unique<Table>();
      table->data = std::move(samples);
      table->interpolant = makeSampleTable(table->data);
      return table;
    });
  }
}

Environment Model::environment(const AssemblyPlan& plan) const {
  Environment result{mesh_, plan.values};
  for (const auto& part : parts_) result.parts.push_back(part.get());
  for (const auto& input : inputs_) result.inputs.push_back(input.get());
  for (const auto& table : tables_) result.tables.push_back(table->get());
  for (const auto& response : responses_)
    result.responses.push_back(response.get() != nullptr ? &response->state : nullptr);
  return result;
}

/// Keys are found on demand, as those of parts and responses exist only once these have been updated.
Fingerprint Model::keyOf(int value) {
  for (std::vector<int> wanted{value}; !wanted.empty();) {
    const Instruction& instruction = plan_->values[wanted.back()];
    const std::size_t waiting = wanted.size();
    Fingerprint key = Fingerprint().add(static_cast<std::uint64_t>(instruction.op));
    for (int k = 0; k < operandCount(instruction.op); ++k) {
      if (const auto& known = valueKeys_[instruction.args[k]]) {
        key.add(*known);
      } else {
        wanted.push_back(instruction.args[k]);
      }
    }
    if (wanted.size() > waiting) continue;
    const int index = instruction.args[0];
    if (instruction.op == Op::Const) key.addNumber(instruction.constant);
    if (instruction.op == Op::X) key.add(index);
    if (instruction.op == Op::Inside) key.add(parts_[index].key());
    if (instruction.op == Op::Input) key.add(inputs_[index].key());
    if (instruction.op == Op::Table) key.add(tables_[index].key());
    if (instruction.op == Op::Response) key.add(responses_[index].key());
    valueKeys_[wanted.back()] = key;
    wanted.pop_back();
  }
  return valueKeys_[value].value_or(Fingerprint());
}

Fingerprint Model::keyOf(const Coefficient& coefficient) {
  Fingerprint key;
  for (const PlacedOnPart& term : coefficient.terms) key.add(keyOf(term.value)).add(parts_[term.part].key());
  if (coefficient.within != nullptr) key.add(parts_[plan_->control.part].key());
  if (coefficient.factor) key.add(keyOf(coefficient.factor->value));
  return key;
}

Coefficient Model::coefficient(Role role) const {
  Coefficient result;
  for (const Integral& integral : plan_->integrals) {
    if (integral.role == role) result.terms.push_back(static_cast<const PlacedOnPart&>(integral));
  }
  if (role == Role::ControlGain || role >= Role::ControlWeight) result.within = parts_[plan_->control.part].get();
  if (role == Role::Reaction) result.rule = {false, "negative-reaction", "the coefficient of the state"};
  if (role == Role::StateWeight) result.rule = {false, "not-convex-in-state", "the weight of the state's square"};
  if (role == Role::ControlWeight) result.rule = {true, "not-convex-in-control", "the weight of the control's square"};
  if (role == Role::Sparsity) result.rule = {false, "negative-sparsity", "the weight of the L1 norm"};
  return result;
}

void Model::refreshMatrix(const char* name, Cached<Matrix>& piece, Role role) {
  const Coefficient sum = coefficient(role);
  refresh(name, piece, keyOf(sum), [&] { return assembler_.matrix(environment(*plan_), sum); });
}

void Model::refreshLoad(const char* name, Cached<Field>& piece, Role role) {
  const Coefficient sum = coefficient(role);
  refresh(name, piece, keyOf(sum), [&] { return assembler_.load(environment(*plan_), sum); });
}

void Model::updateParts() {
  parts_.resize(plan_->parts.size());
  for (std::size_t k = 0; k < parts_.size(); ++k) {
    const Part& part = plan_->parts[k];
    Fingerprint key;
    key.add(static_cast<std::uint64_t>(part.of)).add(static_cast<std::uint64_t>(part.select)).add(part.group);
    if (part.select == Part::Select::Where) key.add(keyOf(part.value));
    for (const int other : part.parts) key.add(parts_[other].key());
    if (key.pending) throw Fault("invalid-plan", "a part depends on an input", part.origin);
    refresh("parts", parts_[k], key, [&] { return selectPart(environment(*plan_), part); });
    requireMembers(mesh_, part, *parts_[k]);
  }
}

void Model::updateEquation() {
  Fingerprint where, values;
  for (const PlacedOnPart& condition : plan_->dirichlet) {
    where.add(parts_[condition.part].key());
    values.add(keyOf(condition.value));
  }
  fixed_.update(where, [&] { return fixedNodes(environment(*plan_), plan_->dirichlet); });
  refresh("dirichlet", dirichlet_, values.add(where),
          [&] { return ocpc::dirichletValues(environment(*plan_), plan_->dirichlet); });

  const Coefficient reaction = coefficient(Role::Reaction);
  Fingerprint key = keyOf(reaction).add(where);
  for (const int entry : plan_->diffusion) key.add(keyOf(entry));
  refresh("stiffness", stiffness_, key, [&] {
    Stiffness stiffness = assembler_.stiffness(environment(*plan_), plan_->diffusion, plan_->diffusionOrigin, reaction);
    requireAnchored(mesh_, *stiffness.matrix, *fixed_, knownConnected_, plan_->diffusionOrigin);
    return stiffness;
  });
  refreshLoad("source", source_, Role::Source);
  refreshMatrix("controlGain", gain_, Role::ControlGain);
}

void Model::updateLevels(Transfers transfers) {
  refresh("multigrid", hierarchy_, Fingerprint(stiffness_.key()).add(static_cast<std::uint64_t>(transfers)), [&] {
    const bool mild = stiffness_->contrast <= kGeometricContrast &&
                      stiffness_->anisotropy * mesh_.stretch * mesh_.stretch <= kGeometricAnisotropy;
    const bool geometric = transfers == Transfers::Geometric || (transfers == Transfers::Auto && mild);
    return Hierarchy(stiffness_->matrix, fixed_->clone(), assembler_.mass()->rowSum.clone(),
                     geometric ? std::span(mesh_.nestings) : std::span<const Nesting>());
  });
}

void Model::updateResponses(double tolerance) {
  for (std::size_t k = 0; k < responses_.size(); ++k) {
    Coefficient driven = coefficient(Role::ControlGain);
    driven.factor = plan_->responses[k];
    const Fingerprint key =
        keyOf(driven).add(stiffness_.key()).add(source_.key()).add(dirichlet_.key()).addNumber(tolerance);
    refresh("response", responses_[k], key, [&] {
      const Field load = assembler_.load(environment(*plan_), driven);
      Vector state = tabulate(mesh_.nodeCount(), [&](Index i) { return (*dirichlet_)[i]; });
      const Vector right = tabulate(mesh_.nodeCount(), [&](Index i) { return load[i] + (*source_)[i]; });
      const double error = EllipticSolver(*hierarchy_, 0).solve(right, state, tolerance);
      return Response{std::move(state), error <= tolerance ? 0 : error};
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

  const Fingerprint& part = parts_[control.part].key();
  controlVolume_.update(part, [&] {
    const std::vector<Instruction> one{{Op::Const, {}, 1}};
    return assembler_.load({mesh_, one, {parts_[control.part].get()}}, {{PlacedOnPart{{0, -1}, 0}}});
  });
  refresh("bounds", bounds_,
          keyOf(control.lower.value).add(keyOf(control.upper.value)).add(part).add(control.interiorOnly ? 1 : 0),
          [&] { return controlBounds(environment(*plan_), control); });
}

void Model::describe(AssemblyReport& report) const {
  const Mask& control = bounds_.get() != nullptr ? bounds_->present : parts_[plan_->control.part]->nodes;
  const auto [fixed, present] = parallelSums<2>(mesh_.nodeCount(), [&](Index i, auto& sums) {
    sums[0] += (*fixed_)[i];
    sums[1] += control[i];
  });
  report.stateUnknowns = mesh_.nodeCount() - static_cast<int>(fixed);
  report.controlUnknowns = static_cast<int>(present);
  std::vector<const Selection*> covered;
  for (const PlacedOnPart& condition : plan_->dirichlet) covered.push_back(parts_[condition.part].get());
  for (const int part : plan_->fluxParts) covered.push_back(parts_[part].get());
  reportFreeBoundary(mesh_, covered, report);
  for (std::size_t k = 0; k < parts_.size(); ++k) {
    report.parts.push_back(parts_[k]->extent);
    const Part& part = plan_->parts[k];
    if (part.select != Part::Select::Group || mesh_.groups[part.group].interior == 0) continue;
    report.notices.push_back(
        {"partly-interior-group",
         std::to_string(mesh_.groups[part.group].interior) + " facets of " + part.name + " lie inside the domain",
         part.origin});
  }
  std::ranges::move(overriddenConditions(environment(*plan_), *plan_), std::back_inserter(report.notices));
  if (gain_.get() != nullptr) {
    const bool observes = !coefficient(Role::StateWeight).terms.empty() || !coefficient(Role::StateLoad).terms.empty();
    const Influence influence{*fixed_, control, *gain_, observes ? stateWeight_.get() : nullptr, stateLoad_.get()};
    if (auto notice = idleControl(environment(*plan_), plan_->control, influence)) report.notices.push_back(*notice);
  }
  report.rebuilt = rebuilt_;
}

void Model::addExtrapolationNotices(AssemblyReport& report) const {
  for (std::size_t k = 0; k < tables_.size(); ++k) {
    if ((*tables_[k])->extrapolated) {
      report.notices.push_back({"outside-samples", "part of the domain lies outside the samples", static_cast<int>(k)});
    }
  }
}

DiscreteProblem Model::problem() const {
  if (std::ranges::any_of(inputs_, [](const auto& input) { return input.get() == nullptr; })) {
    throw Fault("invalid-plan", "an input has no values");
  }
  return {hierarchy_.get(), 0,          *stateWeight_,  *gain_,         *controlWeight_, *source_, *stateLoad_,
          *controlLoad_,    *sparsity_, bounds_->lower, bounds_->upper, *controlVolume_};
}

bool Model::isDelicate() const { return stiffness_->contrast * mesh_.stretch * mesh_.stretch > kDelicateContrast; }

std::uint64_t Model::levelsKey() const {
  Fingerprint key = fixed_.key();
  for (const Level& level : hierarchy_->levels) key.add(level.size()).add(level.prolongation.items.size());
  return key.hash;
}

double Model::responseShortfall() const {
  double largest = 0;
  for (const auto& response : responses_) largest = response->shortfall <= largest ? largest : response->shortfall;
  return largest;
}

}  // namespace ocpc
