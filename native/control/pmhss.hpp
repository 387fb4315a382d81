// The PMHSS preconditioner (Bai, Benzi, Chen and Wang) for a system in which every control unknown is free.
//
// With δp = ρ p̂ the system is (K + iN)(δy + i p̂) = r, where N = M_y / ρ; in the paper's class N = M / √γ.
// PMHSS applies (1 − i)(K + N)⁻¹, which puts the eigenvalues on the segment from 1 − i to 1 + i whatever h and γ.
#pragma once

#include <optional>

#include "control/problem.hpp"
#include "linalg/chebyshev.hpp"
#include "linalg/multigrid.hpp"
#include "plan/plan.hpp"

namespace ocpc {

class Pmhss {
 public:
  Pmhss(const DiscreteProblem& problem, double adjointScale, PmhssInner inner);

  /// Overwrites `b`. Both are in the units of the multigrid cycle.
  void apply(Pairs& b, Pairs& x);

 private:
  std::optional<Multigrid> multigrid_;
  std::optional<Chebyshev> chebyshev_;
  Vector load_, solution_;
};

}  // namespace ocpc
