#include "control/penalty.hpp"

namespace ocpc {

Penalty choosePenalty(const DiscreteProblem& problem, const Character& character, const Phase& phase,
                      double adjustment) {
  const Matrix& weight = problem.controlWeight;
  const auto [total, measure, count] = parallelSums<3>(problem.size(), [&](Index i, auto& sums) {
    sums[0] += weight.rowSum(i);
    sums[1] += problem.controlVolume[i];
    sums[2] += weight.rowSum(i) > 0 ? 1 : 0;
  });
  Penalty penalty;
  if (count > 0) {
    penalty.alpha = total / measure;
    penalty.leastAlpha = 1 / parallelMax(problem.size(), [&](Index i) {
                           return weight.rowSum(i) > 0 ? problem.controlVolume[i] / weight.rowSum(i) : 0;
                         });
  }
  const bool euclidean = phase.variant == AdmmVariant::Euclidean;
  const double meanVolume = count > 0 ? measure / count : 1;
  penalty.ratio = adjustment * std::sqrt(1 + character.hessianExcess);
  if (phase.sigma)
    penalty.ratio = *phase.sigma / (phase.sigmaTimesAlpha ? 1 : penalty.alpha) / (euclidean ? meanVolume : 1);

  if (euclidean || phase.variant == AdmmVariant::Lumped) {
    Vector diagonal = tabulate(problem.size(), [&](Index i) {
      if (weight.rowSum(i) == 0) return 0.0;
      return penalty.ratio * (euclidean ? penalty.alpha * meanVolume : weight.rowSum(i));
    });
    penalty.hessian = weight.plusDiagonal(diagonal);
    penalty.metric = Matrix::fromDiagonal(Pattern::diagonal(problem.size()), std::move(diagonal));
  } else {
    penalty.metric = weight.times(penalty.ratio);
    penalty.hessian = weight.times(1 + penalty.ratio);
  }
  return penalty;
}

DiscreteProblem subproblemOf(DiscreteProblem problem, const Penalty& penalty) {
  const auto opened = [&](double infinity) {
    if (problem.lower.isConstant() && problem.upper.isConstant())
      return Field(problem.isPinned(0) ? problem.lower[0] : infinity);
    return Field(tabulate(problem.size(), [&](Index i) { return problem.isPinned(i) ? problem.lower[i] : infinity; }));
  };
  const Field lower = opened(-HUGE_VAL);
  problem.upper = opened(HUGE_VAL);
  problem.lower = lower;
  problem.sparsity = Field();
  problem.controlWeight = penalty.hessian;
  problem.coarseness = coarsenessOf(problem);
  return problem;
}

}  // namespace ocpc
