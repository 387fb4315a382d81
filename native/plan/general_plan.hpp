// The problem as forms and their derivatives, as src/plan/general-plan.ts defines and documents it.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace ocpc {

struct Placed {
  int value = -1;
  int origin = -1;
};

/// The numbers of the fields. Control c is field kFirstControl + c.
constexpr int kNoField = -1, kAdjoint = 0, kState = 1, kPrevious = 2, kFirstControl = 3;

struct Slot {
  int field = kNoField;
  /// 0 for the value, or 1 + an axis.
  int derivative = 0;
};

struct FormEntry {
  Slot row, column;
  int value = -1;
};

struct Form {
  enum class Rule : std::uint8_t { Quadrature, Nodes, Points, Once };
  Rule rule = Rule::Quadrature;
  int where = -1;
  int origin = -1;
  std::vector<FormEntry> value, slope, curvature;
};

struct EquationPlan {
  std::vector<Form> weak, dirichlet;
  std::optional<Form> initial;
  int leastDiffusion = -1, meanDiffusion = -1, peclet = -1;
  std::optional<Placed> capacity;
  int origin = -1;
  bool linear = false;
};

struct ControlPlan {
  int part = -1;
  Placed lower, upper;
  bool interiorOnly = false;
  int origin = -1;
};

struct Control : ControlPlan {
  bool uniform = false, steady = true;
  std::optional<Placed> start;
};

struct Number {
  Form form;
  bool kink = false;
};

struct Scalar {
  enum class Kind : std::uint8_t { Number, Known, Control };
  Kind kind = Kind::Number;
  int index = 0, instant = 0;
};

struct OuterEntry {
  int row = 0, column = 0, value = -1;
};

struct Outer : Placed {
  std::vector<OuterEntry> slope, curvature;
};

struct Constraint {
  bool equality = false;
  int origin = -1;
  std::optional<Form> pointwise;
  int firstInstant = 0;
  std::vector<Outer> rows;
  /// The control that it bounds or defines, or −1.
  int control = -1;
  /// −1 if it defines the control.
  int bound = -1;
};

struct GeneralPlan {
  std::vector<double> times;
  std::vector<Control> controls;
  EquationPlan equation;
  std::vector<EquationPlan> responses;
  std::optional<Placed> start;
  std::vector<Number> numbers;
  std::vector<Scalar> scalars;
  Outer cost;
  std::vector<Constraint> constraints;
  std::vector<int> outputs;
  bool quadratic = false, convex = false;

  [[nodiscard]] bool isInTime() const { return times.size() > 1; }
};

struct PointData {
  std::vector<double> points;
  std::vector<std::vector<double>> columns;
  std::vector<std::int32_t> starts;
  double reach = 0;
  int origin = -1;
};

/// A cubic between each two knots, by its values and slopes there.
struct CurveData {
  std::vector<double> knots, values, slopes;
  int origin = -1;
};

}  // namespace ocpc
