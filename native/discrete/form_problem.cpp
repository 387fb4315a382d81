// The cost and the constraints of a FormProblem, and their derivatives.
#include "discrete/form_problem.hpp"

#include "support/text.hpp"

namespace ocpc {
namespace {

double finite(const std::vector<double>& outer, int value, const Outer& function) {
  if (std::isfinite(outer[value])) return outer[value];
  throw Trouble("not-finite",
                std::string(value == function.value ? "the value" : "a derivative") +
                    " of the cost or of a constraint is " + numberText(outer[value]),
                function.origin);
}

}  // namespace

Vector FormProblem::pointwiseAt(int constraint, const Vector& x, int instant) const {
  const Environment environment = layout_.bind(setting_, x, instant);
  const Summand summand{&*plan_.constraints[constraint].pointwise, &environment};
  return std::move(sumOf(setting_, {&summand, 1}, &Form::value).begin()->second);
}

Point FormProblem::emptyPoint(Vector x) const {
  return {std::move(x), 0, Vector(constraints_.share.size(), 0), Vector(plan_.scalars.size(), 0)};
}

void FormProblem::finish(Point& point) const {
  const std::vector<double> outer = outer_.run(point.numbers);
  if (missWeights_.empty()) point.cost = finite(outer, plan_.cost.value, plan_.cost);
  forEachScalarRow(
      [&](const Outer& function, Index row) { point.rows[row] = finite(outer, function.value, function); });
  for (std::size_t g = 0; g < missWeights_.size(); ++g) {
    const double miss = fromLead(point.x[layout_.firstMiss + static_cast<Index>(g)]);
    point.cost += missWeights_[g] * std::abs(miss);
    forEachIn(constraints_.groups[g].rows, [&](Index i) { point.rows[i] -= miss; });
  }
  parallelFor(point.rows.count(), [&](Index i) { point.rows[i] = constraints_.share[i] > 0 ? point.rows[i] : 0; });
}

void FormProblem::checkData() {
  try {
    Point point = emptyPoint(firstGuess(false));
    for (int k = 0; k < layout_.instants(); ++k) {
      outer_.measure(layout_, point.x, k, point.numbers);
      forEachPointwise(k, [&](int c) { static_cast<void>(pointwiseAt(c, point.x, k)); });
    }
    finish(point);
  } catch (const Trouble&) {
    // The unknowns are to blame, and a solve will have others.
  }
}

Weighing FormProblem::placeOuterSlopes(const Point& point, const Vector& multipliers, Matrices& at) const {
  Weighing weighing{outer_.run(point.numbers), Vector(point.numbers.size(), 0), Vector(point.numbers.size(), 0)};
  at.numberValues = point.numbers.clone();
  for (const OuterEntry& entry : plan_.cost.slope) {
    if (missWeights_.empty()) weighing.inCost[entry.row] = finite(weighing.outer, entry.value, plan_.cost);
  }
  forEachScalarRow([&](const Outer& function, Index row) {
    for (const OuterEntry& entry : function.slope)
      at.rows.outer.entries.push_back({row, entry.row, finite(weighing.outer, entry.value, function)});
  });
  at.rows.outer.addTransposedProduct(multipliers.data(), weighing.inRows.data());
  takeFromLead(weighing.inRows);
  for (std::size_t g = 0; g < missWeights_.size(); ++g) {
    const Range rows = constraints_.groups[g].rows;
    const Vector column =
        tabulate(rows.size(), [&](Index i) { return constraints_.share[rows.begin + i] > 0 ? -1 : 0; });
    at.rows.direct.columns.push_back(
        {layout_.firstMiss + static_cast<Index>(g), rows.begin, std::make_shared<const SparseVector>(column)});
  }
  return weighing;
}

void FormProblem::addMissSlopes(Vector& gradient) const {
  for (std::size_t g = 0; g < missWeights_.size(); ++g) {
    gradient[layout_.firstMiss + static_cast<Index>(g)] +=
        constraints_.groups[g].equality ? 0 : onLead(missWeights_[g]);
  }
}

void FormProblem::placeOuterCurvature(const Weighing& weighing, const Vector& multipliers, Matrices& at) const {
  const auto add = [&](const Outer& function, double factor, Composite& hessian) {
    if (factor == 0) return;
    for (const auto& [row, column, value] : function.curvature) {
      const Scalar &a = plan_.scalars[row], &b = plan_.scalars[column];
      const double entry = factor * finite(weighing.outer, value, function);
      if (a.kind != Scalar::Kind::Control || b.kind != Scalar::Kind::Control) {
        hessian.outer.entries.push_back({row, column, entry});
      } else {
        hessian.direct.entries.push_back(
            {layout_.at(kFirstControl + a.index, a.instant), layout_.at(kFirstControl + b.index, b.instant), entry});
      }
    }
  };
  add(plan_.cost, missWeights_.empty() ? 1 : 0, at.costHessian);
  forEachScalarRow([&](const Outer& function, Index row) { add(function, fromLead(multipliers[row]), at.hessian); });
}

void FormProblem::placeNumberSlopes(const Vector& x, int instant, Matrices& at, const std::vector<bool>* only) const {
  for (const Index s : outer_.neededAt(instant)) {
    const Scalar& scalar = plan_.scalars[s];
    if (only != nullptr && !(*only)[s]) continue;
    if (scalar.kind == Scalar::Kind::Control) {
      at.numbers.entries.push_back({s, layout_.at(kFirstControl + scalar.index, instant), 1});
    } else if (!plan_.numbers[scalar.index].kink) {
      const Environment environment = layout_.bind(setting_, x, instant);
      const Summand summand{&plan_.numbers[scalar.index].form, &environment, {nullptr, instant}};
      placeGradient(layout_, instant, piecesOf(setting_, {&summand, 1}, &Form::slope), s, at.numbers);
    }
  }
}

void FormProblem::placeNumberCurvature(const Vector& x, int instant, const Weighing& weighing, Matrices& at) const {
  for (const Index s : outer_.neededAt(instant)) {
    const Scalar& scalar = plan_.scalars[s];
    const double inCost = weighing.inCost[s], inRows = weighing.inRows[s];
    if (scalar.kind == Scalar::Kind::Control || (inCost == 0 && inRows == 0)) continue;
    const Environment environment = layout_.bind(setting_, x, instant);
    const Summand summand{&plan_.numbers[scalar.index].form, &environment, {nullptr, instant}};
    const std::vector<Piece> pieces = piecesOf(setting_, {&summand, 1}, &Form::curvature);
    if (inCost != 0) placeCurvature(layout_, instant, pieces, inCost, at.costHessian.direct);
    if (inRows != 0) placeCurvature(layout_, instant, pieces, inRows, at.hessian.direct);
  }
}

std::vector<Piece> FormProblem::pointwiseSlopes(int constraint, const Vector& x, int instant) const {
  const Environment environment = layout_.bind(setting_, x, instant);
  const Summand summand{&*plan_.constraints[constraint].pointwise, &environment};
  return piecesOf(setting_, {&summand, 1}, &Form::slope);
}

void FormProblem::placePointwiseCurvature(int constraint, const Vector& x, int instant, const double* multipliers,
                                          Matrices& at) const {
  Environment environment = layout_.bind(setting_, x, instant);
  environment.setField(kAdjoint, {multipliers});
  const Summand summand{&*plan_.constraints[constraint].pointwise, &environment};
  placeCurvature(layout_, instant, piecesOf(setting_, {&summand, 1}, &Form::curvature), 1, at.hessian.direct);
}

}  // namespace ocpc
