// The inequalities of a subproblem, as the interior point method sees them. Each has a slack s > 0 and a multiplier
// z > 0, and the central path has s z = μ · share, so that μ means the same on every mesh.
//
// With t the product that a step aims at, z δs + s δz = t − s z. Each kind of inequality uses that to eliminate its
// own unknowns from the Newton system, and to recover them afterwards.
#pragma once

#include "optimise/centre.hpp"
#include "optimise/subproblem.hpp"

namespace ocpc {

class Barrier {
 public:
  struct Pair {
    double s = 1, z = 0, ds = 0, dz = 0, aim = 0, share = 0;

    /// δs if δz were 0.
    [[nodiscard]] double drift() const { return aim / z - s; }
    /// Tapia's test, after a step that aims at 0: the slack is vanishing faster than the multiplier.
    [[nodiscard]] bool isActive() const { return share > 0 && ds * z < dz * s; }
  };

  explicit Barrier(Centre::Kind given) : kind(given) {}
  virtual ~Barrier() = default;
  virtual void addWeights(Weights& weights) const = 0;
  /// Turns the model's residual at `at` into that of the system without these unknowns.
  virtual void eliminate(const Step& at, Step& residual) const = 0;
  /// `rows` is c + C d at `at`, and `change` is C δx.
  virtual void recover(const Step& at, const Vector& rows, const Step& step, const Vector& change) = 0;
  /// Follows the setting of the pairs from a centre.
  virtual void resume(Step& /*at*/) {}
  /// Follows a step that aims at 0: puts what is active exactly on its bound, and clears the other multipliers.
  virtual void finish(Proposal& proposal) const = 0;

  const Centre::Kind kind;
  /// A pair without a share is not there.
  Array<Pair> pairs;
};

/// Starts each pair on the central path for μ = `distance` times the scale of the cost, as near as it can to the slack
/// and the multiplier that it has at the subproblem's point. A pair that `centre` has starts there instead. Sets the
/// multipliers of `at`.
std::vector<std::unique_ptr<Barrier>> makeBarriers(Subproblem& qp, double distance, const Centre* centre, Step& at);

Centre centreOf(const std::vector<std::unique_ptr<Barrier>>& barriers);

}  // namespace ocpc
