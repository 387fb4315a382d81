#include "linalg/repeats.hpp"

namespace ocpc {
namespace {

constexpr Index kShortestRepeat = 8, kLoneShare = 32;
/// What the rounding of the coordinates makes of equal entries: relative to each, and to the diagonal.
constexpr double kSameEntry = 2e-12, kSameInRow = 1e-15;

/// Adds `Count` of a run's terms, from `first` on. Any that it lacks are 0.
template <int Count, bool InDifferences, bool Varies>
void addTerms(const Repeat& run, int first, const double* __restrict own, double factor, double* __restrict y) {
  std::array<std::ptrdiff_t, Count> offsets{};
  std::array<const double*, Count> places;
  std::array<double, Count> factors{};
  for (int k = 0; k < Count; ++k) {
    places[k] = Varies ? run.entries + run.places[std::min(first + k, run.count - 1)] : nullptr;
    if (first + k >= run.count) continue;
    offsets[k] = run.offsets[first + k];
    factors[k] = Varies ? 1 : run.values[first + k];
  }
  for (std::ptrdiff_t i = 0, length = run.to - run.from, stride = run.stride; i < length; ++i) {
    std::array<double, 2> sums{};
    for (int k = 0; k < Count; ++k) {
      const double value = Varies ? factors[k] * places[k][i * stride] : factors[k];
      sums[k % 2] += value * (own[i + offsets[k]] - (InDifferences ? own[i] : 0));
    }
    y[i] += factor * (sums[0] + sums[1]);
  }
}

template <bool InDifferences, bool Varies>
void addAllTerms(const Repeat& run, const double* own, double factor, double* y) {
  vectorised([&] {
    for (int k = 0; k < run.count; k += 8) {
      run.count - k > 4 ? addTerms<8, InDifferences, Varies>(run, k, own, factor, y)
                        : addTerms<4, InDifferences, Varies>(run, k, own, factor, y);
    }
  });
}

class RepeatFinder {
 public:
  RepeatFinder(const Entries& matrix, const Index* mirror, const double* sums)
      : matrix_(matrix),
        start_(matrix.pattern->start.data()),
        column_(matrix.pattern->column.data()),
        mirror_(mirror),
        sums_(sums) {}

  std::vector<Repeat> operator()(Index begin, Index end) const {
    std::vector<Repeat> found;
    for (Index from = begin, to = 0; from < end; from = to) {
      to = endOfSameRows(from, end);
      const bool varies = to - from < kShortestRepeat;
      if (varies) to = endOfLikeRows(from, end);
      if (to - from >= kShortestRepeat && length(from) <= Repeat::kMostEntries)
        found.push_back(runOf(from, to, varies));
    }
    return withLoneRows(std::move(found), begin, end);
  }

 private:
  /// The few rows between long runs become runs too, as each would wait for several scattered lines of the matrix.
  [[nodiscard]] std::vector<Repeat> withLoneRows(std::vector<Repeat> runs, Index begin, Index end) const {
    Index lone = end - begin;
    for (const Repeat& run : runs) lone -= run.to - run.from;
    if (lone > (end - begin) / kLoneShare) return runs;
    std::vector<Repeat> all;
    all.reserve(runs.size() + lone);
    auto next = runs.begin();
    for (Index row = begin; row < end;) {
      if (next != runs.end() && next->from == row) {
        row = all.emplace_back(*next++).to;
        continue;
      }
      if (length(row) <= Repeat::kMostEntries) all.push_back(runOf(row, row + 1, false));
      ++row;
    }
    return all;
  }

  [[nodiscard]] Index length(Index row) const { return start_[row + 1] - start_[row]; }
  [[nodiscard]] bool inDifferences(Index row) const { return needsDifferences(sums_[row], matrix_.diagonal[row]); }

  [[nodiscard]] Index endOfSameRows(Index from, Index end) const {
    Index to = from + 1;
    while (to < end && repeatsRow(matrix_, mirror_, to, from)) ++to;
    return to;
  }

  /// Whether a row has the columns of the one before, moved on by one, and its entries stand a row's length further.
  [[nodiscard]] bool follows(Index row) const {
    const Index count = length(row);
    if (count != length(row - 1) || inDifferences(row) != inDifferences(row - 1)) return false;
    Index misses = 0;
    for (Index k = start_[row]; k < start_[row + 1]; ++k)
      misses |=
          (column_[k] - column_[k - count] - 1) | (mirror_ != nullptr ? mirror_[k] - mirror_[k - count] - count : 0);
    return misses == 0;
  }

  /// They end where a run of the same rows is seen to start.
  [[nodiscard]] Index endOfLikeRows(Index from, Index end) const {
    Index to = from + 1;
    for (; to < end && follows(to); ++to) {
      const Index beyond = std::min(end, to + kShortestRepeat);
      if ((to - from) % kShortestRepeat == 0 && endOfSameRows(to, beyond) == to + kShortestRepeat) break;
    }
    return to;
  }

  [[nodiscard]] Repeat runOf(Index from, Index to, bool varies) const {
    const bool hasSums =
        inDifferences(from) && std::any_of(sums_ + from, sums_ + to, [](double sum) { return sum != 0; });
    Repeat run{from, to, inDifferences(from), hasSums, 0, varies ? length(from) : 0, {}, {}, {}, matrix_.values.data()};
    for (Index k = start_[from]; k < start_[from + 1]; ++k) {
      const Index place = mirror_ != nullptr ? mirror_[k] : k;
      if ((!varies && matrix_.values[place] == 0) || (run.inDifferences && column_[k] == from)) continue;
      run.offsets[run.count] = column_[k] - from;
      run.values[run.count] = matrix_.values[place];
      run.places[run.count++] = place;
    }
    return run;
  }

  const Entries& matrix_;
  const Index *start_, *column_, *mirror_;
  const double* sums_;
};

}  // namespace

void Repeat::addProduct(const double* x, const double* sums, double factor, double* y) const {
  if (hasSums) addDiagonalProduct(y, factor, sums + from, x + from, to - from);
  if (inDifferences)
    return (stride > 0 ? addAllTerms<true, true> : addAllTerms<true, false>)(*this, x + from, factor, y);
  (stride > 0 ? addAllTerms<false, true> : addAllTerms<false, false>)(*this, x + from, factor, y);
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
  return mapChunks(matrix.rows(), RepeatFinder(matrix, mirror, sums), kBlockRows);
}

void addDiagonalProduct(double* y, double factor, const double* diagonal, const double* x, Index count) {
  vectorised([=] {
    for (Index i = 0; i < count; ++i) y[i] += factor * (diagonal[i] * x[i]);
  });
}

}  // namespace ocpc
