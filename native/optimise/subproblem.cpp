#include "optimise/subproblem.hpp"

namespace ocpc {
namespace {

/// What moving one control by 1 does.
struct Effect {
  double slope = 0, curvature = 0;
  std::vector<double> groups;
};

/// Moves the control along the sum of its gradient and a constant, as either alone may do nothing by symmetry.
Effect effectOf(const Subproblem& qp, Range control) {
  const Variables& variables = qp.variables;
  const Vector& gradient = qp.model.gradient();
  const auto density = [&](Index j) {
    return variables.isPinned(j) ? 0 : gradient[variables.states + j] / variables.share[j];
  };
  const double size = qp.norm(control, density);
  const double mean = sumOver(control, [&](Index j) { return variables.share[j] * density(j); });
  const double factor = size > 0 ? std::copysign(1 / size, mean) : 0;
  const auto direction = [&](Index j) { return variables.isPinned(j) ? 0 : 1 + factor * density(j); };
  const double length = qp.norm(control, direction);
  Effect effect{0, 0, std::vector<double>(qp.constraints.groups.size())};
  if (length == 0) return effect;

  Vector d(variables.size(), 0);
  forEachIn(control, [&](Index j) { d[variables.states + j] = direction(j) / length; });
  qp.model.follow(d);
  effect.slope = std::abs(dot(gradient, d)) + sumOver(control, [&](Index j) { return variables.sparsity[j]; });
  effect.curvature = qp.model.curvatureAlong(d);
  const Vector rows = qp.model.rowsAlong(d);
  for (std::size_t g = 0; g < effect.groups.size(); ++g) {
    effect.groups[g] = maxOver(qp.constraints.groups[g].rows, [&](Index i) { return std::abs(rows[i]); });
  }
  return effect;
}

Scales measureScales(const Subproblem& qp) {
  // Steepest descent stops short of the minimum.
  constexpr double kBeyondCauchy = 3;
  const Variables& variables = qp.variables;
  std::vector<double> misses, distances;
  for (const auto& group : qp.constraints.groups) {
    misses.push_back(qp.constraints.miss(group, qp.point.rows));
    distances.push_back(qp.constraints.miss({group.rows, true}, qp.point.rows));
  }
  Scales scales{{}, std::vector<double>(misses.size()), 0};
  for (const Range control : variables.controls) {
    const Effect effect = effectOf(qp, control);
    const auto moveToCover = [&](const std::vector<double>& amounts) {
      double least = HUGE_VAL;
      for (std::size_t g = 0; g < amounts.size(); ++g) {
        if (amounts[g] > 0 && effect.groups[g] > 0) least = std::min(least, amounts[g] / effect.groups[g]);
      }
      return std::isfinite(least) ? least : 0;
    };
    const double width = qp.widthOf(control);
    double reach = width;
    if (effect.curvature > 0) {
      reach = kBeyondCauchy * effect.slope / effect.curvature;
    } else if (!std::isfinite(width)) {
      reach = moveToCover(distances);
    }
    reach = std::max({reach, moveToCover(misses), qp.sizeOf(control)});
    if (reach == 0) reach = moveToCover(distances);
    reach = std::min(reach > 0 ? reach : HUGE_VAL, width);
    if (!std::isnormal(reach)) reach = 1;

    scales.controls.push_back(reach);
    scales.cost += reach * (effect.slope + std::abs(effect.curvature) * reach / 2);
    for (std::size_t g = 0; g < misses.size(); ++g) scales.groups[g] += reach * effect.groups[g];
  }
  if (!std::isnormal(scales.cost)) scales.cost = qp.point.cost != 0 ? std::abs(qp.point.cost) : 1;
  for (std::size_t g = 0; g < misses.size(); ++g) {
    if (!std::isnormal(scales.groups[g])) scales.groups[g] = distances[g] > 0 ? distances[g] : 1;
  }
  return scales;
}

}  // namespace

Step Subproblem::zeroStep() const {
  return {Vector(variables.size(), 0), Vector(variables.states, 0), Vector(point.rows.size(), 0)};
}

Step Subproblem::residual(const Step& at) const {
  Step result = model.residual(at);
  parallelFor(shift_.count(),
              [&](Index j) { result.x[variables.states + j] += shift_[j] * at.x[variables.states + j]; });
  return result;
}

const Scales& Subproblem::scales() {
  if (!scales_) scales_ = measureScales(*this);
  return *scales_;
}

void Subproblem::setShift(double size) {
  shift_ = Vector(size > 0 ? variables.count() : 0);
  for (std::size_t k = 0; size > 0 && k < variables.controls.size(); ++k) {
    const double curvature = size * scales().cost / scales().controls[k] / scales().controls[k];
    forEachIn(variables.controls[k], [&](Index j) { shift_[j] = curvature * variables.share[j]; });
  }
}

bool Subproblem::isFlat(Range control) const {
  const Vector& own = model.ownCurvature();
  return maxOver(control, [&](Index j) { return !variables.isPinned(j) && own[j] == 0; }) > 0;
}

void Subproblem::raiseFloors(double share) {
  for (std::size_t k = 0; k < floors_.size(); ++k) floors_[k] = std::max(floors_[k], share * scales().controls[k]);
}

void advance(Step& at, double length, const Step& step) {
  addScaled(at.x, length, step.x);
  addScaled(at.adjoint, length, step.adjoint);
  addScaled(at.rows, length, step.rows);
}

}  // namespace ocpc
