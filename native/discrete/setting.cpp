#include "discrete/setting.hpp"

#include "fem/conductance.hpp"
#include "fem/influence.hpp"
#include "fem/nodal_data.hpp"
#include "fem/parts.hpp"

namespace ocpc {
namespace {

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

Fingerprint samplesKey(const SampleData& samples) {
  Fingerprint key = contentKey(samples.values).add(contentKey(samples.points)).add(contentKey(samples.triangles));
  key.add(contentKey(samples.tetrahedra)).add(contentKey(samples.origin)).add(contentKey(samples.directions));
  key.add(contentKey(std::vector{samples.thickness}));
  for (const auto& axis : samples.axes) key.add(contentKey(axis));
  return key;
}

}  // namespace

void Setting::begin(const AssemblyPlan& plan) {
  plan_ = &plan;
  valueKeys_.assign(plan.values.size(), std::nullopt);
  rebuilt_.clear();
  responses.resize(plan.responses.size());
  knownNumbers.assign(plan.general.scalars.size(), 0);
  uses_.clear();
  for (const auto& [op, args, constant, detail] : plan.values) {
    std::uint8_t uses = op == Op::Field || op == Op::Magnitude ? kUnknown : (op == Op::Time ? kTime : 0);
    for (int k = 0; k < operandCount(op); ++k) uses |= uses_[args[k]];
    uses_.push_back(uses);
  }
}

void Setting::update(const AssemblyPlan& plan, SolveData data) {
  begin(plan);
  takeData(std::move(data));
  updateParts();
}

void Setting::inherit(const Setting& finer) {
  begin(finer.plan());
  finest_ = finer.finest_;
  knownNumbers = finer.knownNumbers;
  const Nesting& nesting = finer.mesh.nestings.front();
  const auto injected = [&](const Vector& values) {
    Vector result(mesh.nodeCount());
    parallelFor(values.count(), [&](Index i) {
      if (const auto [a, b] = nesting.parents[i]; a == b) result[a] = values[i];
    });
    return result;
  };
  inputs_.resize(finer.inputs_.size());
  for (std::size_t k = 0; k < inputs_.size(); ++k) {
    inputs_[k].update(finer.inputs_[k].key(), [&] { return injected(*finer.inputs_[k]); });
  }
  for (std::size_t k = 0; k < responses.size(); ++k) {
    responses[k].update(finer.responses[k].key(), [&] { return Response{injected(finer.responses[k]->state)}; });
  }
  // A chord of a circle lies further inside it by the square of its length.
  points_ = locatePoints(mesh, finest_->pointData_, 2.0 * finest_->mesh.nodeCount() / mesh.nodeCount());
  updateParts();
  factorBytes = finer.factorBytes;
  keepsHistory = finer.keepsHistory;
}

void Setting::takeData(SolveData data) {
  inputs_.resize(data.inputs.size());
  for (std::size_t k = 0; k < inputs_.size(); ++k) {
    const std::vector<double>& values = data.inputs[k];
    Fingerprint key = contentKey(values);
    key.pending = values.empty();
    inputs_[k].update(key, [&] { return tabulate(mesh.nodeCount(), [&](Index i) { return values[mesh.nodeId(i)]; }); });
  }
  tables_.resize(data.tables.size());
  for (std::size_t k = 0; k < tables_.size(); ++k) {
    SampleData& samples = data.tables[k];
    Fingerprint key = samplesKey(samples).add(contentKey(samples.times));
    for (const SampleData& instant : samples.instants) key.add(samplesKey(instant));
    refresh("samples", tables_[k], key, [&] {
      auto table = std::make_unique<Table>();
      table->data = std::move(samples);
      table->interpolant = SampleHistory(table->data);
      return table;
    });
  }
  curves_ = std::move(data.curves);
  curveKeys_.clear();
  for (const CurveData& curve : curves_) curveKeys_.push_back(contentKey(curve.knots).add(contentKey(curve.values)));

  pointData_ = std::move(data.points);
  pointKeys_.clear();
  Fingerprint places = Fingerprint().add(pointData_.size());
  for (const PointData& set : pointData_) {
    Fingerprint& key = pointKeys_.emplace_back(contentKey(set.points).add(contentKey(set.starts)));
    places.add(key);
    for (const auto& column : set.columns) key.add(contentKey(column));
  }
  if (std::exchange(placesKey_, {}).hash != places.hash) points_ = locatePoints(mesh, pointData_, 1);
  placesKey_ = places;
  for (std::size_t k = 0; k < points_.size(); ++k) points_[k].data = &pointData_[k];
}

void Setting::updateParts() {
  parts_.resize(plan_->parts.size());
  for (std::size_t k = 0; k < parts_.size(); ++k) {
    const Part& part = plan_->parts[k];
    Fingerprint key;
    key.add(static_cast<std::uint64_t>(part.of)).add(static_cast<std::uint64_t>(part.select)).add(part.group);
    if (part.select == Part::Select::Where) key.add(keyOf(part.value));
    for (const int other : part.parts) key.add(parts_[other].key());
    if (key.pending) throw Fault("invalid-plan", "a part depends on an input", part.origin);
    refresh("parts", parts_[k], key, [&] { return selectPart(environment(), part); });
    requireMembers(mesh, part, *parts_[k]);
  }
  Fingerprint where;
  for (const PlacedOnPart& condition : plan_->dirichlet) where.add(parts_[condition.part].key());
  fixed_.update(where, [&] { return fixedNodes(environment(), plan_->dirichlet); });
}

Environment Setting::environment() const {
  Environment result{mesh, plan_->values};
  for (const auto& part : parts_) result.parts.push_back(part.get());
  for (const auto& input : inputs_) result.inputs.push_back(input.get());
  for (const auto& table : finest_->tables_) result.tables.push_back(table->get());
  for (const auto& response : responses)
    result.responses.push_back(response.get() != nullptr ? &response->state : nullptr);
  result.curves = finest_->curves_;
  result.points = points_;
  result.knownNumbers = knownNumbers;
  result.notesExtrapolation = finest_ == this;
  return result;
}

bool Setting::awaitsInputs() const {
  return std::ranges::any_of(inputs_, [](const auto& input) { return input.get() == nullptr; });
}

const Conductance& Setting::conductance() {
  if (!conductance_) conductance_ = conductances(mesh, assembler.mass()->rowSum);
  return *conductance_;
}

Grid& Setting::grid() {
  if (!grid_) {
    const Vector& volume = assembler.mass()->rowSum;
    if (mesh.halo) mesh.halo->clearGhosts((ownVolume_ = volume.clone()).data());
    grid_.emplace(mesh.graph, mesh.points, mesh.nestings, mesh.halo ? ownVolume_ : volume, conductance(),
                  mesh.halo.get());
  }
  grid_->factorBytes = factorBytes;
  return *grid_;
}

const std::shared_ptr<const NodalMatrix>& Setting::massMatrix() {
  if (!massMatrix_) massMatrix_ = std::make_shared<const NodalMatrix>(grid().pattern, assembler.mass());
  return massMatrix_;
}

Fingerprint Setting::keyOfLeaf(const Instruction& instruction) const {
  const int index = instruction.args[0];
  switch (instruction.op) {
    case Op::Const:
      return Fingerprint().addNumber(instruction.constant);
    case Op::Scalar:
      return Fingerprint().addNumber(knownNumbers[index]);
    case Op::Inside:
      return parts_[index].key();
    case Op::Input:
      return inputs_[index].key();
    case Op::Table:
      return finest_->tables_[index].key();
    case Op::Response:
      return responses[index].key();
    default:
      return Fingerprint().add(index);
  }
}

/// Keys are found on demand, as those of parts and responses exist only once these have been updated.
Fingerprint Setting::keyOf(int value) {
  for (std::vector<int> wanted{value}; !valueKeys_[value];) {
    const Instruction& instruction = plan_->values[wanted.back()];
    const std::size_t waiting = wanted.size();
    Fingerprint key = Fingerprint().add(static_cast<std::uint64_t>(instruction.op)).add(instruction.detail);
    for (int k = 0; k < operandCount(instruction.op); ++k) {
      if (const auto& known = valueKeys_[instruction.args[k]]) {
        key.add(*known);
      } else {
        wanted.push_back(instruction.args[k]);
      }
    }
    if (wanted.size() > waiting) continue;
    if (operandCount(instruction.op) == 0) key.add(keyOfLeaf(instruction));
    if (instruction.op == Op::Curve) key.add(finest_->curveKeys_[instruction.detail / 3]);
    if (instruction.op == Op::TableAt) key.add(finest_->tables_[instruction.detail].key());
    valueKeys_[wanted.back()] = key;
    wanted.pop_back();
  }
  return valueKeys_[value].value_or(Fingerprint());
}

Fingerprint Setting::keyOfSites(const Form& form) const {
  Fingerprint key = Fingerprint().add(static_cast<std::uint64_t>(form.rule));
  if (form.rule == Form::Rule::Once) return key;
  return key.add(form.rule == Form::Rule::Points ? finest_->pointKeys_[form.where] : parts_[form.where].key());
}

void Setting::noteRebuilt(const char* name) {
  if (std::ranges::find(rebuilt_, name) == rebuilt_.end()) rebuilt_.emplace_back(name);
}

void Setting::describe(AssemblyReport& report) const {
  report.stateUnknowns =
      static_cast<int>(parallelSum(mesh.nodeCount(), [&](Index i) { return (*fixed_)[i] == 0 && mesh.ownsNode(i); }));
  std::vector<const Selection*> covered;
  for (const PlacedOnPart& condition : plan_->dirichlet) covered.push_back(parts_[condition.part].get());
  for (const int part : plan_->fluxParts) covered.push_back(parts_[part].get());
  reportFreeBoundary(mesh, covered, report);
  for (std::size_t k = 0; k < parts_.size(); ++k) {
    report.parts.push_back(parts_[k]->extent);
    const Part& part = plan_->parts[k];
    if (part.select != Part::Select::Group || mesh.groups[part.group].interior == 0) continue;
    report.notices.push_back(
        {"partly-interior-group",
         std::to_string(mesh.groups[part.group].interior) + " facets of " + part.name + " lie inside the domain",
         part.origin});
  }
  std::ranges::move(overriddenConditions(environment(), *plan_), std::back_inserter(report.notices));
}

void Setting::finishReport(AssemblyReport& report) const {
  report.rebuilt = rebuilt_;
  for (std::size_t k = 0; k < tables_.size(); ++k) {
    if (onAnyRank((*tables_[k])->extrapolated)) {
      report.notices.push_back({"outside-samples", "part of the domain lies outside the samples", static_cast<int>(k)});
    }
  }
}

}  // namespace ocpc
