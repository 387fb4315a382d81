// The checks of the general plan, and of the data that only it uses.
#include <algorithm>
#include <cmath>
#include <functional>

#include "plan/require.hpp"
#include "plan/validate.hpp"

namespace ocpc {
namespace {

bool increases(const std::vector<double>& values) {
  return std::ranges::adjacent_find(values, std::not_fn(std::less())) == values.end();
}

class GeneralChecker {
 public:
  GeneralChecker(const AssemblyPlan& plan, const SolveData& data, const MeshFacts& mesh)
      : plan_(plan), general_(plan.general), data_(data), mesh_(mesh) {}

  void run() const {
    require(!general_.times.empty() && increases(general_.times), "the times must increase");
    require(!general_.controls.empty(), "there is no control");
    checkData();
    for (const Control& control : general_.controls) {
      require(within(control.part, plan_.parts.size()), "a part does not exist");
      for (const Placed& given : {control.lower, control.upper, control.start.value_or(control.lower)})
        value(given.value);
    }
    if (general_.start) value(general_.start->value);
    checkEquation(general_.equation);
    require(general_.responses.size() == plan_.responses.size(), "a response has no equation");
    require(general_.responses.empty() || !general_.isInTime(), "a problem in time has a response");
    for (const EquationPlan& response : general_.responses) checkEquation(response);
    for (const Number& number : general_.numbers) checkForm(number.form, kNoField);
    for (const auto& [kind, index, instant] : general_.scalars) {
      const bool isControl = kind == Scalar::Kind::Control;
      require(within(index, isControl ? general_.controls.size() : general_.numbers.size()),
              "a scalar stands for nothing");
      require(within(instant, general_.times.size()), "an instant does not exist");
    }
    checkOuter(general_.cost);
    for (const Constraint& constraint : general_.constraints) checkConstraint(constraint);
    for (const int output : general_.outputs) value(output);
  }

 private:
  void value(int index) const { require(within(index, plan_.values.size()), "a value does not exist"); }

  [[nodiscard]] bool isNodal(int field) const {
    return field != kNoField && (field < kFirstControl || !general_.controls[field - kFirstControl].uniform);
  }

  void checkData() const {
    for (const CurveData& curve : data_.curves) {
      require(curve.knots.size() >= 2 && increases(curve.knots), "a curve needs increasing knots");
      require(curve.values.size() == curve.knots.size() && curve.slopes.size() == curve.knots.size(),
              "a curve's arrays differ in length");
    }
    for (const PointData& set : data_.points) {
      const std::size_t count = set.points.size() / mesh_.dimension;
      require(count * mesh_.dimension == set.points.size(), "a point lacks a coordinate");
      require(std::ranges::all_of(set.points, [](double x) { return std::isfinite(x); }), "a point is not finite");
      for (const auto& column : set.columns) require(column.size() == count, "a column needs one value for each point");
      require(set.starts.empty() || (set.starts.size() == general_.times.size() + 1 && set.starts.front() == 0 &&
                                     std::ranges::is_sorted(set.starts) && within(set.starts.back(), count + 1)),
              "the points are not divided among the instants");
    }
  }

  /// `test` is the field in the row of the value and of the slope.
  void checkForm(const Form& form, int test) const {
    const bool atPoints = form.rule == Form::Rule::Points, inCells = atPoints || form.rule == Form::Rule::Quadrature;
    require(form.rule == Form::Rule::Once || within(form.where, atPoints ? data_.points.size() : plan_.parts.size()),
            "a form is taken nowhere");
    for (const auto* entries : {&form.value, &form.slope, &form.curvature}) {
      for (const auto& [row, column, index] : *entries) {
        value(index);
        for (const Slot& slot : {row, column}) {
          require(within(slot.field + 1, 1 + kFirstControl + general_.controls.size()), "a field does not exist");
          require(slot.field != kPrevious || general_.isInTime(), "a steady problem has no previous state");
          require(within(slot.derivative, inCells && isNodal(slot.field) ? mesh_.dimension + 1 : 1),
                  "a derivative does not exist");
        }
        require(isNodal(row.field) || !isNodal(column.field), "a field with nodes must come first");
        const bool isFirst = entries == &form.value || (entries == &form.slope && test != kNoField);
        const bool hasColumn = entries == &form.curvature || (entries == &form.slope && test != kNoField);
        require((isFirst ? row.field == test : row.field > kAdjoint) &&
                    (hasColumn ? column.field > kAdjoint : column.field == kNoField),
                "an entry has the wrong slots");
      }
    }
  }

  void checkNodalForm(const Form& form) const {
    require(form.rule == Form::Rule::Nodes && !form.value.empty(), "a form must be taken at the nodes");
    checkForm(form, kAdjoint);
  }

  void checkEquation(const EquationPlan& equation) const {
    const auto diffuses = [](const FormEntry& entry) { return entry.column.field == kState; };
    require(!equation.weak.empty() && std::ranges::any_of(equation.weak[0].slope, diffuses),
            "the equation lacks the state");
    require(equation.dirichlet.size() == plan_.dirichlet.size(), "a Dirichlet condition has no form");
    require(equation.initial.has_value() == general_.isInTime(), "an initial value goes with time");
    for (const Form& form : equation.weak) {
      require(form.rule == Form::Rule::Quadrature || form.rule == Form::Rule::Points,
              "a weak form must be taken in cells");
      checkForm(form, kAdjoint);
      const auto isOwn = [&](const FormEntry& entry) {
        return &equation == &general_.equation || entry.column.field == kState;
      };
      require(std::ranges::all_of(form.slope, isOwn), "a response depends on a control");
    }
    for (const Form& form : equation.dirichlet) checkNodalForm(form);
    if (equation.initial) checkNodalForm(*equation.initial);
    if (equation.capacity) value(equation.capacity->value);
    for (const int index : {equation.leastDiffusion, equation.meanDiffusion, equation.peclet}) value(index);
  }

  void checkOuter(const Outer& function) const {
    value(function.value);
    for (const auto* entries : {&function.slope, &function.curvature}) {
      for (const auto& [row, column, index] : *entries) {
        require(within(row, general_.scalars.size()) && within(column, general_.scalars.size()),
                "a scalar does not exist");
        value(index);
      }
    }
  }

  void checkConstraint(const Constraint& constraint) const {
    require(constraint.pointwise.has_value() == constraint.rows.empty(), "a constraint is pointwise or has rows");
    require(within(constraint.firstInstant, general_.times.size()), "an instant does not exist");
    if (constraint.pointwise) checkNodalForm(*constraint.pointwise);
    require(!(constraint.pointwise && constraint.equality), "a pointwise constraint is no equality");
    for (const Outer& row : constraint.rows) checkOuter(row);
    if (constraint.control < 0) return;
    require(within(constraint.control, general_.controls.size()), "a control does not exist");
    if (constraint.bound >= 0) value(constraint.bound);
    const Control& control = general_.controls[constraint.control];
    const std::size_t steps = control.steady ? 1 : std::max<std::size_t>(general_.times.size() - 1, 1);
    require(constraint.rows.size() == (control.uniform ? steps : 0), "a constraint does not fit its control");
  }

  const AssemblyPlan& plan_;
  const GeneralPlan& general_;
  const SolveData& data_;
  const MeshFacts& mesh_;
};

}  // namespace

void validateGeneral(const AssemblyPlan& plan, const SolveData& data, const MeshFacts& mesh) {
  GeneralChecker(plan, data, mesh).run();
}

}  // namespace ocpc
