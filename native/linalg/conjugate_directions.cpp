#include "linalg/conjugate_directions.hpp"

namespace ocpc {
namespace {

constexpr int kMaxRounds = 3;
/// The true residual may show this many times the error that was asked for.
constexpr double kAllowance = 3;

}  // namespace

void ConjugateDirections::Progress::descend(const Direction& direction) {
  const double length = dot(direction.along, residual) / direction.curvature;
  addScaled(x, length, direction.along);
  addScaled(weighted, length, direction.weighted);
  addScaled(residual, -length, direction.image);
}

double ConjugateDirections::Progress::relative(const Vector& change, const Vector& image, const Vector& weights) const {
  const auto ratio = [](double part, double whole) { return part == 0 ? 0 : std::sqrt(std::abs(part / whole)); };
  return std::max(ratio(dot(change, image), dot(x, weighted)),
                  ratio(weightedDot(weights, change.data(), change.data()), weightedDot(weights, x.data(), x.data())));
}

/// Once there is no room, the last direction is that of plain CG, and of no use to another solve.
void ConjugateDirections::makeRoom() {
  if (directions_.empty()) return;
  if (onAnyRank(3.0 * directions_[0].along.count() * static_cast<double>(directions_.size()) > room_))
    directions_.pop_back();
}

void ConjugateDirections::iterate(const System& system, Progress& at, double error, int maxIterations, Solved& solved) {
  for (;; ++solved.iterations) {
    Direction next{system.precondition(at.residual), {}, at.residual.clone()};
    solved.error = at.relative(next.along, at.residual, system.weights);
    solved.indefinite = !std::isfinite(dot(at.residual, next.along));
    if (solved.indefinite || solved.error <= error || solved.iterations == maxIterations) return;
    for (const Direction& old : directions_) {
      const double share = dot(next.along, old.image) / old.curvature;
      addScaled(next.along, -share, old.along);
      addScaled(next.weighted, -share, old.weighted);
    }
    next.curvature = system.product(next.along, next.image);
    solved.indefinite = !(next.curvature > 0);
    if (solved.indefinite) return;
    at.descend(next);
    makeRoom();
    directions_.push_back(std::move(next));
  }
}

Solved ConjugateDirections::solve(const System& system, Vector& x, double error, int maxIterations) {
  x.fill(0);
  Progress at{x.clone(), x.clone(), system.residual(x)};
  Solved solved;
  if (dot(at.residual, at.residual) == 0) return solved;
  for (int round = 0;; ++round) {
    makeRoom();
    // What the kept directions take up of a true residual is a measure of the error, and the rest is a bound.
    Vector change = x.clone(), image = at.weighted.clone();
    for (const Direction& direction : directions_) at.descend(direction);
    if (round > 0) {
      addScaled(change, -1, at.x);
      addScaled(image, -1, at.weighted);
      solved.error = at.relative(change, image, system.weights) +
                     at.relative(system.precondition(at.residual), at.residual, system.weights);
      if (solved.error <= kAllowance * error || round == kMaxRounds || solved.iterations == maxIterations)
        return solved;
    }
    iterate(system, at, error, maxIterations, solved);
    if (solved.indefinite) return {solved.iterations + 1, HUGE_VAL, true};
    x = at.x.clone();
    at.residual = system.residual(x);
  }
}

}  // namespace ocpc
