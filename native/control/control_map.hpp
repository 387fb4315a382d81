// The control that an adjoint asks for:
//
//   u(p) = argmin ½ uᵀM_u u − qᵀu + Σ wᵢ|uᵢ|  within the bounds,   q = h + B p.
//
// Gauss–Seidel finds it quickly, since M_u is a mass matrix. After the first sweep only the neighbours of a change are
// visited, which is mostly a thin layer along the edge of the active set.
#pragma once

#include "control/problem.hpp"

namespace ocpc {

class ControlMap {
 public:
  explicit ControlMap(const DiscreteProblem& problem);

  /// Sets the control to u(p) with lumped masses: a start for project().
  void guess(Iterate& iterate) const;

  /// Improves the control to u(p), until no entry changes by more than `threshold`, and sets the holds.
  void project(Iterate& iterate, double threshold);

  /// The same with the holds as they are: held unknowns are put on their bound, and free ones are not clamped.
  void solveFree(Iterate& iterate, double threshold);

  /// The classical rule of PDAS: holds from u + μ / c, with the multiplier μ = q − M_u u.
  void holdByMultiplier(Iterate& iterate, double c);

  /// q, as of the last call.
  [[nodiscard]] const Vector& force() const { return force_; }
  [[nodiscard]] double slack(Index i) const { return slack_[i]; }

 private:
  void updateForce(const Iterate& iterate);
  template <class Choose>
  void relax(Iterate& iterate, double threshold, const Choose& choose);

  const DiscreteProblem& problem_;
  Vector force_, slack_;
  /// Not a plain byte, whose stores could alias every pointer in the loop.
  enum class Mark : std::uint8_t { Settled, Stale };
  Array<Mark> marks_;
};

}  // namespace ocpc
