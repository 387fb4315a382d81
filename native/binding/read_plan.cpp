#include "binding/read_plan.hpp"

#include <algorithm>

namespace ocpc::binding {
namespace {

constexpr int kMaxInt = std::numeric_limits<int>::max();

double readNumber(const Reader& value) { return value.number(); }
int readInteger(const Reader& value) { return value.integer(); }
Entity readEntity(const Reader& value) { return value.choice<Entity>({"cells", "facets"}); }

Instruction readInstruction(const Reader& step) {
  const std::string name = step.at(0).string();
  if (name == "state" || name == "control") {
    step.expect(step.length() == 1, "an operation with its own number of operands");
    return {Op::Field, {name == "state" ? kState : kFirstControl}};
  }
  Instruction instruction;
  // clang-format off
  const Op op = instruction.op = step.at(0).choice<Op>({
      "const", "x", "inside", "input", "response", "table", "field", "magnitude", "scalar", "column", "time", "size",
      "normal",
      "curve", "table-at", "neg", "not", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "log",
      "sqrt", "abs", "sign", "floor",
      "add", "sub", "mul", "div", "pow", "min", "max", "atan2", "lt", "le", "eq", "ne", "and", "or",
      "select"});
  // clang-format on
  const int arguments = std::max(operandCount(op), op == Op::Time || op == Op::Size ? 0 : 1);
  const bool isNodal = op == Op::Field || op == Op::Input || op == Op::Response;
  const int details = op == Op::Curve ? 2 : (op == Op::TableAt || (isNodal && step.length() == 3) ? 1 : 0);
  step.expect(step.length() == arguments + details + 1U, "an operation with its own number of operands");
  if (op == Op::Const) {
    instruction.constant = step.at(1).number();
  } else {
    for (int k = 0; k < arguments; ++k) instruction.args[k] = step.at(k + 1).integer();
  }
  if (details > 0) instruction.detail = static_cast<int>(step.at(2).count(1 << 20));
  if (details > 1) instruction.detail = 3 * instruction.detail + static_cast<int>(step.at(3).count(2));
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

PlacedOnPart readPlacedOnPart(const Reader& source) { return {readPlaced(source), source["part"].integer()}; }

Integral readIntegral(const Reader& source) {
  return {readPlacedOnPart(source),
          source["role"].choice<Role>({"reaction", "source", "controlGain", "stateWeight", "stateLoad", "controlWeight",
                                       "controlLoad", "sparsity"})};
}

Measure readMeasure(const Reader& source) {
  return {readPlacedOnPart(source), source["rule"].choice<Measure::Rule>({"quadrature", "nodal", "min", "max"}),
          source["final"].boolean()};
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

SampleData readSteadyTable(const Reader& source) {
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

SampleData readTable(const Reader& source) {
  if (source["times"].isAbsent()) return readSteadyTable(source);
  SampleData table;
  table.times = source["times"].copy<double>();
  table.instants = source["instants"].list(readSteadyTable);
  return table;
}

PointData readPoints(const Reader& source) {
  return {source["points"].copy<double>(),
          source["columns"].list([](const Reader& column) { return column.copy<double>(); }),
          source["starts"].copy<std::int32_t>(), source["reach"].number(), source["origin"].integer()};
}

CurveData readCurve(const Reader& source) {
  return {source["knots"].copy<double>(), source["values"].copy<double>(), source["slopes"].copy<double>(),
          source["origin"].integer()};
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
  if (!plan["control"].isNull()) assembly.control = readControl(plan["control"]);
  assembly.responses = plan["responses"].list(readPlaced);
  assembly.measures = plan["measures"].list(readMeasure);
  assembly.nodalOutputs = plan["nodalOutputs"].list(readInteger);
  assembly.general = readGeneralPlan(plan["general"]);
  assembly.widens = plan["widens"].boolean();
  return assembly;
}

SolverPlan readSolverPlan(const Reader& plan) {
  SolverPlan solver{plan["levels"].choice<bool>({"finest", "coarse-to-fine"}),
                    plan["transfers"].choice<Transfers>({"auto", "geometric", "algebraic"}),
                    plan["phases"].list(readPhase),
                    {}};
  if (const Reader general = plan["general"]; !general.isNull()) {
    solver.general = {general["tolerance"].number(), static_cast<int>(general["maxIterations"].count(kMaxInt - 1))};
    for (Phase& phase : solver.phases) phase.yields = true;
  }
  return solver;
}

SolveData readSolveData(const Reader& data) {
  const auto readInput = [](const Reader& input) {
    return input.isNull() ? std::vector<double>() : input.copy<double>();
  };
  return {data["inputs"].list(readInput), data["tables"].list(readTable), data["points"].list(readPoints),
          data["curves"].list(readCurve)};
}

}  // namespace ocpc::binding
