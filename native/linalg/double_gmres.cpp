#include "linalg/double_gmres.hpp"

#include "linalg/vectors.hpp"

namespace ocpc {
namespace {

/// What is left of a vector after so much has cancelled is not orthogonal to the rest. If that happens twice, it is
/// all rounding.
constexpr double kMostCancellation = 1e4;
/// Each cancellation magnifies the errors of the earlier ones. Past this product, every vector takes two passes.
constexpr double kMostGrowth = 1e10;
/// A residual this small shows no direction to go on in.
constexpr double kSpentResidual = 1e-12;

double lengthOf(const std::vector<double>& v) {
  return std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0));
}

}  // namespace

/// Classical Gram–Schmidt reads each member only twice, and one pass mostly serves for the few digits asked for.
std::vector<double> DoubleGmres::extend(Vector w, double unit) {
  std::vector<double> column(basis_.size() + 1);
  const auto orthogonalise = [&](double scale) {
    std::vector<double> shares, factors;
    if (!basis_.empty()) shares = weightedDots(weights_, w.data(), members_);
    for (int j = 0; j < size(); ++j) {
      column[j] += shares[j] /= lengths_[j] * scale;
      factors.push_back(-shares[j] / lengths_[j]);
    }
    if (!basis_.empty()) combine(w, 1 / scale, factors, members_);
    column.back() = std::sqrt(weightedDot(weights_, w.data(), w.data()));
    return column.back() > 0 ? std::hypot(column.back(), lengthOf(shares)) / column.back() : 1;
  };
  const double cancellation = orthogonalise(unit);
  growth_ *= cancellation;
  if ((cancellation > kMostCancellation || growth_ > kMostGrowth) && orthogonalise(1) > kMostCancellation)
    w.fill(column.back() = 0);
  const double length = column.back();
  lengths_.push_back(length > 0 ? length : 1);
  members_.push_back(basis_.emplace_back(std::move(w)).data());
  return column;
}

void DoubleGmres::gatherResidual() {
  const std::size_t next = leastSquares_.columnCount();
  for (std::size_t other = next + 1; other < basis_.size(); ++other) {
    const auto turn = LeastSquares::Rotation::clearing(leastSquares_.residual(), next, other);
    leastSquares_.turnRows(turn);
    vectorFor(weights_.count(),
              [turn, a = basis_[next].data(), b = basis_[other].data(), ofA = 1 / std::exchange(lengths_[next], 1),
               ofB = 1 / std::exchange(lengths_[other], 1)](Index i) {
                const double first = a[i] * ofA, second = b[i] * ofB;
                a[i] = turn.cosine * first + turn.sine * second;
                b[i] = turn.cosine * second - turn.sine * first;
              });
  }
}

KrylovResult DoubleGmres::solve(Vector& x, double error, const std::function<bool(const KrylovResult&)>& goesOn) {
  const std::vector<double> right = extend(std::exchange(x, {}), 1);
  const double first = lengthOf(right);
  leastSquares_.setRightSide(right);
  KrylovResult result;
  if (lengthOf(leastSquares_.residual()) <= kSpentResidual * first && std::isfinite(first)) result = {0, 0, 0, true};
  while (result.error > error && std::isfinite(first) && goesOn(result)) {
    ++result.iterations;
    gatherResidual();
    const std::size_t k = leastSquares_.columnCount();
    Vector w(weights_.size());
    apply_(basis_[k], w);
    result.reduction = leastSquares_.append(extend(std::move(w), lengths_[k])) / first;
    result.error = std::max(leastSquares_.relativeError(), result.reduction);
  }
  x = Vector(weights_.size(), 0);
  if (!std::isfinite(first + result.error)) return {result.iterations, HUGE_VAL, HUGE_VAL};
  std::vector<double> y = leastSquares_.solution();
  for (std::size_t j = 0; j < y.size(); ++j) y[j] /= lengths_[j];
  combine(x, 0, y, std::span(members_).first(y.size()));
  return result;
}

}  // namespace ocpc
