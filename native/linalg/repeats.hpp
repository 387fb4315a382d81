// Runs of rows that repeat each other, as most do on a regular mesh. Their products read no matrix, and vectorise.
#pragma once

#include "linalg/vectors.hpp"

namespace ocpc {

/// Products are taken this many rows at a time.
constexpr Index kBlockRows = 1024;

struct Repeat {
  static constexpr int kMostEntries = 16;

  /// product[i − from] = sums[i] · own + Σ values · (x[i + offset] − own), where own is xᵢ or 0.
  void multiply(const double* x, const double* sums, double* product) const;

  Index from, to;
  bool inDifferences;
  /// A multiple of four, with zeros at the end.
  int count;
  std::array<Index, kMostEntries> offsets;
  std::array<double, kMostEntries> values;
};

/// Differences serve where the entries cancel, and would add rounding where x jumps, as multipliers may.
inline bool needsDifferences(double sum, double diagonal) { return std::abs(sum) < 0.1 * std::abs(diagonal); }

/// Whether one row is another but for its place and for rounding. With `mirror`, they are rows of the transpose.
bool repeatsRow(const Entries& matrix, const Index* mirror, Index row, Index other);
/// For each block of rows. `sums` are those of the rows that are meant.
std::vector<std::vector<Repeat>> findRepeats(const Entries& matrix, const Index* mirror, const double* sums);

/// y += factor · x, on one thread.
void addScaledBlock(double* y, double factor, const double* x, Index count);

}  // namespace ocpc
