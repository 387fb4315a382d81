// GMRES with left preconditioning, in a weighted inner product, in single precision.
//
// The preconditioned residual stands for the error, so the weights say which norm of the error is minimised. It does
// not restart: callers recompute the true residual in double precision and call it again.
#pragma once

#include <functional>
#include <limits>
#include <vector>

#include "linalg/pair.hpp"

namespace ocpc {

struct KrylovResult {
  int iterations = 0;
  /// The last residual over the first.
  double reduction = 1;
  /// An estimate of the solution's relative error. A poor preconditioner makes it much larger than the reduction.
  double error = 1;
  /// Whether it converged as it does with a good preconditioner: at a steady, quick rate.
  bool brisk = false;
  /// The largest ‖(I − P⁻¹A) v‖ of a basis vector v. Below 1 it is the rate of the plain iteration.
  double defect = 0;
};

class Gmres {
 public:
  /// result = P⁻¹ A x
  using Operator = std::function<void(const Pairs& x, Pairs& result)>;

  explicit Gmres(Index size);

  /// Where the caller puts P⁻¹ b, and finds the solution.
  Pairs& vector() { return basis_.front(); }
  [[nodiscard]] const Pairs& vector() const { return basis_.front(); }
  /// ⟨x, y⟩ = Σ weights · x · y
  Pairs& weights() { return weights_; }

  /// Single precision cannot reduce a residual much further than this in one call.
  static constexpr double kBestReduction = 2e-5;

  /// Stops at an estimated relative error.
  KrylovResult solve(const Operator& apply, double error, int maxIterations = std::numeric_limits<int>::max());

 private:
  double subtractAndProject(Pairs& w, double factor, const Pairs& v, const Pairs& onto) const;

  int largestBasis_;
  Pairs weights_;
  std::vector<Pairs> basis_;
};

}  // namespace ocpc
