// The unknowns and the rows of a FormProblem, and where it starts.
#include "discrete/form_problem.hpp"
#include "fem/nodal_data.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

/// An error in the state is magnified in the control.
constexpr double kStateShare = 1e-4, kBestAccuracy = 1e-14;

Index groupCount(const GeneralPlan& plan) {
  Index count = 0;
  for (const Constraint& constraint : plan.constraints)
    count += constraint.equality ? static_cast<Index>(constraint.rows.size()) : 1;
  return count;
}

std::vector<int> outerValues(const GeneralPlan& plan) {
  std::vector<int> values;
  const auto add = [&](const Outer& function) {
    values.push_back(function.value);
    for (const auto* entries : {&function.slope, &function.curvature}) {
      for (const OuterEntry& entry : *entries) values.push_back(entry.value);
    }
  };
  add(plan.cost);
  for (const Constraint& constraint : plan.constraints) std::ranges::for_each(constraint.rows, add);
  return values;
}

/// ∫ φᵢ over a part, as shares of the whole, and over `count`.
Vector sharesOf(Setting& setting, int part, double count) {
  const Field volume = setting.assembler.volume(setting.part(part));
  return tabulate(setting.mesh.nodeCount(), [&, factor = 1 / (setting.part(part).extent.measure * count)](Index i) {
    return setting.mesh.ownsNode(i) ? volume[i] * factor : 0;
  });
}

/// A value that is the same at every node.
double uniformValue(const Environment& environment, int value) {
  const Program program(environment.values, {&value, 1});
  Evaluator evaluator(program, environment);
  const Index node = 0;
  evaluator.run({Sites::Nodes, Entity::Cells, {&node, 1}});
  return *evaluator.output(0);
}

}  // namespace

FormProblem::FormProblem(Setting& setting, double tolerance, bool knownConvex, bool window)
    : setting_(setting),
      plan_(setting.plan().general),
      layout_(setting.mesh.nodeCount(), plan_.times, plan_.controls, groupCount(plan_), window),
      accuracy_(std::max(kStateShare * tolerance, kBestAccuracy)),
      equation_(setting, layout_, plan_.equation, accuracy_),
      outer_(setting, outerValues(plan_)),
      convex_(knownConvex || plan_.convex) {
  setBounds();
  setSparsity();
  Vector x = firstGuess(false);
  equation_.check(x);
  for (const Constraint& constraint : plan_.constraints) {
    const int instants = layout_.instants() - constraint.firstInstant;
    partShares_.push_back(constraint.pointwise ? sharesOf(setting_, constraint.pointwise->where, instants) : Vector());
  }
  for (int k = 0; k < layout_.instants(); ++k) forEachPointwise(k, [&](int c) { requireUnbroken(c, x, k); });
}

void FormProblem::setBounds() {
  const Index states = variables_.states = layout_.states, count = layout_.size - states;
  variables_.lower = Vector(count, 0);
  variables_.upper = Vector(count, 0);
  variables_.share = Vector(count, 1);
  const Vector x(layout_.size, 0);
  for (int c = 0; c < static_cast<int>(plan_.controls.size()); ++c) {
    const Control& control = plan_.controls[c];
    const Range entries = layout_.entriesOf(c);
    const Index width = control.uniform ? 1 : layout_.nodes, steps = entries.size() / width;
    const Vector shares = control.uniform ? Vector(1, 1.0 / steps) : sharesOf(setting_, control.part, steps);
    variables_.controls.push_back({entries.begin - states, entries.end - states});
    for (Index step = 0; step < steps; ++step) {
      const Environment environment = layout_.bind(setting_, x, layout_.firstStep() + step);
      const Index first = entries.begin - states + step * width;
      copyEntries(shares.data(), width, variables_.share.data() + first);
      if (control.uniform) {
        const double lower = uniformValue(environment, control.lower.value),
                     upper = uniformValue(environment, control.upper.value);
        if (!(lower - upper <= 1e-15 * std::abs(lower))) {
          throw Fault("crossed-bounds", "the bounds are " + numberText(lower) + " and " + numberText(upper),
                      control.lower.origin);
        }
        variables_.lower[first] = lower;
        variables_.upper[first] = std::max(lower, upper);
        continue;
      }
      const Bounds bounds = controlBounds(environment, control);
      parallelFor(width, [&](Index i) {
        variables_.lower[first + i] = bounds.lower[i];
        variables_.upper[first + i] = bounds.upper[i];
      });
    }
  }
  for (Index j = layout_.firstMiss - states; j < count; ++j) variables_.controls.push_back({j, j + 1});
  for (Index j = layout_.nodal - states; j < count; ++j) uniformMoves_.push_back(!variables_.isPinned(j));
  for (Vector* values : {&variables_.lower, &variables_.upper, &variables_.share})
    keepOwn(setting_.mesh.halo.get(), *values, layout_.nodal - states);
}

/// The cost is linear in each L1 term, whose slope holds its weights.
void FormProblem::setSparsity() {
  Vector weights(layout_.size, 0);
  const std::vector<double> outer = outer_.run(Vector(plan_.scalars.size(), 0));
  for (const OuterEntry& entry : plan_.cost.slope) {
    const Scalar& scalar = plan_.scalars[entry.row];
    if (scalar.kind == Scalar::Kind::Control || !plan_.numbers[scalar.index].kink || !missWeights_.empty()) continue;
    const Environment environment = layout_.bind(setting_, weights, scalar.instant);
    const Summand summand{&plan_.numbers[scalar.index].form, &environment};
    BlockMatrix row;
    placeGradient(layout_, scalar.instant, piecesOf(setting_, {&summand, 1}, &Form::slope), 0, row);
    row.addTransposedProduct(&outer[entry.value], weights.data());
  }
  variables_.sparsity = Vector::copyOf(weights.data() + layout_.states, layout_.size - layout_.states);
  if (parallelMax(variables_.count(), [&](Index j) { return !(variables_.sparsity[j] >= 0); }) > 0) {
    throw Fault("negative-sparsity", "the weight of the L1 norm is negative", plan_.cost.origin);
  }
}

void FormProblem::setRows(const std::function<std::int64_t(int)>& count) {
  std::int64_t next = 0;
  rows_.resize(plan_.constraints.size());
  constraints_.groups.clear();
  for (const bool pointwise : {true, false}) {
    for (int c = 0; c < std::ssize(plan_.constraints); ++c) {
      const Constraint& constraint = plan_.constraints[c];
      if (constraint.pointwise.has_value() != pointwise) continue;
      const std::int64_t size = pointwise ? count(c) : std::ssize(constraint.rows);
      if (next + size > 1'000'000'000)
        throw Fault("too-many-nodes", "the problem would have over a billion constraints");
      const Range rows = rows_[c] = {static_cast<Index>(next), static_cast<Index>(next + size)};
      for (Index row = rows.begin; row < rows.end; row = constraints_.groups.back().rows.end) {
        constraints_.groups.push_back({{row, constraint.equality ? row + 1 : rows.end}, constraint.equality});
      }
      next += size;
    }
    if (pointwise) nodalRows_ = static_cast<Index>(next);
  }
  constraints_.share = Vector(next);
  for (const Constraints::Group& group : constraints_.groups) {
    forEachIn(group.rows, [&](Index i) { constraints_.share[i] = 1.0 / group.rows.size(); });
  }
  keepOwn(setting_.mesh.halo.get(), constraints_.share, nodalRows_);
}

Site FormProblem::siteOf(int constraint, Index row) const {
  const Index width = plan_.constraints[constraint].pointwise ? layout_.nodes : 1,
              offset = row - rows_[constraint].begin;
  return {constraint, plan_.constraints[constraint].firstInstant + offset / width, offset % width};
}

void FormProblem::shiftInTime(Vector& x, Vector& multipliers) const {
  for (int k = 0; k < std::ssize(plan_.controls); ++k) {
    shiftLeft(x, layout_.entriesOf(k), layout_.at(kFirstControl + k, 2) - layout_.at(kFirstControl + k, 1));
  }
  for (const Range rows : rows_) {
    if (rows.begin >= nodalRows_ && multipliers.size() == constraints_.share.size()) shiftLeft(multipliers, rows, 1);
  }
}

double FormProblem::liveShare(int constraint, int instant, Index node) const {
  const bool lives = std::ranges::any_of(plan_.constraints[constraint].pointwise->slope, [&](const FormEntry& entry) {
    const int field = entry.column.field;
    if (field == kState) return equation_.givenNodes()[node] == 0;
    const Index first = layout_.at(field, instant);
    return layout_.isUniform(field) ? uniformMoves_[first - layout_.nodal]
                                    : !variables_.isPinned(first - layout_.states + node);
  });
  return lives ? partShares_[constraint][node] : 0;
}

/// Throws if the constraint is broken at a node where nothing that it holds can change.
void FormProblem::requireUnbroken(int constraint, Vector& x, int instant) {
  const Index nodes = layout_.nodes;
  Mask dead(nodes);
  const auto markDead = [&](Index i) {
    return dead[i] = partShares_[constraint][i] > 0 && liveShare(constraint, instant, i) == 0 ? 1 : 0;
  };
  if (parallelMax(nodes, markDead) == 0) return;
  equation_.impose(x, instant);
  const Environment environment = layout_.bind(setting_, x, instant);
  const Summand summand{&*plan_.constraints[constraint].pointwise, &environment, {&dead}};
  const Vector values = std::move(sumOf(setting_, {&summand, 1}, &Form::value).begin()->second);
  const double* y = x.data() + layout_.at(kState, instant);
  const double size = parallelMax(nodes, [&](Index i) { return std::max(std::abs(y[i]), std::abs(values[i])); });
  const auto worst = static_cast<Index>(std::ranges::max_element(values) - values.begin());
  // Data that should be zero on the boundary, such as a sine, are so only to rounding.
  if (values[worst] <= 1e-12 * size || (size < 1e-14 && y[worst] == 0)) return;
  throw Fault("broken-constraint",
              "this constraint is missed by " + numberText(values[worst]) + " at " +
                  pointText(setting_.mesh.point(worst), setting_.mesh.dimension) +
                  (equation_.givenNodes()[worst] != 0 ? ", where a Dirichlet condition fixes the state"
                                                      : ", where no control acts"),
              plan_.constraints[constraint].origin);
}

void FormProblem::weighMisses(const std::vector<double>& weights) {
  missWeights_ = weights;
  setSparsity();
  for (std::size_t g = 0; isLead() && g < constraints_.groups.size(); ++g) {
    const Index j = layout_.firstMiss - layout_.states + static_cast<Index>(g);
    const bool bothWays = !weights.empty() && constraints_.groups[g].equality;
    variables_.upper[j] = weights.empty() ? 0 : HUGE_VAL;
    variables_.lower[j] = bothWays ? -HUGE_VAL : 0;
    variables_.sparsity[j] = bothWays ? weights[g] : 0;
  }
}

Vector FormProblem::firstGuess(bool central) const {
  Vector x(layout_.size, 0);
  double* u = x.data() + layout_.states;
  for (std::size_t c = 0; c < plan_.controls.size(); ++c) {
    const Control& control = plan_.controls[c];
    const Index width = control.uniform ? 1 : layout_.nodes;
    Vector given(width, 0);
    for (Index first = variables_.controls[c].begin, k = layout_.firstStep(); first < variables_.controls[c].end;
         first += width, ++k) {
      if (control.start && control.uniform) given[0] = uniformValue(layout_.bind(setting_, x, k), control.start->value);
      if (control.start && !control.uniform) {
        evaluateAtNodes(
            layout_.bind(setting_, x, k), control.start->value,
            [&](Index i) { return variables_.share[first + i] > 0; },
            [&](Evaluator& evaluator, std::span<const Index>) { evaluator.requireFinite(0, control.start->origin); },
            given);
      }
      parallelFor(width, [&](Index i) {
        const double lower = variables_.lower[first + i], upper = variables_.upper[first + i];
        const double middle = std::isfinite(lower + upper) ? (lower + upper) / 2
                                                           : std::clamp(1.0, lower + 1, std::max(lower + 1, upper - 1));
        u[first + i] = variables_.clamped(first + i, central && !control.start ? middle : given[i]);
      });
    }
  }
  return x;
}

Point FormProblem::start(Vector x) {
  Point point = settleCold(std::move(x));
  // A control that stands for a number starts at that number.
  bool moved = false;
  for (std::size_t c = 0; c < plan_.constraints.size(); ++c) {
    const Constraint& constraint = plan_.constraints[c];
    if (constraint.control < 0 || constraint.bound >= 0) continue;
    for (Index k = 0; k < std::ssize(constraint.rows); ++k)
      point.x[layout_.entriesOf(constraint.control).begin + k] -= point.rows[rows_[c].begin + k];
    moved = true;
  }
  return moved ? settle(std::move(point.x)) : std::move(point);
}

}  // namespace ocpc
