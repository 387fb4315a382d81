#include "step/balanced_gmres.hpp"

#include "linalg/vectors.hpp"

namespace ocpc {
namespace {

/// Factors that have left this many times less than the error asked for are used without a check.
constexpr double kExactMargin = 1e6;
/// An error may be this many times what GMRES took it for.
constexpr double kOverrated = 10;
constexpr int kMaxRounds = 2;
/// A basis serves another right side if the squares of the norms keep their ratios to within this, and while it has so
/// few members that they cost less than they spare.
constexpr double kLikeRatios = 30;
constexpr int kMostReused = 80;

}  // namespace

std::vector<double> BalancedGmres::squaresOf(const Vector& v) const {
  std::vector<double> squares(system_.stretches.back().norm + 1);
  for (const auto& [norm, first, density] : system_.stretches)
    squares[norm] += weightedDot(density, v.data() + first, v.data() + first);
  return squares;
}

void BalancedGmres::restart(const std::vector<double>& squares, Index size) {
  gmres_.reset();
  squares_ = squares;
  weights_ = Vector(size, 0);
  for (const auto& [norm, first, density] : system_.stretches) {
    if (std::isnormal(squares[norm])) addScaled(weights_.data() + first, 1 / squares[norm], density);
  }
  const auto apply = [this](const Vector& given, Vector& image) {
    system_.multiply(given, image);
    system_.precondition(image);
  };
  gmres_.emplace(apply, weights_);
}

bool BalancedGmres::basisServes(const std::vector<double>& squares) const {
  if (!gmres_ || gmres_->size() > std::min(kMostReused, limits_.vectors - limits_.iterations)) return false;
  double least = HUGE_VAL, greatest = 0;
  for (std::size_t k = 0; k < squares.size(); ++k) {
    if (std::isnormal(squares[k]) != std::isnormal(squares_[k])) return false;
    if (!std::isnormal(squares[k])) continue;
    least = std::min(least, squares[k] / squares_[k]);
    greatest = std::max(greatest, squares[k] / squares_[k]);
  }
  return greatest <= kLikeRatios * least;
}

/// Past its usual limit it goes on if, at its rate so far, it would end in time.
KrylovResult BalancedGmres::solveInBasis(Vector& v, double error) {
  std::optional<int> most;
  return gmres_->solve(v, error, [&](const KrylovResult& result) {
    if (result.iterations < limits_.iterations) return true;
    if (!limits_.extended || gmres_->size() >= limits_.vectors || !(result.reduction < 1)) return false;
    if (!most) most = limits_.extended();
    return result.iterations * (1 + std::log(error / result.error) / std::log(result.reduction)) < *most;
  });
}

/// With a small α the first estimate of a control is the difference of two large terms, and may be far too large to
/// measure the error against. Then the solution is, in another round.
KrylovResult BalancedGmres::solve(const std::function<Vector()>& rightSide, double error, Vector& v) {
  system_.precondition(v = rightSide());
  if (kExactMargin * shownError_ <= error) return {1, shownError_, kExactMargin * shownError_};
  std::vector<double> squares = squaresOf(v);
  const bool afresh = !basisServes(squares);
  if (afresh) restart(squares, v.count());
  KrylovResult result = solveInBasis(v, error);
  for (int round = 0; round < kMaxRounds && result.error <= error; ++round) {
    const std::vector<double> before = std::exchange(squares, squaresOf(v));
    double overrated = 1;
    for (std::size_t k = 0; k < squares.size(); ++k) {
      if (std::isnormal(squares[k])) overrated = std::max(overrated, std::sqrt(before[k] / squares[k]));
    }
    if (overrated * result.error <= kOverrated * error) break;
    restart(squares, v.count());
    Vector rest(v.size());
    system_.multiply(v, rest);
    rescale(rest, -1);
    addScaled(rest, 1, rightSide());
    system_.precondition(rest);
    const double left = std::sqrt(weightedDot(weights_, rest.data(), rest.data()));
    const KrylovResult more = solveInBasis(rest, std::min(0.3, error / left));
    addScaled(v, 1, rest);
    result = {result.iterations + 1 + more.iterations, more.reduction, std::min(left, 1.0) * more.error};
  }
  if (afresh && result.iterations == 1) shownError_ = result.error;
  return result;
}

}  // namespace ocpc
