// Solves K x = b to double precision, by iterative refinement around multigrid and GMRES.
#pragma once

#include "linalg/gmres.hpp"
#include "linalg/multigrid.hpp"

namespace ocpc {

class EllipticSolver {
 public:
  EllipticSolver(const Hierarchy& hierarchy, int level);

  /// Improves x, whose fixed entries stay, until its relative error in L2 is `tolerance` or rounding stops it.
  /// Returns the estimate of that error.
  double solve(const Vector& b, Vector& x, double tolerance);

 private:
  const Level& level_;
  double unit_;
  Multigrid multigrid_;
  Gmres gmres_;
  Vector residual_;
  Pairs scratch_;
};

}  // namespace ocpc
