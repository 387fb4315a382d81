#include "fem/evaluator.hpp"

#include <cmath>

#include "fem/elementwise.hpp"
#include "support/simd.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

/// At the point of vertex v, a P1 field is own · f_v + other · Σ_{w≠v} f_w.
template <int V>
void interpolateSimplices(const Batch& batch, const Index* simplices, const double* nodal, std::ptrdiff_t stride,
                          double* __restrict out) {
  const double other = batch.sites == Sites::Vertices ? 0 : otherShare(V), excess = 1 - V * other;
  const bool centroids = batch.sites == Sites::Centroids;
  for (const Index item : batch.items) {
    std::array<double, V> values;
    double sum = 0;
    for (int v = 0; v < V; ++v) sum += values[v] = nodal[simplices[std::ptrdiff_t{item} * V + v] * stride];
    if (centroids) {
      *out++ = sum / V;
    } else {
      for (int v = 0; v < V; ++v) *out++ = other * sum + excess * values[v];
    }
  }
}

}  // namespace

Program::Program(const std::vector<Instruction>& values, std::span<const int> outputs) {
  const int count = outputs.empty() ? 0 : std::ranges::max(outputs) + 1;
  std::vector<int> lastUse(count, -1), registerOf(count, -1), spare;
  for (const int output : outputs) lastUse[output] = count;
  for (int i = count - 1; i >= 0; --i) {
    for (int k = 0; lastUse[i] >= 0 && k < operandCount(values[i].op); ++k) {
      lastUse[values[i].args[k]] = std::max(lastUse[values[i].args[k]], i);
    }
  }
  for (int i = 0; i < count; ++i) {
    if (lastUse[i] < 0) continue;
    if (spare.empty()) spare.push_back(registers_++);
    Step step{values[i], registerOf[i] = spare.back()};
    spare.pop_back();
    const int operands = operandCount(values[i].op);
    for (int k = 0; k < operands; ++k) {
      const int operand = values[i].args[k];
      step.instruction.args[k] = registerOf[operand];
      if (lastUse[operand] == i) {
        spare.push_back(registerOf[operand]);
        lastUse[operand] = -1;
      }
    }
    for (int k = std::max(operands, 1); k < 3; ++k) step.instruction.args[k] = 0;
    steps_.push_back(step);
  }
  for (const int output : outputs) outputs_.push_back(registerOf[output]);
}

Evaluator::Evaluator(const Program& program, const Environment& environment)
    : program_(program),
      environment_(environment),
      registers_(new double[static_cast<std::size_t>(program.registers_) * kBatchPoints]) {}

void Evaluator::interpolate(const double* nodal, int stride, double* out) const {
  if (batch_.sites == Sites::Nodes) {
    for (const Index node : batch_.items) *out++ = nodal[std::ptrdiff_t{node} * stride];
    return;
  }
  const Index* simplices = environment_.mesh.simplices(batch_.of).data();
  const int vertices = environment_.mesh.vertices(batch_.of);
  vectorised([&] {
    if (vertices == 1) interpolateSimplices<1>(batch_, simplices, nodal, stride, out);
    if (vertices == 2) interpolateSimplices<2>(batch_, simplices, nodal, stride, out);
    if (vertices == 3) interpolateSimplices<3>(batch_, simplices, nodal, stride, out);
    if (vertices == 4) interpolateSimplices<4>(batch_, simplices, nodal, stride, out);
  });
}

void Evaluator::indicate(const Selection& part, double* out) const {
  for (const Index item : batch_.items) {
    bool inside = false;
    if (batch_.sites == Sites::Nodes) {
      inside = part.nodes[item] != 0;
    } else if (batch_.of == part.of) {
      inside = part.members[item] != 0;
    } else if (batch_.of == Entity::Facets) {
      inside = part.members[environment_.mesh.facetCell[item]] != 0;
    }
    out = std::fill_n(out, pointsPerItem_, inside ? 1.0 : 0.0);
  }
}

void Evaluator::lookUp(const Table& table, double* out) {
  const Mesh& mesh = environment_.mesh;
  std::array<std::array<double, kBatchPoints>, 3> axes{};
  for (int axis = 0; axis < mesh.dimension; ++axis)
    interpolate(mesh.points.data() + axis, mesh.dimension, axes[axis].data());
  const bool outside = table.interpolant->evaluate({axes[0].data(), axes[1].data(), axes[2].data()}, points_, out);
  if (outside && environment_.notesExtrapolation) table.extrapolated.store(true, std::memory_order_relaxed);
}

void Evaluator::load(const Instruction& leaf, double* out) {
  const int index = leaf.args[0];
  const auto field = [&](const Vector* values) {
    if (values == nullptr) throw Fault("invalid-plan", "a value uses a field that does not exist at that stage");
    interpolate(values->data(), 1, out);
  };
  switch (leaf.op) {
    case Op::X:
      return interpolate(environment_.mesh.points.data() + index, environment_.mesh.dimension, out);
    case Op::Inside:
      return indicate(*environment_.parts.at(index), out);
    case Op::Table:
      return lookUp(*environment_.tables[index], out);
    case Op::Input:
      return field(environment_.inputs[index]);
    case Op::Response:
      return field(environment_.responses[index]);
    case Op::State:
      return field(environment_.state);
    case Op::Control:
      return field(environment_.control);
    default:
      vectorised([out, count = points_, value = leaf.constant] { std::fill_n(out, count, value); });
  }
}

int Evaluator::run(const Batch& batch) {
  throwIfCancelled();
  batch_ = batch;
  const bool single = batch.sites == Sites::Nodes || batch.sites == Sites::Centroids;
  pointsPerItem_ = single ? 1 : environment_.mesh.vertices(batch.of);
  points_ = pointsPerItem_ * static_cast<int>(batch.items.size());
  for (const auto& [instruction, target] : program_.steps_) {
    const auto& args = instruction.args;
    if (operandCount(instruction.op) == 0) {
      load(instruction, at(target));
    } else {
      applyElementwise(instruction.op, at(args[0]), at(args[1]), at(args[2]), at(target), points_);
    }
  }
  return points_;
}

void Evaluator::requireFinite(std::size_t k, int origin) {
  const double* values = output(k);
  const auto faults = vectorised([values, count = points_] {
    std::int64_t total = 0;
    for (int point = 0; point < count; ++point) total += std::isfinite(values[point]) ? 0 : 1;
    return total;
  });
  if (faults == 0) return;
  const double* first = std::find_if_not(values, values + points_, [](double value) { return std::isfinite(value); });
  throw Fault("not-finite", "the value is " + numberText(*first) + " at " + where(static_cast<int>(first - values)),
              origin);
}

std::string Evaluator::where(int point) {
  const Mesh& mesh = environment_.mesh;
  std::array<double, kBatchPoints> coordinates{};
  std::array<double, 3> place{};
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    interpolate(mesh.points.data() + axis, mesh.dimension, coordinates.data());
    place[axis] = coordinates[point];
  }
  return pointText(place.data(), mesh.dimension);
}

}  // namespace ocpc
