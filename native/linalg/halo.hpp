// What ties one rank's piece of a mesh to the others. A piece has the rank's own nodes and every cell at them. The
// other nodes of those cells are its ghosts. So the row and the column of an own node are whole in a local matrix.
#pragma once

#include <memory>

#include "linalg/factors.hpp"
#include "linalg/gmres.hpp"

namespace ocpc {

struct Block;
struct Coupling;
class NodalMatrix;

/// Multigrid for one field over all ranks. Fixed unknowns are left out, and become 0.
class SpreadSolver {
 public:
  virtual ~SpreadSolver() = default;
  /// x ≈ A⁻¹x, by one cycle.
  virtual void cycle(double* x) = 0;
  /// Improves x, the cycle's answer to b, until the preconditioned residual is `reduction` times that answer.
  virtual KrylovResult solve(const double* b, double* x, double reduction, int maxIterations) = 0;
};

/// The cycle of multigrid.hpp over all ranks, in the units of K itself.
class SpreadCoupledCycle {
 public:
  virtual ~SpreadCoupledCycle() = default;
  virtual void couple(const Coupling* couplings) = 0;
  /// Turns the two right sides into the solution.
  virtual void cycle(double* first, double* second) = 0;
};

class Halo {
 public:
  Halo(Mask own, Index whole);
  virtual ~Halo() = default;

  /// Gives each ghost the value of its owner.
  virtual void fill(double* values) const = 0;
  [[nodiscard]] Vector filled(const double* values) const;
  /// The same for any type of number.
  template <class T>
  void fillAny(T* values) const {
    Vector copy(owned.size());
    std::copy_n(values, owned.size(), copy.data());
    fill(copy.data());
    for (const Index i : ghosts_) values[i] = static_cast<T>(copy[i]);
  }
  void clearGhosts(double* values) const {
    for (const Index i : ghosts_) values[i] = 0;
  }
  /// The value at one node, the same on every rank.
  [[nodiscard]] double sample(const double* values) const;

  /// The arguments are those of Multifrontal.
  [[nodiscard]] virtual std::unique_ptr<Factors> factor(const std::vector<Block>& blocks, const Vector& scale,
                                                        Factors::Kind kind) const = 0;
  [[nodiscard]] virtual std::unique_ptr<SpreadSolver> solver(const std::shared_ptr<const NodalMatrix>& matrix,
                                                             const Mask& fixed, bool transposed) const = 0;
  [[nodiscard]] virtual std::unique_ptr<SpreadCoupledCycle> coupledCycle(
      const std::shared_ptr<const NodalMatrix>& matrix, const Mask& fixed) const = 0;

  const Mask owned;
  const Index wholeNodes;

 protected:
  std::vector<Index> ghosts_;
};

/// Clears what is another rank's in a vector whose first `nodal` entries are fields. The halo may be null.
void keepOwn(const Halo* halo, std::span<double> values, Index nodal);

}  // namespace ocpc
