#include "discrete/stored_problem.hpp"

namespace ocpc {
namespace {

/// Signals this short cost fewer solves as a dense matrix than by CG.
constexpr Index kFewUnknowns = 16;
/// A step makes good what is left of the adjoint equation, so the adjoint need be no more accurate than a step.
constexpr double kAdjointError = 1e-4;

}  // namespace

StoredProblem::StoredProblem(Setting& setting, double tolerance, bool knownConvex)
    : FormProblem(setting, tolerance, knownConvex, false) {
  setRows(
      [&](int c) { return std::int64_t{layout_.nodes} * (layout_.instants() - plan_.constraints[c].firstInstant); });
  for (int k = 0; k < layout_.instants(); ++k) {
    forEachPointwise(k, [&](int c) {
      parallelFor(layout_.nodes,
                  [&, first = firstRow(c, k)](Index i) { constraints_.share[first + i] = liveShare(c, k, i); });
    });
  }
  const double uniform = layout_.firstMiss - layout_.nodal;
  const bool fits = !onAnyRank(8 * uniform * (layout_.states + constraints_.share.count()) > setting.factorBytes);
  // Where many rows may bind, CG would take as many iterations as there are unknowns, in every step.
  const bool repays = !plan_.isInTime() || onAnyRank(constraints_.share.count() > kFewUnknowns);
  dense_ = layout_.nodal == layout_.states && (uniform <= kFewUnknowns || (fits && repays));
}

void StoredProblem::adopt(Earlier& earlier, bool shifted) {
  if (earlier.adjoint.count() == layout_.states) adjoint_ = std::move(earlier.adjoint);
  if (!shifted || layout_.instants() < 3) return;
  shiftLeft(earlier.x, {0, layout_.states}, layout_.nodes);
  shiftInTime(earlier.x, earlier.multipliers);
  if (earlier.multipliers.size() != constraints_.share.size()) return;
  forEachPointwise(layout_.instants() - 1, [&](int c) { shiftLeft(earlier.multipliers, rowsOf(c), layout_.nodes); });
}

Derivatives StoredProblem::emptyDerivatives(const Point& point) const {
  return {{layout_.size, point.rows.count()}, setting_.grid(), variables_, point, layout_.nodal, nodalRows_, convex_};
}

std::shared_ptr<const Sensitivities> StoredProblem::sensitivities(const Point& point) {
  return setting_.memo.get<Sensitivities>(equation_.key(&Form::slope), [&] {
    setting_.noteRebuilt("sensitivities");
    Derivatives at = emptyDerivatives(point);
    equation_.linearise(point.x, at);
    return std::make_shared<Sensitivities>(sensitivitiesOf(at, accuracy_));
  });
}

Point StoredProblem::settle(Vector x) {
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
  for (Index j = 0; j < variables_.count(); ++j) addScaled(x, fromLead(x[layout_.states + j]), (*answers)[j]);
  return evaluate(std::move(x));
}

Point StoredProblem::settleCold(Vector x) {
  if (isSuperposed()) return settle(std::move(x));
  if (!plan_.start || plan_.isInTime()) {
    equation_.solveCold(x);
    return evaluate(std::move(x));
  }
  evaluateAtNodes(
      layout_.bind(setting_, x, 0), plan_.start->value, [](Index) { return true; },
      [&](Evaluator& evaluator, std::span<const Index>) { evaluator.requireFinite(0, plan_.start->origin); }, x);
  return settle(std::move(x));
}

Point StoredProblem::evaluate(Vector x) {
  Point point = emptyPoint(std::move(x));
  for (int k = 0; k < layout_.instants(); ++k) {
    outer_.measure(layout_, point.x, k, point.numbers);
    forEachPointwise(k, [&](int c) {
      copyEntries(pointwiseAt(c, point.x, k).data(), layout_.nodes, point.rows.data() + firstRow(c, k));
    });
  }
  finish(point);
  return point;
}

Weighing StoredProblem::differentiate(const Vector& multipliers, Derivatives& at) const {
  const Vector& x = at.point.x;
  Weighing weighing = placeOuterSlopes(at.point, multipliers, at);
  for (int k = 0; k < layout_.instants(); ++k) {
    placeNumberSlopes(x, k, at);
    forEachPointwise(k,
                     [&](int c) { placeRows(layout_, k, pointwiseSlopes(c, x, k), firstRow(c, k), at.rows.direct); });
  }
  std::ranges::stable_sort(at.rows.direct.blocks, {}, &Block::row);
  at.gradient = Vector(layout_.size, 0);
  at.addNumbersTransposed(weighing.inCost, at.gradient.data());
  addMissSlopes(at.gradient);
  return weighing;
}

/// Aᵀp = −(f′ + Cᵀλ) in the state's rows.
void StoredProblem::solveAdjoint(const Derivatives& at, const Vector& multipliers, double error) {
  Vector force = at.gradient.clone();
  at.addRowsTransposed(multipliers.data(), force.data());
  const auto squareOf = [&](const Vector& all) { return dot(std::span(all).first(layout_.states), all.data()); };
  // An adjoint that should vanish must do so exactly, and a NaN must not outlive its cause.
  const bool startsWell = !adjoint_.empty() && squareOf(force) > 0 && std::isfinite(dot(adjoint_, adjoint_));
  if (startsWell) at.jacobian.addTransposedProduct(adjoint_.data(), force.data());
  if (!startsWell) adjoint_ = Vector(layout_.states, 0);
  at.states.solve(force.data(), true, error);
  addScaled(adjoint_.data(), -1, std::span(force).first(layout_.states));
}

Derivatives StoredProblem::withCurvature(const Point& point, const Vector& multipliers) const {
  Derivatives at = emptyDerivatives(point);
  const Weighing weighing = differentiate(multipliers, at);
  placeOuterCurvature(weighing, multipliers, at);
  for (int k = 0; k < layout_.instants(); ++k) {
    placeNumberCurvature(point.x, k, weighing, at);
    forEachPointwise(k,
                     [&](int c) { placePointwiseCurvature(c, point.x, k, multipliers.data() + firstRow(c, k), at); });
  }
  at.addCostToHessian();
  return at;
}

void StoredProblem::addEquation(const Vector& adjoint, Derivatives& at) {
  for (int k = 0; k < layout_.instants(); ++k)
    equation_.addCurvature(at.point.x, k, adjoint.data() + layout_.at(kAdjoint, k), at.hessian.direct);
  at.jacobian.addTransposedProduct(adjoint.data(), at.gradient.data());
  if (!dense_) at.residual = equation_.residual(at.point.x);
}

std::unique_ptr<LocalModel> StoredProblem::linearise(const Point& point, const Vector& multipliers) {
  Derivatives at = withCurvature(point, multipliers);
  if (isSuperposed()) return makeDenseModel(std::move(at), sensitivities(point));
  equation_.linearise(point.x, at);
  solveAdjoint(at, multipliers, kAdjointError);
  addEquation(adjoint_, at);
  if (dense_) {
    auto answers = std::make_shared<const Sensitivities>(sensitivitiesOf(at, 100 * accuracy_));
    return makeDenseModel(std::move(at), std::move(answers));
  }
  return makeSparseModel(std::move(at), rung);
}

std::unique_ptr<LocalModel> StoredProblem::lineariseUnsettled(Point& point, const Vector& adjoint) {
  // The gradient by such a control holds ∇y · ∇p, which an interpolated start gets wrong by as much as the step.
  if (dense_ || equation_.hasControlInFlux()) return nullptr;
  // The cycle leaves the state as it is where it is given.
  for (int k = 0; k < layout_.instants(); ++k) equation_.impose(point.x, k);
  const auto isConstant = [&](const OuterEntry& entry) { return setting_.plan().values[entry.value].op == Op::Const; };
  const bool needsNumbers = !std::ranges::all_of(plan_.cost.slope, isConstant);
  point = needsNumbers ? evaluate(std::move(point.x)) : emptyPoint(std::move(point.x));
  Derivatives at = withCurvature(point, {});
  equation_.linearise(point.x, at);
  addEquation(adjoint, at);
  return makeSparseModel(std::move(at), rung);
}

Vector StoredProblem::adjointAt(const Point& point, const Vector& multipliers) {
  Derivatives at = emptyDerivatives(point);
  differentiate(multipliers, at);
  equation_.linearise(point.x, at);
  solveAdjoint(at, multipliers, 100 * accuracy_);
  return adjoint_.clone();
}

}  // namespace ocpc
