// The values and the model of a MarchedProblem.
#include "discrete/marched_problem.hpp"

#include "discrete/sweeps.hpp"

namespace ocpc {
namespace {

/// What a basis may leave out. A nonlinear equation may have far more answers than a linear one, and a basis costs the
/// square of its size. So its error is steered, from step to step, towards so many members a control.
constexpr double kFinestBasis = 1e-8, kRoughestBasis = 1e-3, kManyMembers = 24;

}  // namespace

MarchedProblem::MarchedProblem(Setting& setting, double tolerance, bool knownConvex)
    : FormProblem(setting, tolerance, knownConvex, true),
      basisError_(plan_.equation.linear ? kFinestBasis : kRoughestBasis) {
  Vector none;
  watch({}, {}, none);
}

Checkpoints& MarchedProblem::statesOf(const Vector& x) {
  const auto controlsOf = [&](const Vector& all) {
    return std::span(all).subspan(layout_.states, layout_.firstMiss - layout_.states);
  };
  if (states_ && std::ranges::equal(controlsOf(x), controlsOf(solvedFor_))) return *states_;
  solvedFor_ = x.clone();
  hasCandidates_ = false;
  // The state and its change may each take a quarter of the spare memory.
  const bool keepsAll = 4.0 * sizeof(double) * layout_.nodes * layout_.instants() <= setting_.factorBytes;
  const int interval = keepsAll ? 1 : static_cast<int>(std::ceil(std::sqrt(layout_.instants())));
  return states_.emplace(interval, [this, nodes = layout_.nodes](int instant, const Vector* before) {
    for (Index slot = 0; before != nullptr && slot < 2 * nodes; slot += nodes)
      copyEntries(before->data(), nodes, solvedFor_.data() + slot);
    equation_.solve(solvedFor_, instant);
    return Vector::copyOf(solvedFor_.data() + nodes, nodes);
  });
}

void MarchedProblem::replay(const Point& point, const Visit& visit) {
  Checkpoints& states = statesOf(point.x);
  Vector x = point.x.clone();
  for (int k = 0; k < layout_.instants(); ++k) {
    states.load(k, x);
    visit(k, x);
  }
}

Point MarchedProblem::settle(Vector x) {
  Point point = emptyPoint(std::move(x));
  candidates_.clear();
  hasCandidates_ = false;
  replay(point, [&](int k, const Vector& window) {
    outer_.measure(layout_, window, k, point.numbers);
    forEachPointwise(k, [&](int c) {
      const Vector values = pointwiseAt(c, window, k);
      forEachIn(watchedAt(c, k), [&](Index row) { point.rows[row] = values[watched_[row].node]; });
      findCandidates(c, k, values);
    });
  });
  finish(point);
  hasCandidates_ = true;
  return point;
}

/// A first guess at rest shows no hot spot, which one well within the bounds does.
Point MarchedProblem::settleCold(Vector x) {
  try {
    if (Vector none; nodalRows_ > 0) {
      settle(firstGuess(true));
      widen(none);
    }
  } catch (const Trouble&) {
    // The solve will find them.
  }
  return settle(std::move(x));
}

std::vector<int> MarchedProblem::instantOfEachUnknown() const {
  std::vector<int> instants(variables_.count(), -1);
  for (std::size_t c = 0; c < plan_.controls.size(); ++c) {
    const Range range = variables_.controls[c];
    for (Index j = 0; !plan_.controls[c].steady && j < range.size(); ++j) instants[range.begin + j] = j + 1;
  }
  // An equality has a miss for each step.
  for (int c = 0; c < std::ssize(plan_.constraints); ++c) {
    const Range rows = rowsOf(c);
    if (!plan_.constraints[c].equality || rows.size() == 1) continue;
    const auto group =
        std::ranges::find(constraints_.groups, rows.begin, [](const auto& each) { return each.rows.begin; });
    const auto first = instants.begin() + (layout_.firstMiss - layout_.states) + (group - constraints_.groups.begin());
    for (Index j = 0; j < rows.size(); ++j) first[j] = j + 1;
  }
  return instants;
}

std::unique_ptr<LocalModel> MarchedProblem::linearise(const Point& point, const Vector& multipliers) {
  auto sweeps = std::make_unique<Sweeps>(*this, point, multipliers);
  ControlDerivatives at{setting_.grid(), variables_, point, layout_.nodal, convex_};
  if (!plan_.equation.linear && basis_) {
    const double members = basis_->size() / static_cast<double>(plan_.controls.size());
    if (members > kManyMembers) basisError_ = std::min(basisError_ * 10, kRoughestBasis);
    if (members < kManyMembers / 2) basisError_ = std::max(basisError_ / 100, kFinestBasis);
    basis_.reset();
  }
  if (!basis_ && layout_.nodal == layout_.states) basis_ = sweeps->findBasis(basisError_);
  if (basis_ && basis_->size() > 0) {
    at.projection = std::make_unique<Projection>(
        basis_, Stages(basis_->size(), layout_.instants(), instantOfEachUnknown(), variables_), sweeps->outer());
  }
  sweeps->gather(at);
  if (!at.projection || !basis_->isComplete() || rung == Rung::Direct) at.exact = std::move(sweeps);
  return makeControlModel(std::move(at), multipliers);
}

Vector MarchedProblem::adjointAt(const Point& point, const Vector& multipliers) {
  return Sweeps(*this, point, multipliers).adjoints();
}

}  // namespace ocpc
