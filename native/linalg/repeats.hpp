// Runs of rows that repeat each other, or at least each other's columns, as most do on a regular mesh. Their products
// read no pattern, and vectorise.
#pragma once

#include "linalg/vectors.hpp"

namespace ocpc {

/// Products are taken this many rows at a time.
constexpr Index kBlockRows = 1024;

struct Repeat {
  static constexpr int kMostEntries = 16;

  /// y[i − from] += factor · (sums[i] · own + Σ values · (x[i + offset] − own)), where own is xᵢ or 0.
  void addProduct(const double* x, const double* sums, double factor, double* y) const;

  Index from, to;
  /// The sums count only in differences, and are not read if all are 0.
  bool inDifferences, hasSums;
  int count;
  /// How far the entries of each row stand from those of the last, or 0 if all rows are the first.
  Index stride;
  std::array<Index, kMostEntries> offsets;
  /// Those of the first row: copies, or with a stride their places among `entries`.
  std::array<double, kMostEntries> values;
  std::array<Index, kMostEntries> places;
  const double* entries;
};

/// Differences serve where the entries cancel, and would add rounding where x jumps, as multipliers may.
inline bool needsDifferences(double sum, double diagonal) { return std::abs(sum) < 0.1 * std::abs(diagonal); }

/// Whether one row is another but for its place and for rounding. With `mirror`, they are rows of the transpose.
bool repeatsRow(const Entries& matrix, const Index* mirror, Index row, Index other);
/// For each block of rows. `sums` are those of the rows that are meant.
std::vector<std::vector<Repeat>> findRepeats(const Entries& matrix, const Index* mirror, const double* sums);

/// y += factor · diagonal · x, on one thread.
void addDiagonalProduct(double* y, double factor, const double* diagonal, const double* x, Index count);

}  // namespace ocpc
