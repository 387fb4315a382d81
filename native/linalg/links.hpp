// The entries of a matrix off its diagonal, in single precision. Columns count from the row. So on a regular mesh most
// rows fall into runs with the same columns, which are stored and worked on four rows at a time.
#pragma once

#include "linalg/quad.hpp"
#include "linalg/vectors.hpp"

namespace ocpc {

class Links {
 public:
  /// No row of a run has a link to another but its two neighbours.
  static constexpr Index kLongestRun = 1024;

  Links() = default;
  /// Of matrix / unit, without the entries that are zero. `skew` is its skew part by position, or empty.
  Links(const Entries& matrix, const Vector& skew, double unit);

  [[nodiscard]] bool drifts() const { return drifts_; }
  /// Those of all rows.
  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double bytes() const { return 8.0 * items_.count() + 4.0 * (drift_.count() + bands_.count()); }

  /// Calls visit(j, symmetric part, skew part) for row i.
  template <class Visit>
  void forEach(Index i, const Visit& visit) const {
    const Index stencil = stencilOf_.empty() ? i : stencilOf_[i];
    const Run* run = stencil < std::ssize(runs_) ? &runs_[stencil] : nullptr;
    for (Index k = start_[stencil]; k < start_[stencil + 1]; ++k) {
      if (run == nullptr || run->band < 0) {
        visit(i + items_[k].column, items_[k].value, drifts_ ? drift_[k] : 0.0F);
      } else {
        const float* band = bands_.data() + placeInBand(*run, i, k - start_[stencil]);
        visit(i + items_[k].column, band[0], drifts_ ? band[1] : 0.0F);
      }
    }
  }

  /// Cuts [begin, end) into stretches, in order or in reverse. A weight holds an entry and that of the transpose.
  ///   single(from, to, row), where row(i, term) is Σ term(weight, j) over row i;
  ///   byFours(from, to, rows), where rows.weight(k, i) is link k of four rows from i on, and rows.offset[k] its
  ///   column. The first two links are those to the row before and to the row after.
  template <class Single, class ByFours>
  void forEachStretch(Index begin, Index end, bool reversed, const Single& single, const ByFours& byFours) const;

 private:
  static constexpr int kMostLinks = 28;
  struct Run {
    Index from, to, links;
    /// Where its entries start, or −1 if all its rows are the same.
    std::ptrdiff_t band;

    /// The fours count from an even row, so that the even rows come first in each.
    [[nodiscard]] Index origin() const { return from - 3 * (from % 2); }
  };
  struct Stretch {
    /// The run is −1 for rows that are taken singly.
    Index from, to, run;
  };

  struct SameRows {
    int count;
    std::array<std::ptrdiff_t, kMostLinks> offset;
    std::array<Pair, 4 * kMostLinks> weights;

    [[nodiscard]] Quad weight(int k, Index) const { return loadQuad(&weights[4 * k]); }
  };

  template <bool Drifts>
  struct BandedRows {
    int count;
    std::array<std::ptrdiff_t, kMostLinks> offset;
    const float* bands;
    std::ptrdiff_t origin;

    [[nodiscard]] Quad weight(int k, Index i) const {
      const float* at = bands + (Drifts ? 2 : 1) * ((i - origin) * count + 4 * k);
      return Drifts ? swapped(loadQuad(at)) + loadQuad(at) * repeated(Pair{1, -1}) : doubled(at);
    }
  };

  /// A band is one stream: by fours, then by links, then by rows. A skew part follows its symmetric part.
  [[nodiscard]] std::ptrdiff_t placeInBand(const Run& run, Index row, Index link) const {
    const std::ptrdiff_t place = row - run.origin();
    return run.band + (drifts_ ? 2 : 1) * (4 * (place / 4 * run.links + link) + place % 4);
  }
  [[nodiscard]] std::vector<Stretch> stretchesIn(Index begin, Index end, bool reversed) const;

  template <class RowsOfRun>
  [[nodiscard]] RowsOfRun withOffsets(Index run) const {
    RowsOfRun rows;
    rows.count = start_[run + 1] - start_[run];
    for (int k = 0; k < rows.count; ++k) rows.offset[k] = items_[start_[run] + k].column;
    return rows;
  }

  template <bool Drifts>
  [[nodiscard]] BandedRows<Drifts> bandedRows(Index run) const {
    auto rows = withOffsets<BandedRows<Drifts>>(run);
    rows.bands = bands_.data() + runs_[run].band;
    rows.origin = runs_[run].origin();
    return rows;
  }

  [[nodiscard]] SameRows sameRows(Index run) const;

  /// For a matrix without runs.
  template <bool Drifts>
  [[nodiscard]] auto plainRow() const {
    return [start = start_.data(), links = items_.data(), drift = drift_.data()](Index i, const auto& term) {
      Pair sum{};
      for (Index k = start[i], end = start[i + 1]; k < end; ++k) {
        const Pair weight = links[k].value * Pair{1, 1};
        sum += term(Drifts ? weight + drift[k] * Pair{1, -1} : weight, i + links[k].column);
      }
      return sum;
    };
  }

  /// The stencils are the runs, and then each other row. `stencilOf_` is empty if there are no runs.
  std::vector<Run> runs_;
  Array<Index> stencilOf_, start_;
  Array<Weight> items_;
  Array<float> drift_, bands_;
  bool drifts_ = false;
  double count_ = 0;
};

template <class Single, class ByFours>
void Links::forEachStretch(Index begin, Index end, bool reversed, const Single& single, const ByFours& byFours) const {
  if (runs_.empty()) return drifts_ ? single(begin, end, plainRow<true>()) : single(begin, end, plainRow<false>());
  const auto anyRow = [this](Index i, const auto& term) {
    Pair sum{};
    this->forEach(i, [&](Index j, float value, float drift) { sum += term(Pair{value + drift, value - drift}, j); });
    return sum;
  };
  for (const auto [from, to, run] : stretchesIn(begin, end, reversed)) {
    if (run < 0) {
      single(from, to, anyRow);
    } else if (runs_[run].band < 0) {
      byFours(from, to, sameRows(run));
    } else {
      drifts_ ? byFours(from, to, bandedRows<true>(run)) : byFours(from, to, bandedRows<false>(run));
    }
  }
}

}  // namespace ocpc
