// Prolongations, geometric and algebraic, and the Galerkin product.
#pragma once

#include <array>

#include "linalg/pair.hpp"
#include "linalg/sparse.hpp"

namespace ocpc {

/// Each fine node lies midway between two coarse nodes, or on one, which it then names twice.
struct Nesting {
  Index coarseNodes = 0;
  Array<std::array<Index, 2>> parents;
};

/// Fixed unknowns have empty rows, and no coarse unknown is fixed.
struct Prolongation {
  Index coarseSize = 0;
  WeightRows rows;
};

/// Linear interpolation. `unknownOfNode` gives each fine node's row, or −1 if it has none or is fixed; on return it
/// does so for the coarse nodes.
Prolongation geometricProlongation(const Nesting& nesting, Index rows, Array<Index>& unknownOfNode);

/// Smoothed aggregation.
Prolongation algebraicProlongation(const Entries& matrix, const Mask& fixed);

WeightRows transposed(const Prolongation& prolongation);

/// Pᵀ A P
Entries galerkinProduct(const WeightRows& restriction, const Entries& matrix, const WeightRows& prolongation);

}  // namespace ocpc
