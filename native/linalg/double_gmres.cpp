#include "linalg/double_gmres.hpp"

#include "linalg/least_squares.hpp"
#include "linalg/vectors.hpp"

namespace ocpc {

KrylovResult solveByGmres(const LinearMap& apply, const Vector& weights, Vector& x, double error, int maxIterations) {
  const double first = std::sqrt(weightedDot(weights, x.data(), x.data()));
  if (first == 0) return {0, 0, 0, true};
  if (!std::isfinite(first)) return {0, HUGE_VAL, HUGE_VAL};

  // The members of the basis are kept with the lengths that they come with.
  std::vector<Vector> basis;
  std::vector<const double*> members{x.data()};
  std::vector<double> lengths{first};
  basis.push_back(std::move(x));
  LeastSquares leastSquares(first);
  KrylovResult result;
  while (result.iterations < maxIterations && result.error > error && lengths.back() > 0) {
    const int k = result.iterations++;
    Vector& w = basis.emplace_back(weights.size());
    apply(basis[k], w);
    // Classical Gram–Schmidt reads each member twice, and is exact enough for the few digits that are asked for.
    std::vector<double> column = weightedDots(weights, w.data(), members), factors;
    for (int j = 0; j <= k; ++j) factors.push_back(-(column[j] /= lengths[j] * lengths[k]) / lengths[j]);
    combine(w, 1 / lengths[k], factors, members);
    members.push_back(w.data());
    lengths.push_back(column.emplace_back(std::sqrt(weightedDot(weights, w.data(), w.data()))));
    result.reduction = leastSquares.append(std::move(column)) / first;
    result.error = std::max(leastSquares.relativeError(), result.reduction);
  }
  std::vector<double> y = leastSquares.solution();
  x = std::move(basis[0]);
  if (!std::isfinite(result.error)) return {result.iterations, HUGE_VAL, HUGE_VAL};
  if (y.empty()) y.push_back(0);
  for (std::size_t j = 0; j < y.size(); ++j) y[j] /= lengths[j];
  combine(x, y[0], std::span(y).subspan(1), std::span(members).subspan(1, y.size() - 1));
  return result;
}

}  // namespace ocpc
