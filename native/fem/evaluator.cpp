#include "fem/evaluator.hpp"

#include <cmath>
#include <queue>

#include "fem/curve.hpp"
#include "fem/elementwise.hpp"
#include "support/simd.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

/// In place of a derivative: the interpolant of the absolute values at the nodes.
constexpr int kMagnitudes = -1;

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

/// In differences from the first vertex, so that a large offset adds no rounding.
template <int V>
void differentiate(const Basis& cells, const Basis::OfVertices& slopes, const double* nodal, double* __restrict out) {
  for (int item = 0, points = cells.pointsPerItem; item < cells.items; ++item, out += points) {
    const Index* nodes = cells.nodes[item];
    double sum = 0;
    for (int v = 1; v < V; ++v) sum += slopes[v][item] * (nodal[nodes[v]] - nodal[nodes[0]]);
    // A register has room for V points an item, and the next item writes over what is too many.
    for (int q = 0; q < V; ++q) out[q] = sum;
  }
}

}  // namespace

void Environment::setField(int field, FieldView view) {
  if (mesh.halo) {
    held.push_back(std::make_shared<const Vector>(view.uniform ? Vector(1, fromLead(*view.values))
                                                               : mesh.halo->filled(view.values)));
    view.values = held.back()->data();
  }
  fields[field] = view;
}

std::vector<int> instructionsFor(const std::vector<Instruction>& values, std::span<const int> outputs) {
  // A plan in time has many values, of which one form uses few.
  std::priority_queue<int> waiting(outputs.begin(), outputs.end());
  std::vector<int> needed;
  while (!waiting.empty()) {
    const int index = waiting.top();
    waiting.pop();
    if (!needed.empty() && needed.back() == index) continue;
    needed.push_back(index);
    for (int k = 0; k < operandCount(values[index].op); ++k) waiting.push(values[index].args[k]);
  }
  std::ranges::reverse(needed);
  return needed;
}

double resultOf(const Environment& environment, const Instruction& instruction, const std::array<double, 3>& operands) {
  const auto& [op, args, constant, detail] = instruction;
  if (op == Op::Curve) return curveAt(environment.curves[detail / 3], detail % 3, operands[0]);
  double result = 0;
  applyElementwise(op, operands.data(), &operands[1], &operands[2], &result, 1);
  return result;
}

Program::Program(const std::vector<Instruction>& values, std::span<const int> outputs) {
  const std::vector<int> needed = instructionsFor(values, outputs);
  const int count = static_cast<int>(needed.size());
  const auto placeOf = [&](int value) { return std::ranges::lower_bound(needed, value) - needed.begin(); };
  std::vector<int> lastUse(count), registerOf(count), spare;
  for (int i = 0; i < count; ++i) {
    for (int k = 0; k < operandCount(values[needed[i]].op); ++k) lastUse[placeOf(values[needed[i]].args[k])] = i;
  }
  for (const int output : outputs) lastUse[placeOf(output)] = count;
  for (int i = 0; i < count; ++i) {
    if (spare.empty()) spare.push_back(registers_++);
    Step step{values[needed[i]], registerOf[i] = spare.back()};
    spare.pop_back();
    const int operands = operandCount(step.instruction.op);
    for (int k = 0; k < operands; ++k) {
      const auto operand = placeOf(step.instruction.args[k]);
      step.instruction.args[k] = registerOf[operand];
      if (lastUse[operand] == i) {
        spare.push_back(registerOf[operand]);
        lastUse[operand] = -1;
      }
    }
    for (int k = std::max(operands, 1); k < 3; ++k) step.instruction.args[k] = 0;
    steps_.push_back(step);
  }
  for (const int output : outputs) outputs_.push_back(registerOf[placeOf(output)]);
}

Evaluator::Evaluator(const Program& program, const Environment& environment)
    : program_(program),
      environment_(environment),
      registers_(new double[static_cast<std::size_t>(program.registers_) * kBatchPoints]) {}

const Basis& Evaluator::basis() {
  if (!basis_) basis_.reset(new Basis);
  if (!std::exchange(hasBasis_, true)) basis_->set(environment_.mesh, batch_);
  return *basis_;
}

void Evaluator::combine(const double* nodal, int stride, int derivative, double* out) {
  const Basis& cells = basis();
  if (derivative > 0) {
    return vectorised([&] {
      const Basis::OfVertices& slopes = cells.of(derivative, 0);
      if (cells.vertices == 2) differentiate<2>(cells, slopes, nodal, out);
      if (cells.vertices == 3) differentiate<3>(cells, slopes, nodal, out);
      if (cells.vertices == 4) differentiate<4>(cells, slopes, nodal, out);
    });
  }
  for (int item = 0; item < cells.items; ++item) {
    std::array<double, 4> values{};
    for (int v = 0; v < cells.vertices; ++v) {
      const double value = nodal[std::ptrdiff_t{cells.nodes[item][v]} * stride];
      values[v] = derivative == kMagnitudes ? std::abs(value) : value;
    }
    for (int q = 0; q < pointsPerItem_; ++q) {
      double sum = 0;
      for (int v = 1; v < cells.vertices; ++v) sum += cells.shape[q][v][item] * (values[v] - values[0]);
      *out++ = values[0] + sum;
    }
  }
}

void Evaluator::interpolate(const double* nodal, int stride, double* out) {
  if (batch_.sites == Sites::Points) return combine(nodal, stride, 0, out);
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
    } else if (batch_.sites == Sites::Points) {
      inside = part.of == Entity::Cells && part.members[batch_.points->places[item].cell] != 0;
    } else if (batch_.of == part.of) {
      inside = part.members[item] != 0;
    } else if (batch_.of == Entity::Facets) {
      inside = part.members[environment_.mesh.facetCell[item]] != 0;
    }
    out = std::fill_n(out, pointsPerItem_, inside ? 1.0 : 0.0);
  }
}

void Evaluator::lookUp(const Table& table, double time, double* out) {
  const Mesh& mesh = environment_.mesh;
  std::array<std::array<double, kBatchPoints>, 3> axes{};
  for (int axis = 0; axis < mesh.dimension; ++axis)
    interpolate(mesh.points.data() + axis, mesh.dimension, axes[axis].data());
  const bool outside = table.interpolant.evaluate(time, {axes[0].data(), axes[1].data(), axes[2].data()}, points_, out);
  if (outside && environment_.notesExtrapolation) table.extrapolated.store(true, std::memory_order_relaxed);
}

/// The cell's longest edge, or a component of the outward normal of a facet.
void Evaluator::describeCells(const Instruction& leaf, double* out) {
  const Mesh& mesh = environment_.mesh;
  const Basis& cells = basis();
  for (int item = 0; item * pointsPerItem_ < points_; ++item) {
    double square = 0;
    if (leaf.op == Op::Normal) {
      if (batch_.of != Entity::Facets) throw Fault("invalid-plan", "a value in the cells uses the normal");
      const auto inward = [&](int axis) { return cells.gradient[axis][cells.opposite[item]][item]; };
      for (int axis = 0; axis < mesh.dimension; ++axis) square += inward(axis) * inward(axis);
      out = std::fill_n(out, pointsPerItem_, -inward(leaf.args[0]) / std::sqrt(square));
      continue;
    }
    for (int v = 1; v < cells.vertices; ++v) {
      for (int w = 0; w < v; ++w) {
        const double *a = mesh.point(cells.nodes[item][v]), *b = mesh.point(cells.nodes[item][w]);
        double length = 0;
        for (int axis = 0; axis < mesh.dimension; ++axis) length += (a[axis] - b[axis]) * (a[axis] - b[axis]);
        square = std::max(square, length);
      }
    }
    out = std::fill_n(out, pointsPerItem_, std::sqrt(square));
  }
}

void Evaluator::load(const Instruction& leaf, double* out) {
  const int index = leaf.args[0];
  const auto constant = [&](double value) {
    vectorised([out, count = points_, value] { std::fill_n(out, count, value); });
  };
  const auto nodal = [&](const Vector* values) { return FieldView{values != nullptr ? values->data() : nullptr}; };
  const auto field = [&](FieldView view) {
    if (view.values == nullptr) throw Fault("invalid-plan", "a value uses a field that does not exist at that stage");
    if (view.uniform) return constant(leaf.op == Op::Magnitude ? std::abs(*view.values) : *view.values);
    if (leaf.op == Op::Magnitude) return combine(view.values, 1, kMagnitudes, out);
    leaf.detail > 0 ? combine(view.values, 1, leaf.detail, out) : interpolate(view.values, 1, out);
  };
  switch (leaf.op) {
    case Op::X:
      return interpolate(environment_.mesh.points.data() + index, environment_.mesh.dimension, out);
    case Op::Inside:
      return indicate(*environment_.parts.at(index), out);
    case Op::Table:
      return lookUp(*environment_.tables[index], 0, out);
    case Op::Input:
      return field(nodal(environment_.inputs[index]));
    case Op::Response:
      return field(nodal(environment_.responses[index]));
    case Op::Field:
    case Op::Magnitude:
      return field(index < std::ssize(environment_.fields) ? environment_.fields[index] : FieldView());
    case Op::Scalar:
      return constant(environment_.knownNumbers[index]);
    case Op::Time:
      return constant(environment_.time);
    case Op::Column:
      if (batch_.points == nullptr || index >= std::ssize(batch_.points->data->columns))
        throw Fault("invalid-plan", "a column does not exist");
      for (const Index item : batch_.items) *out++ = batch_.points->data->columns[index][item];
      return;
    case Op::Size:
    case Op::Normal:
      return describeCells(leaf, out);
    default:
      constant(leaf.constant);
  }
}

int Evaluator::run(const Batch& batch) {
  throwIfCancelled();
  batch_ = batch;
  hasBasis_ = false;
  const bool single = batch.sites == Sites::Nodes || batch.sites == Sites::Centroids || batch.sites == Sites::Points;
  pointsPerItem_ = single ? 1 : environment_.mesh.vertices(batch.of);
  points_ = pointsPerItem_ * static_cast<int>(batch.items.size());
  for (const auto& [instruction, target] : program_.steps_) {
    const auto& args = instruction.args;
    if (operandCount(instruction.op) == 0) {
      load(instruction, at(target));
    } else if (instruction.op == Op::Curve) {
      const CurveData& curve = environment_.curves[instruction.detail / 3];
      for (int p = 0; p < points_; ++p) at(target)[p] = curveAt(curve, instruction.detail % 3, at(args[0])[p]);
    } else if (instruction.op == Op::TableAt) {
      if (points_ > 0) lookUp(*environment_.tables[instruction.detail], *at(args[0]), at(target));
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
