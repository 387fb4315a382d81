// The checks of the two plans.
#include "plan/validate.hpp"

#include <algorithm>
#include <cmath>

#include "plan/require.hpp"

namespace ocpc {
namespace {

bool positive(double value) { return std::isfinite(value) && value > 0; }

/// What a value depends on, through all its operands.
struct Uses {
  int lastPart = -1;
  int lastResponse = -1;
  bool input = false;
  bool solution = false;
};

class AssemblyChecker {
 public:
  AssemblyChecker(const AssemblyPlan& plan, const SolveData& data, const MeshFacts& mesh)
      : plan_(plan), data_(data), mesh_(mesh) {}

  void run() {
    for (const Instruction& instruction : plan_.values) uses_.push_back(checkInstruction(instruction));
    for (int index = 0; within(index, plan_.parts.size()); ++index) checkPart(index);
    checkConditions();
    if (plan_.isLinearQuadratic()) checkLinearQuadratic();
    for (const Integral& integral : plan_.integrals) checkIntegral(integral);
    for (int index = 0; within(index, plan_.responses.size()); ++index) {
      require(dataValue(plan_.responses[index].value).lastResponse < index, "a response uses a later response");
    }
    for (const Measure& measure : plan_.measures) {
      value(measure.value);
      part(measure.part);
    }
    for (const int output : plan_.nodalOutputs) value(output);
  }

 private:
  const Uses& value(int index) const {
    require(within(index, uses_.size()), "a value does not exist, or comes after its use");
    return uses_[index];
  }

  const Uses& dataValue(int index) const {
    require(!value(index).solution, "only measures and outputs may use the solution");
    return uses_[index];
  }

  void equationValue(int index) const { require(dataValue(index).lastResponse < 0, "the equation uses a response"); }

  const Part& part(int index) const {
    require(within(index, plan_.parts.size()), "a part does not exist");
    return plan_.parts[index];
  }

  [[nodiscard]] Uses checkInstruction(const Instruction& instruction) const {
    const int first = instruction.args[0];
    const bool isCurve = instruction.op == Op::Curve;
    const std::size_t details = instruction.op == Op::TableAt ? data_.tables.size() : mesh_.dimension + 1;
    require(within(instruction.detail, isCurve ? 3 * data_.curves.size() : details),
            "a curve, a table or a derivative does not exist");
    Uses uses;
    switch (instruction.op) {
      case Op::X:
      case Op::Normal:
        require(within(first, mesh_.dimension), "a coordinate does not exist");
        break;
      case Op::Inside:
        part(first);
        uses.lastPart = first;
        break;
      case Op::Input:
        require(within(first, data_.inputs.size()), "an input does not exist");
        uses.input = true;
        break;
      case Op::Response:
        require(within(first, plan_.responses.size()), "a response does not exist");
        uses.lastResponse = first;
        break;
      case Op::Table:
        require(within(first, data_.tables.size()), "a table does not exist");
        break;
      case Op::Field:
      case Op::Magnitude:
        require(within(first, kFirstControl + plan_.general.controls.size()), "a field does not exist");
        uses.solution = true;
        break;
      case Op::Scalar:
        require(within(first, plan_.general.scalars.size()), "a scalar does not exist");
        break;
      case Op::Column:
        require(first >= 0, "a column does not exist");
        break;
      default:
        // A constant may be NaN: the core reports it with its place, unless it lies in a branch not taken.
        for (int k = 0; k < operandCount(instruction.op); ++k) {
          const Uses& operand = value(instruction.args[k]);
          uses.lastPart = std::max(uses.lastPart, operand.lastPart);
          uses.lastResponse = std::max(uses.lastResponse, operand.lastResponse);
          uses.input |= operand.input;
          uses.solution |= operand.solution;
        }
    }
    return uses;
  }

  void checkPart(int index) const {
    const Part& checked = plan_.parts[index];
    if (checked.select == Part::Select::Group) {
      require(within(checked.group, mesh_.groups.size()), "a group does not exist");
      require(mesh_.groups[checked.group] == checked.of, "a part and its group differ in kind");
    } else if (checked.select == Part::Select::Where) {
      const Uses& uses = dataValue(checked.value);
      require(!uses.input && uses.lastResponse < 0, "a part uses an input or a response");
      require(uses.lastPart < index, "a part uses a later part");
    } else if (checked.select == Part::Select::Union) {
      for (const int member : checked.parts) {
        require(within(member, index), "a part uses a later part");
        require(plan_.parts[member].of == checked.of, "a union mixes cells and facets");
      }
    }
  }

  void checkLinearQuadratic() const {
    const auto entries = static_cast<int>(plan_.diffusion.size());
    require(entries == 1 || entries == mesh_.dimension * mesh_.dimension, "the diffusion has the wrong size");
    for (const int entry : plan_.diffusion) equationValue(entry);
    for (const PlacedOnPart& condition : plan_.dirichlet) equationValue(condition.value);
    require(plan_.general.controls.size() == 1 && !plan_.general.isInTime(), "the plan is not linear-quadratic");
    checkControl();
  }

  void checkConditions() const {
    for (const PlacedOnPart& condition : plan_.dirichlet) {
      require(part(condition.part).of == Entity::Facets, "a Dirichlet condition lies on cells");
    }
    require(plan_.fluxOrigins.size() == plan_.fluxParts.size(), "a flux condition has no origin");
    for (const int index : plan_.fluxParts) require(part(index).of == Entity::Facets, "a flux condition lies on cells");
  }

  void checkControl() const {
    part(plan_.control.part);
    dataValue(plan_.control.lower.value);
    dataValue(plan_.control.upper.value);
  }

  void checkIntegral(const Integral& integral) const {
    const Role role = integral.role;
    const Entity over = part(integral.part).of;
    if (role == Role::Reaction || role == Role::Source || role == Role::ControlGain) {
      equationValue(integral.value);
    } else {
      dataValue(integral.value);
    }
    if (role == Role::ControlGain || role == Role::ControlWeight || role == Role::ControlLoad ||
        role == Role::Sparsity) {
      require(over == part(plan_.control.part).of, "a term in the control lies off the control's part");
    }
  }

  const AssemblyPlan& plan_;
  const SolveData& data_;
  const MeshFacts& mesh_;
  std::vector<Uses> uses_;
};

void validatePhase(const Phase& phase) {
  require(positive(phase.tolerance), "a tolerance must be positive and finite");
  require(phase.maxIterations >= 0, "an iteration limit is negative");
  if (phase.kind == Phase::Kind::Admm) {
    require(!phase.sigma || positive(*phase.sigma), "sigma must be positive and finite");
    require(positive(phase.tau), "tau must be positive and finite");
    require(phase.linearSolver != LinearSolver::Bpcg, "ADMM cannot use that linear solver");
  } else {
    require(!phase.c || positive(*phase.c), "c must be positive and finite");
    require(phase.linearSolver == LinearSolver::Multigrid || phase.linearSolver == LinearSolver::Bpcg,
            "PDAS cannot use that linear solver");
  }
}

}  // namespace

void validateAssembly(const AssemblyPlan& plan, const SolveData& data, const MeshFacts& mesh) {
  AssemblyChecker(plan, data, mesh).run();
  validateGeneral(plan, data, mesh);
}

void validateSolver(const SolverPlan& plan) {
  require(!plan.phases.empty() || plan.general, "the solver plan has no phase");
  require(positive(plan.tolerance()), "a tolerance must be positive and finite");
  for (const Phase& phase : plan.phases) validatePhase(phase);
}

}  // namespace ocpc
