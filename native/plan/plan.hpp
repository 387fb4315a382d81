// The plans and their data, as src/plan/ defines and documents them.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "plan/general_plan.hpp"

namespace ocpc {

// clang-format off
enum class Op : std::uint8_t {
  Const, X, Inside, Input, Response, Table, Field, Magnitude, Scalar, Column, Time, Size, Normal,
  Curve, TableAt, Neg, Not, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Exp, Log, Sqrt, Abs, Sign, Floor,
  Add, Sub, Mul, Div, Pow, Min, Max, Atan2, Lt, Le, Eq, Ne, And, Or,
  Select,
};
// clang-format on

/// How many of an instruction's `args` refer to earlier values. A leaf keeps its axis or index in args[0].
constexpr int operandCount(Op op) {
  if (op <= Op::Normal) return 0;
  if (op <= Op::Floor) return 1;
  return op == Op::Select ? 3 : 2;
}

struct Instruction {
  Op op = Op::Const;
  std::array<int, 3> args{};
  double constant = 0;
  /// For a field, an input or a response, the derivative as in Slot. For a curve, 3 × its index + its derivative.
  /// For a table at a time, its index.
  int detail = 0;
};

struct MeshPlan {
  enum class Shape : std::uint8_t { Grid, Disk, Data };
  Shape shape = Shape::Grid;
  std::vector<double> lower, upper;
  std::vector<std::int64_t> cells;
  std::vector<double> center;
  double radius = 1;
  std::optional<double> maxEdge;
  int refine = 0;
};

enum class Entity : std::uint8_t { Cells, Facets };

struct Part {
  enum class Select : std::uint8_t { All, Group, Where, Union };
  Entity of = Entity::Cells;
  std::string name;
  int origin = -1;
  Select select = Select::All;
  int group = -1;
  int value = -1;
  std::vector<int> parts;
};

enum class Role : std::uint8_t {
  Reaction,
  Source,
  ControlGain,
  StateWeight,
  StateLoad,
  ControlWeight,
  ControlLoad,
  Sparsity,
};

struct PlacedOnPart : Placed {
  int part = -1;
};

struct Integral : PlacedOnPart {
  Role role = Role::Source;
};

struct Measure : PlacedOnPart {
  enum class Rule : std::uint8_t { Quadrature, Nodal, Min, Max };
  Rule rule = Rule::Quadrature;
  bool final = false;
};

struct AssemblyPlan {
  std::vector<Instruction> values;
  std::vector<Part> parts;
  std::vector<int> diffusion;
  int diffusionOrigin = -1;
  std::vector<Integral> integrals;
  std::vector<PlacedOnPart> dirichlet;
  std::vector<int> fluxParts, fluxOrigins;
  ControlPlan control;
  std::vector<Placed> responses;
  std::vector<Measure> measures;
  std::vector<int> nodalOutputs;
  GeneralPlan general;
  bool widens = false;

  [[nodiscard]] bool isLinearQuadratic() const { return !diffusion.empty(); }
};

enum class AdmmVariant : std::uint8_t { Heterogeneous, Euclidean, Lumped, Linearized };
enum class LinearSolver : std::uint8_t { Auto, Multigrid, Pmhss, Minres, Bpcg };
enum class PmhssInner : std::uint8_t { Auto, Chebyshev, Multigrid };
enum class Transfers : std::uint8_t { Auto, Geometric, Algebraic };

struct Phase {
  enum class Kind : std::uint8_t { Admm, Pdas };
  Kind kind = Kind::Pdas;
  std::string method;
  bool stopOnEta = false;
  double tolerance = 1e-8;
  int maxIterations = 0;
  LinearSolver linearSolver = LinearSolver::Auto;

  AdmmVariant variant = AdmmVariant::Heterogeneous;
  std::optional<double> sigma;
  bool sigmaTimesAlpha = false;
  double tau = 1;
  PmhssInner pmhssInner = PmhssInner::Auto;

  bool armijo = false;
  std::optional<double> c;
  /// Whether the general method takes over where this one does badly.
  bool yields = false;
};

struct GeneralPhase {
  double tolerance = 1e-8;
  int maxIterations = 0;
};

struct SolverPlan {
  bool coarseToFine = true;
  Transfers transfers = Transfers::Auto;
  std::vector<Phase> phases;
  std::optional<GeneralPhase> general;

  [[nodiscard]] double tolerance() const { return general ? general->tolerance : phases.back().tolerance; }
};

struct MeshGroup {
  Entity of = Entity::Cells;
  std::vector<std::int32_t> members;
};

struct MeshData {
  int dimension = 2;
  std::vector<double> points;
  std::vector<std::int32_t> cells;
  std::vector<MeshGroup> groups;
};

/// A grid if it has axes, else scattered points with their triangles or tetrahedra. See src/plan/data.ts.
struct SampleData {
  std::vector<std::vector<double>> axes;
  std::vector<double> points;
  std::vector<std::int32_t> triangles;
  std::vector<std::int32_t> tetrahedra;
  std::vector<std::int32_t> neighbours;
  std::vector<double> values;
  /// The line or plane that holds the samples. All is empty if they span the mesh's space.
  std::vector<double> origin;
  std::vector<double> directions;
  double thickness = 0;
  /// Samples in time have only these: a table for each of the increasing times.
  std::vector<double> times;
  std::vector<SampleData> instants;
};

struct SolveData {
  /// An empty vector is an input that is not known yet.
  std::vector<std::vector<double>> inputs;
  std::vector<SampleData> tables;
  std::vector<PointData> points;
  std::vector<CurveData> curves;
};

}  // namespace ocpc
