#include "linalg/repeats.hpp"

namespace ocpc {
namespace {

constexpr Index kShortestRepeat = 8;
/// What the rounding of the coordinates makes of equal entries: relative to each, and to the diagonal.
constexpr double kSameEntry = 2e-12, kSameInRow = 1e-15;

}  // namespace

void Repeat::multiply(const double* x, const double* sums, double* product) const {
  vectorised([&] {
    const double* __restrict own = x + from;
    double* __restrict out = product;
    const double share = inDifferences ? 1 : 0;
    const Index length = to - from;
    for (Index i = 0; i < length; ++i) out[i] = sums[from + i] * (share * own[i]);
    for (int k = 0; k < count; k += 4) {
      const double *a = own + offsets[k], *b = own + offsets[k + 1], *c = own + offsets[k + 2],
                   *d = own + offsets[k + 3];
      const std::array w{values[k], values[k + 1], values[k + 2], values[k + 3]};
      for (Index i = 0; i < length; ++i) {
        const double base = share * own[i];
        out[i] += (w[0] * (a[i] - base) + w[1] * (b[i] - base)) + (w[2] * (c[i] - base) + w[3] * (d[i] - base));
      }
    }
  });
}

bool repeatsRow(const Entries& matrix, const Index* mirror, Index row, Index other) {
  const Index *start = matrix.pattern->start.data(), *column = matrix.pattern->column.data();
  if (start[row + 1] - start[row] != start[other + 1] - start[other]) return false;
  const double floor = kSameInRow * std::abs(matrix.diagonal[other]);
  for (Index k = start[row], twin = start[other]; k < start[row + 1]; ++k, ++twin) {
    const double value = matrix.values[mirror != nullptr ? mirror[k] : k],
                 wanted = matrix.values[mirror != nullptr ? mirror[twin] : twin];
    if (column[k] - row != column[twin] - other || !(std::abs(value - wanted) <= kSameEntry * std::abs(wanted) + floor))
      return false;
  }
  return true;
}

std::vector<std::vector<Repeat>> findRepeats(const Entries& matrix, const Index* mirror, const double* sums) {
  const Index *start = matrix.pattern->start.data(), *column = matrix.pattern->column.data();
  const auto valueAt = [mirror, values = matrix.values.data()](Index k) {
    return values[mirror != nullptr ? mirror[k] : k];
  };
  const auto findIn = [&](Index begin, Index end) {
    std::vector<Repeat> found;
    for (Index from = begin, to = 0; from < end; from = to) {
      for (to = from + 1; to < end && repeatsRow(matrix, mirror, to, from);) ++to;
      if (to - from < kShortestRepeat || start[from + 1] - start[from] > Repeat::kMostEntries) continue;
      Repeat& run =
          found.emplace_back(Repeat{from, to, needsDifferences(sums[from], matrix.diagonal[from]), 0, {}, {}});
      for (Index k = start[from]; k < start[from + 1]; ++k) {
        if (valueAt(k) == 0 || (run.inDifferences && column[k] == from)) continue;
        run.offsets[run.count] = column[k] - from;
        run.values[run.count++] = valueAt(k);
      }
      run.count = (run.count + 3) / 4 * 4;
    }
    return found;
  };
  return mapChunks(matrix.rows(), findIn, kBlockRows);
}

void addScaledBlock(double* y, double factor, const double* x, Index count) {
  vectorised([=] {
    for (Index i = 0; i < count; ++i) y[i] += factor * x[i];
  });
}

}  // namespace ocpc
