#include "discrete/state_equation.hpp"

#include <limits>

#include "fem/conductance.hpp"
#include "fem/nodal_data.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
constexpr int kMaxNewtonSteps = 60;
/// An old Jacobian serves while each correction is this much smaller than the last.
constexpr double kQuickContraction = 0.1;
constexpr double kShortestStep = 1e-10;
/// Corrections that stop shrinking below this, relative to the state, are rounding.
constexpr double kRoundingSize = 1e-9;
/// The anchor moves once the state is this many times its own variation away, which rounding would begin to hide.
constexpr double kAnchorReach = 30;
/// Sets its key apart from that of the solution.
constexpr std::uint64_t kAnchorTag = 1;
/// The relative error of one correction.
constexpr double kLinearError = 1e-9, kNonlinearError = 1e-3;

}  // namespace

StateEquation::StateEquation(Setting& setting, const Layout& layout, const EquationPlan& plan, double accuracy)
    : setting_(setting),
      layout_(layout),
      plan_(plan),
      accuracy_(accuracy),
      measure_(parallelSum(layout.nodes, [&volume = setting.grid().volume](Index i) { return volume[i]; })),
      owned_(plan.dirichlet.size()),
      given_(layout.nodes, 0),
      affine_(plan.linear),
      solvers_(layout.window ? 1 : layout.instants()) {
  for (const auto* forms : {&plan.weak, &plan.dirichlet}) {
    for (const Form& form : *forms) {
      for (const FormEntry& entry : form.value) affine_ = affine_ && !setting.usesTime(entry.value);
    }
  }
  Mask taken(layout.nodes, 0);
  for (std::size_t k = owned_.size(); k-- > 0;) {
    const Mask& nodes = setting.part(plan.dirichlet[k].where).nodes;
    owned_[k] = Mask(layout.nodes);
    parallelFor(layout.nodes, [&, isGiven = plan.dirichlet[k].slope.size() == 1](Index i) {
      owned_[k][i] = nodes[i] > taken[i] ? 1 : 0;
      taken[i] |= nodes[i];
      if (isGiven) given_[i] |= owned_[k][i];
    });
  }
}

std::vector<Summand> StateEquation::summands(int instant, const Environment& weak, const Environment& nodal) const {
  if (instant < layout_.firstStep()) return {{&*plan_.initial, &nodal}};
  std::vector<Summand> list;
  for (const Form& form : plan_.weak) list.push_back({&form, &weak, {nullptr, instant}});
  for (std::size_t k = 0; k < owned_.size(); ++k) {
    list.push_back({&plan_.dirichlet[k], &nodal, {&owned_[k]}, k == 0 ? setting_.fixed().get() : nullptr});
  }
  return list;
}

StateEquation::Anchor& StateEquation::anchor() {
  if (!anchor_)
    anchor_ = setting_.memo.get<Anchor>(key(&Form::value).add(kAnchorTag), [] { return std::make_shared<Anchor>(); });
  return *anchor_;
}

/// e(x) = e(anchor) + J (x − anchor), which spares the quadrature.
Vector StateEquation::affineResidualAt(const Vector& x, int instant) {
  const Environment environment = layout_.bind(setting_, x, instant);
  const double* y = environment.fields[kState].values;
  const double typical = sample(y);
  if (anchor().residual.empty() || std::abs(typical - anchor_->level) > kAnchorReach * rootMeanSquare(y, typical)) {
    const Vector level(layout_.nodes, typical), zero(layout_.nodes, 0);
    Environment rest = environment;
    for (int field = kState; field < std::ssize(rest.fields); ++field)
      rest.fields[field].values = field < kFirstControl ? level.data() : zero.data();
    *anchor_ = {typical, std::move(sumOf(setting_, summands(instant, rest, rest), &Form::value).begin()->second)};
  }
  Vector residual = anchor_->residual.clone();
  for (const Piece& piece : piecesOf(setting_, summands(instant, environment, environment), &Form::slope)) {
    const double* values = environment.fields[piece.column].values;
    const Vector change =
        tabulate(piece.column < kFirstControl ? layout_.nodes : 0, [&](Index i) { return values[i] - anchor_->level; });
    if (piece.matrix) piece.matrix->addProduct(change.empty() ? values : change.data(), residual.data(), 1, false);
    if (piece.vector) piece.vector->addTo(residual.data(), *values);
  }
  return residual;
}

Vector StateEquation::residualAt(const Vector& x, int instant) {
  if (affine_ && instant >= layout_.firstStep()) return affineResidualAt(x, instant);
  const Environment environment = layout_.bind(setting_, x, instant);
  Sums sums = sumOf(setting_, summands(instant, environment, environment), &Form::value);
  return sums.empty() ? Vector(layout_.nodes, 0) : std::move(sums.begin()->second);
}

Vector StateEquation::residual(const Vector& x) {
  Vector all(layout_.states);
  for (int k = 0; k < layout_.instants(); ++k)
    copyEntries(residualAt(x, k).data(), layout_.nodes, all.data() + layout_.at(kState, k));
  return all;
}

void StateEquation::impose(Vector& x, int instant) {
  const Mask* fixed = instant < layout_.firstStep() ? nullptr : setting_.fixed().get();
  double* y = x.data() + layout_.at(kState, instant);
  // From 0 the residual is the value itself, with no rounding.
  parallelFor(layout_.nodes,
              [&](Index i) { y[i] = fixed == nullptr || (*fixed)[i] != 0 || !setting_.mesh.ownsNode(i) ? 0 : y[i]; });
  const Environment environment = layout_.bind(setting_, x, instant);
  std::vector<Summand> nodal = summands(instant, environment, environment);
  std::erase_if(nodal, [](const Summand& summand) { return summand.form->rule != Form::Rule::Nodes; });
  for (const auto& [fields, sum] : sumOf(setting_, nodal, &Form::value)) {
    parallelFor(layout_.nodes, [y, values = sum.data()](Index i) { y[i] -= values[i]; });
  }
}

StateEquation::Diffusion StateEquation::diffusionAt(const Vector& x, int instant) {
  const std::array values{plan_.leastDiffusion, plan_.meanDiffusion};
  const auto measure = [&] {
    auto found = extremesOf(layout_.bind(setting_, x, instant), values);
    return std::make_shared<Diffusion>(Diffusion{found[0], found[1]});
  };
  if (setting_.usesUnknown(values[0])) return *measure();
  Fingerprint key = Fingerprint().add(setting_.keyOf(values[0])).add(setting_.keyOf(values[1]));
  return *setting_.memo.get<Diffusion>(key.addNumber(setting_.usesTime(values[0]) ? layout_.times[instant] : 0),
                                       measure);
}

void StateEquation::requireElliptic(const Vector& x, int instant) {
  const auto require = [&](const Extremes& found, const Placed& value, const char* code, const char* what) {
    if (!(found.least <= 0)) return;
    const std::string detail = what + (" is " + numberText(found.least) + " at " + found.whereLeast) +
                               (layout_.firstStep() > 0 ? " when t = " + numberText(layout_.times[instant]) : "");
    if (setting_.usesUnknown(value.value)) throw Trouble(code, detail, value.origin);
    throw Fault(code, detail, value.origin);
  };
  require(diffusionAt(x, instant).least, {plan_.leastDiffusion, plan_.origin}, "not-elliptic", "the diffusion");
  const std::optional<Placed>& capacity = plan_.capacity;
  if (capacity && (instant == 1 || setting_.usesUnknown(capacity->value) || setting_.usesTime(capacity->value))) {
    require(extremesOf(layout_.bind(setting_, x, instant), {&capacity->value, 1})[0], *capacity,
            "capacity-not-positive", "the factor of dt");
  }
}

std::vector<Piece> StateEquation::slopesAt(const Vector& x, int instant) {
  const Environment environment = layout_.bind(setting_, x, instant);
  std::vector<Piece> pieces = piecesOf(setting_, summands(instant, environment, environment), &Form::slope);
  if (instant < layout_.firstStep()) return pieces;
  const Piece& own = *std::ranges::find(pieces, kState, &Piece::column);
  const auto make = [&] {
    const auto [least, mean] = diffusionAt(x, instant);
    const Mask& fixed = *setting_.fixed();
    const bool geometric =
        least.least > 0 && suitsGeometricTransfers(setting_.mesh, mean.greatest / mean.least,
                                                   std::max(mean.least / least.least, mean.greatest / least.greatest));
    return std::make_shared<SparseSolver>(setting_.grid(), own.matrix, fixed.clone(),
                                          SparseSolver::Options{geometric, least.least});
  };
  const auto varies = [&](const Form& form) {
    return std::ranges::any_of(form.slope, [&](const FormEntry& entry) {
      return entry.column.field == kState && setting_.varies(entry.value);
    });
  };
  std::shared_ptr<SparseSolver>& solver = solverAt(instant);
  const SparseSolver* earlier = instant > 1 ? solverAt(instant - 1).get() : nullptr;
  if (solver) iterations_ += solver->takeIterations();
  const std::shared_ptr<SparseSolver> last = std::exchange(solver, nullptr);
  if (std::ranges::any_of(plan_.weak, varies)) {
    solver = make();
    if (last.use_count() == 1) solver->inherit(*last);
    return pieces;
  }
  solver = setting_.memo.get<SparseSolver>(Fingerprint().add(own.key), make);
  if (solver.get() == earlier) solver->expectManySolves();
  return pieces;
}

double StateEquation::sample(const double* values) const {
  return setting_.mesh.halo ? setting_.mesh.halo->sample(values) : values[0];
}

double StateEquation::rootMeanSquare(const double* values, double around) const {
  const Vector& volume = setting_.grid().volume;
  return std::sqrt(
      parallelSum(layout_.nodes, [&](Index i) { return volume[i] * (values[i] - around) * (values[i] - around); }) /
      measure_);
}

/// Newton's method, damped by Deuflhard's test: the next correction, by the same Jacobian, must be smaller.
void StateEquation::solve(Vector& x, int instant) {
  impose(x, instant);
  if (instant < layout_.firstStep()) return;
  double* y = x.data() + layout_.at(kState, instant);
  const double error = plan_.linear ? kLinearError : kNonlinearError;
  bool fresh = false;
  const auto refresh = [&] {
    slopesAt(x, instant);
    fresh = true;
  };
  const auto target = [&] {
    return std::max(accuracy_ * rootMeanSquare(y, sample(y)), 2 * kEpsilon * rootMeanSquare(y));
  };
  const auto correction = [&] {
    Vector step = residualAt(x, instant);
    if (!solverAt(instant)->solve(step.data(), false, error, target() / 4)) step.fill(HUGE_VAL);
    return step;
  };
  const auto fail = [&](const char* cause) {
    requireElliptic(x, instant);
    throw Trouble("no-solution", cause + (instant > 0 ? " when t = " + numberText(layout_.times[instant]) : ""),
                  plan_.origin);
  };
  if (!solverAt(instant) && instant > 0) solverAt(instant) = solverAt(instant - 1);
  if (plan_.linear || !solverAt(instant)) refresh();

  Vector step = correction();
  for (int count = 0; count < kMaxNewtonSteps; ++count) {
    const double size = rootMeanSquare(step.data());
    if (!std::isfinite(size) && fresh) fail("the linearised equation is singular");
    const Vector from = Vector::copyOf(y, layout_.nodes);
    const auto move = [&](double length) {
      parallelFor(layout_.nodes, [&](Index i) { y[i] = from[i] - length * step[i]; });
    };
    if (std::isfinite(size)) move(1);
    if (size * (plan_.linear ? 10 * error : 1) <= target()) return requireElliptic(x, instant);

    double length = 1, next = HUGE_VAL;
    Vector following;
    for (; std::isfinite(size) && length > kShortestStep; move(length /= next > 10 * size ? 8 : 2)) {
      try {
        following = correction();
        next = rootMeanSquare(following.data());
      } catch (const Trouble&) {
        next = HUGE_VAL;
      }
      if (next <= (1 - length / 4) * size || !fresh) break;
      if (size <= kRoundingSize * rootMeanSquare(y)) return requireElliptic(x, instant);
    }
    if (length <= kShortestStep) break;
    if (std::isfinite(next) && (plan_.linear || (length == 1 && next <= kQuickContraction * size))) {
      step = std::move(following);
      fresh = plan_.linear;
      continue;
    }
    if (!(next < size)) copyEntries(from.data(), layout_.nodes, y);
    refresh();
    step = correction();
  }
  fail("the equation seems to have no solution");
}

void StateEquation::solve(Vector& x) {
  for (int k = 0; k < layout_.instants(); ++k) solve(x, k);
}

/// The mean Dirichlet value, and then those powers of ten at which the whole domain is nearest to balance.
std::vector<double> StateEquation::constantGuesses(Vector& x) {
  constexpr std::size_t kMostTried = 3;
  std::vector<std::pair<double, double>> ranked;
  const Mask& fixed = *setting_.fixed();
  impose(x, 0);
  const auto [sum, count] = parallelSums<2>(layout_.nodes, [&](Index i, auto& sums) {
    sums[0] += fixed[i] * x[i];
    sums[1] += setting_.mesh.ownsNode(i) ? fixed[i] : 0;
  });
  if (plan_.linear) return {count > 0 ? sum / count : 0};
  if (count > 0) ranked.emplace_back(-1, sum / count);
  for (const double guess : {0.0, 1.0, 10.0, 100.0, 1000.0}) {
    std::fill_n(x.data(), layout_.nodes, guess);
    try {
      const Vector residual = residualAt(x, 0);
      ranked.emplace_back(
          std::abs(parallelSum(layout_.nodes, [&](Index i) { return fixed[i] != 0 ? 0 : residual[i]; })), guess);
    } catch (const Trouble&) {
      ranked.emplace_back(HUGE_VAL, guess);
    }
  }
  std::ranges::sort(ranked);
  std::vector<double> guesses;
  for (std::size_t k = 0; k < ranked.size() && (k < kMostTried || ranked[k].first == ranked[k - 1].first); ++k)
    guesses.push_back(ranked[k].second);
  return guesses;
}

void StateEquation::solveCold(Vector& x) {
  for (int k = 0; layout_.firstStep() > 0 && k < layout_.instants(); ++k) {
    if (k > 0) copyEntries(x.data() + layout_.at(kPrevious, k), layout_.nodes, x.data() + layout_.at(kState, k));
    solvers_[k].reset();
    solve(x, k);
  }
  if (layout_.firstStep() > 0) return;
  std::optional<Trouble> first;
  for (const double guess : constantGuesses(x)) {
    std::fill_n(x.data(), layout_.nodes, guess);
    solvers_[0].reset();
    try {
      return solve(x, 0);
    } catch (const Trouble& trouble) {
      if (!first) first = trouble;
    }
  }
  throw Trouble(*first);
}

void StateEquation::check(const Vector& x) {
  try {
    requireElliptic(x, layout_.firstStep());
    for (int k = 0; k <= layout_.firstStep(); ++k) {
      if (!affine_ || k < layout_.firstStep() || anchor().residual.empty()) static_cast<void>(residualAt(x, k));
    }
  } catch (const Trouble&) {
    return;
  }
  if (!plan_.linear || layout_.firstStep() > 0) return;
  slopesAt(x, 0);
  const NodalMatrix& matrix = *solvers_[0]->matrix();
  requireAnchored(setting_.mesh, tabulate(layout_.nodes, [&](Index i) { return std::abs(matrix.sum(i)); }),
                  *setting_.fixed(), setting_.knownConnected, plan_.origin);
}

StateSolver::Instant StateEquation::linearise(const Vector& x, int instant, BlockMatrix& jacobian) {
  const std::vector<Piece> pieces = slopesAt(x, instant);
  placeRows(layout_, instant, pieces, layout_.at(kAdjoint, instant), jacobian);
  if (instant < layout_.firstStep()) return {};
  const auto earlier = std::ranges::find(pieces, kPrevious, &Piece::column);
  return {solverAt(instant), earlier != pieces.end() ? earlier->matrix : nullptr};
}

void StateEquation::linearise(const Vector& x, Derivatives& derivatives) {
  derivatives.states.nodes = layout_.nodes;
  for (int k = 0; k < layout_.instants(); ++k)
    derivatives.states.instants.push_back(linearise(x, k, derivatives.jacobian));
}

void StateEquation::addCurvature(const Vector& x, int instant, const double* p, BlockMatrix& hessian) {
  if (plan_.linear) return;
  const Mask& fixed = *setting_.fixed();
  const Vector test = tabulate(layout_.nodes, [&](Index i) { return fixed[i] != 0 ? 0 : p[i]; });
  Environment weak = layout_.bind(setting_, x, instant), nodal = weak;
  weak.setField(kAdjoint, {test.data()});
  nodal.setField(kAdjoint, {p});
  placeCurvature(layout_, instant, piecesOf(setting_, summands(instant, weak, nodal), &Form::curvature), 1, hessian);
}

bool StateEquation::hasControlInFlux() const {
  return std::ranges::any_of(plan_.weak, [&](const Form& form) {
    return std::ranges::any_of(form.slope, [&](const FormEntry& entry) {
      return entry.row.derivative > 0 && entry.column.field >= kFirstControl && setting_.usesUnknown(entry.value);
    });
  });
}

double StateEquation::peclet(const Vector& x, int instant) {
  const bool varies = setting_.usesUnknown(plan_.peclet) || setting_.usesTime(plan_.peclet);
  if (instant < (varies ? layout_.firstStep() : layout_.instants() - 1)) return 0;
  return extremesOf(layout_.bind(setting_, x, instant), {&plan_.peclet, 1})[0].greatest;
}

Fingerprint StateEquation::key(Order which) const {
  Fingerprint key = keyOf(setting_, plan_.weak, which).add(keyOf(setting_, plan_.dirichlet, which));
  if (plan_.initial) key.add(keyOf(setting_, {&*plan_.initial, 1}, which));
  for (const double time : layout_.times) key.addNumber(time);
  return key.addNumber(accuracy_)
      .add(layout_.size - layout_.nodal)
      .add(layout_.nodal / layout_.nodes)
      .add(which == &Form::value ? 1 : 2);
}

int StateEquation::takeIterations() {
  for (const auto& solver : solvers_) iterations_ += solver ? solver->takeIterations() : 0;
  const int steps = layout_.instants() - layout_.firstStep();
  return std::exchange(iterations_, iterations_ % steps) / steps;
}

}  // namespace ocpc
