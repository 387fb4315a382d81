// A sparse direct solver for several fields on one mesh. Unlike Eigen's it is threaded, can be cancelled, and has a
// cost that is known beforehand.
//
// Each front of the dissection is a dense matrix, from which a few nodes at a time are eliminated:
//
//   [ P  Q ]   [ P  0 ] [ I  X       ]
//   [ R  C ] = [ R  I ] [ 0  C − R X ]        X = P⁻¹Q
//
// Pivots are sought within P alone. That suits optimality systems, whose every node has a regular block, but callers
// should refine the solution.
#pragma once

#include "linalg/block_matrix.hpp"
#include "linalg/dense_kernels.hpp"
#include "linalg/dissection.hpp"
#include "linalg/factors.hpp"

namespace ocpc {

class Multifrontal final : public Factors {
 public:
  /// The matrix is the sum of the blocks; a symmetric one is given as for BlockMatrix::addSymmetricProduct. Rows and
  /// columns are first multiplied by `scale`, which should bring them to one size. A scale of 0 leaves an unknown out.
  /// If the dissection is of several sheets, the matrix must be symmetric, and each field is on the one that is given.
  Multifrontal(const Dissection& dissection, const std::vector<Block>& blocks, Vector scale, Kind kind,
               const std::vector<int>& sheetOfField = {});

  [[nodiscard]] bool isSingular() const override { return singular_; }
  [[nodiscard]] Index negativeEigenvalues() const override { return negatives_; }
  void solve(double* x, bool transposed) const override;

 private:
  struct Front {
    Range own;
    /// Where the unknowns of its rim stand in its parent.
    std::vector<Index> places;
    std::vector<Index> rim;
    /// Of each panel: P; and in `entries` X, and then Rᵀ unless the matrix is symmetric.
    std::vector<PivotBlock> pivots;
    std::vector<int> widths;
    std::size_t firstEntry = 0, entries = 0;
    /// Where it keeps its share of the right side of its rim.
    std::size_t offset = 0;
  };
  struct Term {
    Index row, column;
    const NodalMatrix* matrix;
    double scale;
    bool transposed;
  };
  /// By the sheet of their rows.
  using Terms = std::vector<std::vector<Term>>;
  /// What the fronts that wait for their parents have left: the rows of each in turn, the last child on top.
  struct Workspace {
    Vector matrix, left, stack;
    std::size_t top = 0;
  };

  void equilibrate(const Terms& terms);
  void number(const std::vector<std::vector<Index>>& fieldsOfSheet);
  void addEntries(int index, const Terms& terms, Slab matrix) const;
  [[nodiscard]] std::size_t remainderSize(int index) const;
  [[nodiscard]] Workspace workspaceFor(const std::vector<int>& order) const;
  void addChild(const Front& child, const double* remainder, Slab matrix) const;
  void factor(int index, const Terms& terms, Workspace& work, const std::vector<Vector>& handed);
  void eliminate(int index, Slab matrix, Vector& left);
  void forward(int index, Vector& x, Vector& rims, std::vector<double>& local, bool transposed) const;
  void backward(int index, Vector& x, std::vector<double>& local, bool transposed) const;

  const Dissection& dissection_;
  Kind kind_;
  Index nodes_;
  Vector scale_;
  /// Each unknown's place in the order of elimination, or −1; and the first place of each rank.
  Array<Index> place_, firstPlace_;
  std::vector<Front> fronts_;
  Vector entries_;
  /// Subtrees that may run side by side, and the fronts above them. Children come first.
  std::vector<std::vector<int>> subtrees_;
  std::vector<int> crown_;
  std::size_t rimTotal_ = 0;
  std::atomic<Index> negatives_{0};
  std::atomic<bool> singular_{false};
};

}  // namespace ocpc
