#include "binding/read_plan.hpp"

#include <algorithm>

namespace ocpc::binding {
namespace {

constexpr int kMaxInt = std::numeric_limits<int>::max();

double readNumber(const Reader& value) { return value.number(); }
int readInteger(const Reader& value) { return value.integer(); }
Entity readEntity(const Reader& value) { return value.choice<Entity>({"cells", "facets"}); }

Instruction readInstruction(const Reader& step) {
  Instruction instruction;
  // clang-format off
  instruction.op = step.at(0).choice<Op>({
      "const", "x", "inside", "input", "response", "table", "state", "control",
      "neg", "not", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "log", "sqrt", "abs",
      "sign", "floor",
      "add", "sub", "mul", "div", "pow", "min", "max", "atan2", "lt", "le", "eq", "ne", "and", "or",
      "select"});
  // clang-format on
  const int arguments = std::max(operandCount(instruction.op), instruction.op < Op::State ? 1 : 0);
  step.expect(step.length() == arguments + 1U, "an operation with its own number of operands");
  if (instruction.op == Op::Const) {
    instruction.constant = step.at(1).number();
  } else {
    for (int k = 0; k < arguments; ++k) instruction.args[k] = step.at(k + 1).integer();
  }
  return instruction;
}

Part readPart(const Reader& source) {
  Part part;
  part.of = readEntity(source["of"]);
  part.name = source["name"].string();
  part.origin = source["origin"].integer();
  part.select = source["select"].choice<Part::Select>({"all", "group", "where", "union"});
  if (part.select == Part::Select::Group) part.group = source["group"].integer();
  if (part.select == Part::Select::Where) part.value = source["value"].integer();
  if (part.select == Part::Select::Union) part.parts = source["parts"].list(readInteger);
  return part;
}

Placed readPlaced(const Reader& source) { return {source["value"].integer(), source["origin"].integer()}; }

PlacedOnPart readPlacedOnPart(const Reader& source) { return {readPlaced(source), source["part"].integer()}; }

Integral readIntegral(const Reader& source) {
  return {readPlacedOnPart(source),
          source["role"].choice<Role>({"reaction", "source", "controlGain", "stateWeight", "stateLoad", "controlWeight",
                                       "controlLoad", "sparsity"})};
}

Measure readMeasure(const Reader& source) {
  return {readPlacedOnPart(source), source["rule"].choice<Measure::Rule>({"quadrature", "nodal", "min", "max"})};
}

ControlPlan readControl(const Reader& source) {
  return {source["part"].integer(), readPlaced(source["lower"]), readPlaced(source["upper"]),
          source["space"].choice<bool>({"all", "interior"}), source["origin"].integer()};
}

Phase readPhase(const Reader& source) {
  Phase phase;
  phase.kind = source["kind"].choice<Phase::Kind>({"admm", "pdas"});
  phase.method = source["method"].string();
  phase.stopOnEta = source["stop"].choice<bool>({"residual", "eta"});
  phase.tolerance = source["tolerance"].number();
  phase.maxIterations = static_cast<int>(source["maxIterations"].count(kMaxInt - 1));
  phase.linearSolver = source["linearSolver"].choice<LinearSolver>({"auto", "multigrid", "pmhss", "minres", "bpcg"});
  if (phase.kind == Phase::Kind::Pdas) {
    phase.armijo = source["lineSearch"].choice<bool>({"exact", "armijo"});
    phase.c = source["c"].numberOrNull();
    return phase;
  }
  phase.variant = source["variant"].choice<AdmmVariant>({"heterogeneous", "euclidean", "lumped", "linearized"});
  if (const Reader sigma = source["sigma"]; !sigma.isNull()) {
    phase.sigma = sigma["value"].number();
    phase.sigmaTimesAlpha = sigma["timesAlpha"].boolean();
  }
  phase.tau = source["tau"].number();
  phase.pmhssInner = source["pmhssInner"].choice<PmhssInner>({"auto", "chebyshev", "multigrid"});
  return phase;
}

SampleData readTable(const Reader& source) {
  SampleData table;
  enum class Kind : std::uint8_t { Grid, Scattered, Solid };
  const auto kind = source["kind"].choice<Kind>({"grid", "scattered", "solid"});
  if (kind == Kind::Grid) {
    table.axes = source["axes"].list([](const Reader& axis) { return axis.copy<double>(); });
  } else if (kind == Kind::Scattered) {
    table.points = source["points"].copy<double>();
    table.triangles = source["triangles"].copy<std::int32_t>();
  } else {
    table.points = source["points"].copy<double>();
    table.tetrahedra = source["tetrahedra"].copy<std::int32_t>();
    table.neighbours = source["neighbours"].copy<std::int32_t>();
  }
  if (const Reader frame = source["frame"]; !frame.isAbsent()) {
    table.origin = frame["origin"].copy<double>();
    table.directions = frame["directions"].copy<double>();
    table.thickness = frame["thickness"].number();
  }
  table.values = source["values"].copy<double>();
  return table;
}

}  // namespace

MeshPlan readMeshPlan(const Reader& plan) {
  MeshPlan mesh;
  const Reader shape = plan["shape"];
  mesh.shape = shape["kind"].choice<MeshPlan::Shape>({"grid", "disk", "data"});
  if (mesh.shape == MeshPlan::Shape::Grid) {
    mesh.lower = shape["lower"].list(readNumber);
    mesh.upper = shape["upper"].list(readNumber);
    mesh.cells = shape["cells"].list([](const Reader& cells) { return cells.count(); });
  } else if (mesh.shape == MeshPlan::Shape::Disk) {
    mesh.center = shape["center"].list(readNumber);
    mesh.radius = shape["radius"].number();
  }
  mesh.maxEdge = plan["maxEdge"].numberOrNull();
  // A thousand refinements are as far past any limit as more would be, and sums with that number cannot overflow.
  mesh.refine = static_cast<int>(plan["refine"].count(1000));
  return mesh;
}

std::vector<MeshGroup> readGroups(const Reader& groups) {
  return groups.list([](const Reader& group) {
    return MeshGroup{readEntity(group["of"]), group["members"].copy<std::int32_t>()};
  });
}

AssemblyPlan readAssemblyPlan(const Reader& plan) {
  AssemblyPlan assembly;
  assembly.values = plan["values"].list(readInstruction);
  assembly.parts = plan["parts"].list(readPart);
  assembly.diffusion = plan["diffusion"]["entries"].list(readInteger);
  assembly.diffusionOrigin = plan["diffusion"]["origin"].integer();
  assembly.integrals = plan["integrals"].list(readIntegral);
  assembly.dirichlet = plan["dirichlet"].list(readPlacedOnPart);
  assembly.fluxParts = plan["fluxParts"].list(readInteger);
  assembly.fluxOrigins = plan["fluxOrigins"].list(readInteger);
  assembly.control = readControl(plan["control"]);
  assembly.responses = plan["responses"].list(readPlaced);
  assembly.measures = plan["measures"].list(readMeasure);
  assembly.nodalOutputs = plan["nodalOutputs"].list(readInteger);
  return assembly;
}

SolverPlan readSolverPlan(const Reader& plan) {
  return {plan["levels"].choice<bool>({"finest", "coarse-to-fine"}),
          plan["transfers"].choice<Transfers>({"auto", "geometric", "algebraic"}), plan["phases"].list(readPhase)};
}

SolveData readSolveData(const Reader& data) {
  const auto readInput = [](const Reader& input) {
    return input.isNull() ? std::vector<double>() : input.copy<double>();
  };
  return {data["inputs"].list(readInput), data["tables"].list(readTable)};
}

}  // namespace ocpc::binding
