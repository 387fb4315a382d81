// Nested dissection by planes: the order of elimination, and the shape of the factors that it gives.
#pragma once

#include "linalg/vectors.hpp"

namespace ocpc {

class Dissection {
 public:
  /// Nodes are named by their rank in the order of elimination.
  struct Front {
    /// The nodes that it eliminates: a separator, or a small piece.
    Range own;
    /// The later nodes that those are tied to by then, in increasing order.
    std::vector<Index> rim;
    /// Both or neither.
    std::array<int, 2> children{-1, -1};
    int depth = 0;
  };

  /// `points` has `dimension` coordinates a node.
  Dissection(const Pattern& pattern, const Vector& points, int dimension);

  /// The root first, and each before its children.
  std::vector<Front> fronts;
  std::vector<Index> nodeOfRank, rankOfNode;
  /// The entries of one triangular factor, and the multiplications that find it, with one unknown a node.
  double entries = 0, work = 0;

 private:
  void findRim(const Pattern& pattern, Front& front) const;
};

}  // namespace ocpc
