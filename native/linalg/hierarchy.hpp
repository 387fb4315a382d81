// The multigrid levels of a stiffness matrix K. They depend on K and its fixed unknowns alone, so the state equation,
// the coupled system of every active set and the coarse control problems all share them.
#pragma once

#include <vector>

#include "linalg/coarsening.hpp"
#include "linalg/links.hpp"

namespace ocpc {

struct Level {
  /// K, or its symmetric part with enough diffusion added for Gauss–Seidel to bear the convection.
  std::shared_ptr<const Entries> stiffness;
  /// Unknowns with a given value. Only the finest level has any.
  Mask fixed;
  /// The measure that each unknown stands for.
  Field volume;
  /// K / Hierarchy::unit in single precision: its entries off the diagonal, and its row sums.
  Links links;
  /// Those of the skew part are empty if K is symmetric.
  Array<float> rowSum, skewSum;
  Schedule sweeps;
  /// From and to the next coarser level. No weight is negative.
  WeightRows prolongation, restriction;
  bool algebraic = false;
  /// Whether the links and the row sums are those of K itself, with no diffusion added.
  bool exact = true;

  [[nodiscard]] Index size() const { return fixed.count(); }

  /// Pᵀ x
  template <class Values>
  [[nodiscard]] Vector restricted(const Values& x) const {
    return tabulate(restriction.count(), [&](Index row) {
      double sum = 0;
      for (const Weight& weight : restriction[row]) sum += weight.value * x(weight.column);
      return sum;
    });
  }

  /// (P x)ᵢ
  [[nodiscard]] double prolonged(Index i, const Vector& x) const {
    double sum = 0;
    for (const Weight& weight : prolongation[i]) sum += weight.value * x[weight.column];
    return sum;
  }
};

struct Hierarchy {
  static constexpr Index kCoarsestSize = 40;

  /// Follows `nestings`, finest first, as far as they go, and then coarsens algebraically.
  Hierarchy(std::shared_ptr<const Entries> stiffness, Mask fixed, Field volume, std::span<const Nesting> nestings,
            bool symmetric = true, Index coarsestSize = kCoarsestSize);

  /// For a K so near the last that the coarser levels still serve.
  void replaceFinest(std::shared_ptr<const Entries> stiffness);

  /// Aggregation needs a W-cycle to keep its rate on many levels, and may coarsen fast enough to afford one.
  [[nodiscard]] bool repaysSecondVisit(int level) const {
    return levels[level].algebraic && 5 * levels[level + 1].links.count() < 2 * levels[level].links.count();
  }

  /// The finest level with at most `size` unknowns, else the coarsest.
  [[nodiscard]] int firstLevelWithin(Index size) const;

  /// The finest first.
  std::vector<Level> levels;
  /// A middling diagonal entry of K, which keeps single precision in range whatever the units.
  double unit = 1;
};

}  // namespace ocpc
