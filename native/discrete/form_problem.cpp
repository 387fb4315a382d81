// The values and the derivatives of a FormProblem.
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

Derivatives FormProblem::emptyDerivatives(const Point& point) const {
  return {setting_.grid(), variables_, point, layout_.nodal, nodalRows_, convex_};
}

std::shared_ptr<const Sensitivities> FormProblem::sensitivities(const Point& point) {
  return setting_.memo.get<Sensitivities>(equation_.key(&Form::slope), [&] {
    setting_.noteRebuilt("sensitivities");
    Derivatives at = emptyDerivatives(point);
    equation_.linearise(point.x, at);
    return std::make_shared<Sensitivities>(sensitivitiesOf(at, accuracy_));
  });
}

Point FormProblem::settle(Vector x) {
  if (!isSuperposed()) {
    equation_.solve(x);
    return evaluate(std::move(x));
  }
  // y = y₀ + Σ uⱼ sⱼ
  const auto rest = setting_.memo.get<Point>(equation_.key(&Form::value), [&] {
    setting_.noteRebuilt("source");
    auto point = std::make_shared<Point>(Point{Vector(layout_.size, 0), 0, {}, {}});
    equation_.solveCold(point->x);
    return point;
  });
  const auto answers = sensitivities(*rest);
  copyEntries(rest->x.data(), layout_.states, x.data());
  for (Index j = 0; j < variables_.count(); ++j) addScaled(x, x[layout_.states + j], (*answers)[j]);
  return evaluate(std::move(x));
}

void FormProblem::checkData() {
  try {
    evaluate(firstGuess(false));
  } catch (const Trouble&) {
    // The unknowns are to blame, and a solve will have others.
  }
}

Vector FormProblem::pointwiseAt(const Constraint& constraint, const Vector& x, int instant) {
  const Environment environment = layout_.bind(setting_, x, instant);
  const Summand summand{&*constraint.pointwise, &environment};
  return std::move(sumOf(setting_, {&summand, 1}, &Form::value).begin()->second);
}

Point FormProblem::evaluate(Vector x) {
  Point point{std::move(x), 0, Vector(constraints_.share.size()), {}};
  point.numbers = scalarsAt(setting_, layout_, point.x, outer_.needed());
  const std::vector<double> outer = outer_.run(point.numbers);
  if (missWeights_.empty()) point.cost = finite(outer, plan_.cost.value, plan_.cost);
  forEachPointwise([&](const Constraint& constraint, Index row, int instant) {
    copyEntries(pointwiseAt(constraint, point.x, instant).data(), layout_.nodes, point.rows.data() + row);
  });
  forEachScalarRow(
      [&](const Outer& function, Index row) { point.rows[row] = finite(outer, function.value, function); });
  for (std::size_t g = 0; g < missWeights_.size(); ++g) {
    const double miss = point.x[layout_.firstMiss + static_cast<Index>(g)];
    point.cost += missWeights_[g] * std::abs(miss);
    forEachIn(constraints_.groups[g].rows, [&](Index i) { point.rows[i] -= miss; });
  }
  parallelFor(nodalRows_, [&](Index i) { point.rows[i] = constraints_.share[i] > 0 ? point.rows[i] : 0; });
  return point;
}

std::vector<double> FormProblem::differentiate(const Point& point, Derivatives& at) {
  std::vector<double> outer = outer_.run(point.numbers);
  at.numberValues = point.numbers.clone();
  for (Index s = 0; s < point.numbers.count(); ++s) {
    const Scalar& scalar = plan_.scalars[s];
    if (scalar.kind == Scalar::Kind::Control) {
      at.numbers.entries.push_back({s, layout_.at(kFirstControl + scalar.index, scalar.instant), 1});
    } else if (outer_.needed()[s] && !plan_.numbers[scalar.index].kink) {
      const Environment environment = layout_.bind(setting_, point.x, scalar.instant);
      const Summand summand{&plan_.numbers[scalar.index].form, &environment, {nullptr, scalar.instant}};
      placeGradient(layout_, scalar.instant, piecesOf(setting_, {&summand, 1}, &Form::slope), s, at.numbers);
    }
  }

  at.gradient = Vector(layout_.size, 0);
  if (missWeights_.empty()) {
    Vector weights(point.numbers.size(), 0);
    for (const OuterEntry& entry : plan_.cost.slope) weights[entry.row] = finite(outer, entry.value, plan_.cost);
    at.addNumbersTransposed(weights, at.gradient.data());
  }
  forEachPointwise([&](const Constraint& constraint, Index row, int instant) {
    const Environment environment = layout_.bind(setting_, point.x, instant);
    const Summand summand{&*constraint.pointwise, &environment};
    placeRows(layout_, instant, piecesOf(setting_, {&summand, 1}, &Form::slope), row, at.rows.direct);
  });
  forEachScalarRow([&](const Outer& function, Index row) {
    for (const OuterEntry& entry : function.slope)
      at.rows.outer.entries.push_back({row, entry.row, finite(outer, entry.value, function)});
  });
  for (std::size_t g = 0; g < missWeights_.size(); ++g) {
    const auto [rows, equality] = constraints_.groups[g];
    const Index miss = layout_.firstMiss + static_cast<Index>(g);
    at.gradient[miss] = equality ? 0 : missWeights_[g];
    at.rows.direct.columns.push_back({miss, rows.begin, std::make_shared<const SparseVector>(Vector(rows.size(), -1))});
  }
  return outer;
}

/// Aᵀp = −(f′ + Cᵀλ) in the state's rows.
Vector FormProblem::solveAdjoint(const Derivatives& at, const Vector& multipliers) const {
  Vector force = at.gradient.clone();
  at.addRowsTransposed(multipliers.data(), force.data());
  Vector adjoint = tabulate(layout_.states, [&](Index i) { return -force[i]; });
  at.states.solve(adjoint.data(), true, 100 * accuracy_);
  return adjoint;
}

void FormProblem::addCurvature(const std::vector<double>& outer, const Vector& multipliers, Derivatives& at) {
  const Point& point = at.point;
  // The outer functions' own curvature, and their weight on that of each number.
  const auto addOuter = [&](const Outer& function, double factor, Composite& hessian, std::vector<double>& weights) {
    if (factor == 0) return;
    for (const OuterEntry& entry : function.slope) weights[entry.row] += factor * outer[entry.value];
    for (const auto& [row, column, value] : function.curvature) {
      const Scalar &a = plan_.scalars[row], &b = plan_.scalars[column];
      const double entry = factor * finite(outer, value, function);
      if (a.kind != Scalar::Kind::Control || b.kind != Scalar::Kind::Control) {
        hessian.outer.entries.push_back({row, column, entry});
      } else {
        hessian.direct.entries.push_back(
            {layout_.at(kFirstControl + a.index, a.instant), layout_.at(kFirstControl + b.index, b.instant), entry});
      }
    }
  };
  Composite rest;
  std::vector<double> inCost(plan_.scalars.size()), inRows(plan_.scalars.size());
  addOuter(plan_.cost, missWeights_.empty() ? 1 : 0, at.costHessian, inCost);
  forEachScalarRow([&](const Outer& function, Index row) { addOuter(function, multipliers[row], rest, inRows); });
  for (std::size_t s = 0; s < plan_.scalars.size(); ++s) {
    const Scalar& scalar = plan_.scalars[s];
    if (scalar.kind == Scalar::Kind::Control || (inCost[s] == 0 && inRows[s] == 0)) continue;
    const Environment environment = layout_.bind(setting_, point.x, scalar.instant);
    const Summand summand{&plan_.numbers[scalar.index].form, &environment, {nullptr, scalar.instant}};
    const std::vector<Piece> pieces = piecesOf(setting_, {&summand, 1}, &Form::curvature);
    if (inCost[s] != 0) placeCurvature(layout_, scalar.instant, pieces, inCost[s], at.costHessian.direct);
    if (inRows[s] != 0) placeCurvature(layout_, scalar.instant, pieces, inRows[s], rest.direct);
  }
  forEachPointwise([&](const Constraint& constraint, Index row, int instant) {
    Environment environment = layout_.bind(setting_, point.x, instant);
    environment.fields[kAdjoint].values = multipliers.data() + row;
    const Summand summand{&*constraint.pointwise, &environment};
    placeCurvature(layout_, instant, piecesOf(setting_, {&summand, 1}, &Form::curvature), 1, rest.direct);
  });
  at.hessian.direct.append(at.costHessian.direct);
  at.hessian.direct.append(rest.direct);
  at.hessian.outer = at.costHessian.outer;
  at.hessian.outer.append(rest.outer);
}

std::unique_ptr<LocalModel> FormProblem::linearise(const Point& point, const Vector& multipliers) {
  Derivatives at = emptyDerivatives(point);
  addCurvature(differentiate(point, at), multipliers, at);
  if (isSuperposed()) return makeDenseModel(std::move(at), sensitivities(point));
  equation_.linearise(point.x, at);
  const Vector adjoint = solveAdjoint(at, multipliers);
  equation_.addCurvature(point.x, adjoint, at.hessian.direct);
  at.jacobian.addTransposedProduct(adjoint.data(), at.gradient.data());
  if (dense_) {
    auto answers = std::make_shared<const Sensitivities>(sensitivitiesOf(at, 100 * accuracy_));
    return makeDenseModel(std::move(at), std::move(answers));
  }
  at.residual = equation_.residual(point.x);
  return makeSparseModel(std::move(at), rung);
}

Vector FormProblem::adjointAt(const Point& point, const Vector& multipliers) {
  Derivatives at = emptyDerivatives(point);
  differentiate(point, at);
  equation_.linearise(point.x, at);
  return solveAdjoint(at, multipliers);
}

}  // namespace ocpc
