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

  /// The root mean squares of a correction and of the corrected solution.
  struct Correction {
    KrylovResult solved;
    double length = 0, size = 0;
  };
  /// The relative error to solve a correction to, from estimates of those two.
  using Aim = std::function<double(double length, double size)>;
  /// x += K⁻¹ residual, or K⁻ᵀ, in single precision: by GMRES, or if `nested` by one pass of full multigrid.
  Correction correct(const Vector& residual, Vector& x, bool transposed, bool nested, const Aim& aim,
                     int maxIterations = std::numeric_limits<int>::max());

 private:
  const Level& level_;
  double unit_;
  Multigrid multigrid_;
  Gmres gmres_;
  Pairs scratch_;
};

}  // namespace ocpc
