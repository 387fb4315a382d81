// Forms as pieces of block matrices. A piece that no unknown enters is assembled once, and kept for later solves.
#pragma once

#include "discrete/layout.hpp"
#include "fem/forms.hpp"

namespace ocpc {

/// What the entries with one field in the row and one in the column add up to. Which of the three holds it depends on
/// how many of those fields have a value at each node.
struct Piece {
  int row = kNoField, column = kNoField;
  std::shared_ptr<const NodalMatrix> matrix;
  std::shared_ptr<const SparseVector> vector;
  /// For a matrix of second derivatives, a factor, so that many can share the mass matrix.
  double number = 1;
  /// Of all that it is made from, but the unknowns.
  Fingerprint key{};
};

/// The value of a form, its slope or its curvature.
using Order = std::vector<FormEntry> Form::*;

/// One form of a sum.
struct Summand {
  const Form* form;
  const Environment* environment;
  FormSites sites{};
  /// If given, the equations of these nodes are cleared before this form is added.
  const Mask* cleared = nullptr;
};

/// Both turn a value that is not finite into Trouble, if an unknown enters it.
Sums sumOf(Setting& setting, std::span<const Summand> summands, Order which);
std::vector<Piece> piecesOf(Setting& setting, std::span<const Summand> summands, Order which);

/// A key of all that those entries are made from, but the unknowns and the time.
Fingerprint keyOf(Setting& setting, std::span<const Form> forms, Order which);

/// Adds the derivatives of the rows that start at `firstRow`, one a node.
void placeRows(const Layout& layout, int instant, std::span<const Piece> pieces, Index firstRow, BlockMatrix& matrix);
/// Adds the derivatives of one number, as the row `row`.
void placeGradient(const Layout& layout, int instant, std::span<const Piece> pieces, Index row, BlockMatrix& matrix);
/// Adds second derivatives to a symmetric matrix.
void placeCurvature(const Layout& layout, int instant, std::span<const Piece> pieces, double weight,
                    BlockMatrix& matrix);

}  // namespace ocpc
