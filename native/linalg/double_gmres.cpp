#include "linalg/double_gmres.hpp"

#include "linalg/least_squares.hpp"
#include "linalg/vectors.hpp"

namespace ocpc {

KrylovResult solveByGmres(const LinearMap& apply, const Vector& weights, Vector& x, double error, int maxIterations) {
  // w −= factor · v, and then ⟨w, onto⟩, in one pass.
  const auto subtractAndProject = [&](Vector& w, double factor, const Vector& v, const Vector& onto) {
    return vectorSums<1>(w.count(), [&, factor](Index i, auto& sum) {
      w[i] -= factor * v[i];
      sum[0] += weights[i] * w[i] * onto[i];
    })[0];
  };
  const double first = std::sqrt(subtractAndProject(x, 0, x, x));
  if (first == 0) return {0, 0, 0, true};
  if (!std::isfinite(first)) return {0, HUGE_VAL, HUGE_VAL};

  std::vector<Vector> basis;
  basis.push_back(x.clone());
  LeastSquares leastSquares(first);
  KrylovResult result;
  for (double norm = first; result.iterations < maxIterations && result.error > error && norm > 0;) {
    const int k = result.iterations++;
    rescale(basis[k], 1 / norm);
    Vector& w = basis.emplace_back(x.size());
    apply(basis[k], w);
    std::vector<double> column(k + 2);
    column[0] = subtractAndProject(w, 0, w, basis[0]);
    for (int j = 0; j <= k; ++j) column[j + 1] = subtractAndProject(w, column[j], basis[j], basis[j + 1]);
    norm = column[k + 1] = std::sqrt(column[k + 1]);
    result.reduction = leastSquares.append(std::move(column)) / first;
    result.error = std::max(leastSquares.relativeError(), result.reduction);
  }
  if (!std::isfinite(result.error)) return {result.iterations, HUGE_VAL, HUGE_VAL};
  const std::vector<double> y = leastSquares.solution();
  x.fill(0);
  for (std::size_t j = 0; j < y.size(); ++j) addScaled(x, y[j], basis[j]);
  return result;
}

}  // namespace ocpc
