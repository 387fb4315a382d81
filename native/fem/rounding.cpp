#include "fem/rounding.hpp"

#include <cmath>
#include <limits>

namespace ocpc {
namespace {

constexpr double kLastDigits = 4 * std::numeric_limits<double>::epsilon();
/// Of data that other programs work out. Gmsh places nodes to about 1e-12 of the domain's size.
constexpr double kForeignError = 1e-11;

/// A jump is what the source says, however near it a node lies.
bool jumps(Op op) { return op == Op::Not || op == Op::Sign || op == Op::Floor || op >= Op::Lt; }

double intoDomain(Op op, Rounded argument) {
  const bool isInverse = op == Op::Asin || op == Op::Acos;
  if (!isInverse && op != Op::Sqrt && op != Op::Pow) return argument.value;
  const double nearest = isInverse ? std::clamp(argument.value, -1.0, 1.0) : std::max(argument.value, 0.0);
  return std::abs(nearest - argument.value) <= argument.error ? nearest : argument.value;
}

Rounded fieldAt(const Pattern& graph, const Vector& field, Index node) {
  double nearby = 0;
  for (Index k = graph.start[node]; k < graph.start[node + 1]; ++k)
    nearby = std::max(nearby, std::abs(field[graph.column[k]]));
  return {field[node], kForeignError * nearby};
}

}  // namespace

RoundingAnalysis::RoundingAnalysis(const Environment& environment, int value)
    : environment_(environment), needed_(instructionsFor(environment.values, {&value, 1})), results_(value + 1) {
  const Mesh& mesh = environment.mesh;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const double first = mesh.point(0)[axis];
    const double reach = parallelMax(mesh.nodeCount(), [&](Index i) { return std::abs(mesh.point(i)[axis] - first); });
    placeError_[axis] = kForeignError * reach + kLastDigits * std::abs(first);
  }
}

Rounded RoundingAnalysis::at(Index node) {
  throwIfCancelled();
  for (const int index : needed_) {
    const Instruction& instruction = environment_.values[index];
    Rounded result = operandCount(instruction.op) == 0 ? leaf(index, node) : operation(instruction, node);
    if (!std::isfinite(result.error)) result.error = 0;
    results_[index] = result;
  }
  return results_.back();
}

Rounded RoundingAnalysis::leaf(int value, Index node) const {
  const Instruction& instruction = environment_.values[value];
  const Mesh& mesh = environment_.mesh;
  const int index = instruction.args[0];
  switch (instruction.op) {
    case Op::Const:
      return {instruction.constant, kLastDigits * std::abs(instruction.constant)};
    case Op::X:
      return {mesh.point(node)[index], placeError_[index]};
    case Op::Inside:
      return {static_cast<double>(environment_.parts[index]->nodes[node]), 0};
    case Op::Input:
      return fieldAt(*mesh.graph, *environment_.inputs[index], node);
    case Op::Response:
      return fieldAt(*mesh.graph, *environment_.responses[index], node);
    case Op::Time:
      return {environment_.time, kLastDigits * std::abs(environment_.time)};
    case Op::Scalar:
      return {environment_.knownNumbers[index], kForeignError * std::abs(environment_.knownNumbers[index])};
    case Op::Table:
      return sampled(index, 0, node);
    default:
      throw Fault("invalid-plan", "a bound uses a value that only cells have");
  }
}

/// The node is moved along each axis as far as it is uncertain.
Rounded RoundingAnalysis::sampled(int table, double time, Index node) const {
  const Mesh& mesh = environment_.mesh;
  const auto lookUp = [&](int axis, double side) {
    std::array<double, 3> place{};
    std::copy_n(mesh.point(node), mesh.dimension, place.begin());
    place[axis] += side * placeError_[axis];
    double result = 0;
    environment_.tables[table]->interpolant.evaluate(time, {place.data(), &place[1], &place[2]}, 1, &result);
    return result;
  };
  Rounded result{lookUp(0, 0), 0};
  for (int axis = 0; axis < mesh.dimension; ++axis) result.error += std::abs(lookUp(axis, 1) - lookUp(axis, -1));
  result.error += kLastDigits * std::abs(result.value);
  return result;
}

Rounded RoundingAnalysis::operation(const Instruction& instruction, Index node) const {
  const Op op = instruction.op;
  const auto& args = instruction.args;
  if (op == Op::TableAt) return sampled(instruction.detail, results_[args[0]].value, node);
  const int count = operandCount(op);
  std::array<double, 3> operands{};
  for (int k = 0; k < count; ++k) operands[k] = results_[args[k]].value;
  if (std::isnan(resultOf(environment_, instruction, operands))) operands[0] = intoDomain(op, results_[args[0]]);
  const double value = resultOf(environment_, instruction, operands);
  if (op == Op::Select) return {value, results_[args[operands[0] != 0 ? 1 : 2]].error};
  if (jumps(op)) return {value, 0};

  double error = kLastDigits * std::abs(value);
  for (int k = 0; k < count; ++k) {
    const auto change = [&](double side) {
      std::array<double, 3> moved = operands;
      moved[k] += side * results_[args[k]].error;
      return std::abs(resultOf(environment_, instruction, moved) - value);
    };
    // The smaller side, so that a branch cut on the other does not count.
    const double least = std::fmin(change(1), change(-1));
    if (op == Op::Min || op == Op::Max || op == Op::Abs) {
      error += std::fmax(change(1), change(-1));
    } else if (std::isfinite(least)) {
      error += least;
    }
  }
  return {value, error};
}

}  // namespace ocpc
