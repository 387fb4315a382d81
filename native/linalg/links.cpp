#include "linalg/links.hpp"

namespace ocpc {
namespace {

/// Right angles give entries that are zero but for rounding: more than half of them on a box.
constexpr double kNegligible = 1e-11;
constexpr Index kShortestRun = 8;

struct Link {
  Index offset;
  float value, drift;
};

class LinkReader {
 public:
  LinkReader(const Entries& matrix, const Vector& skew, double unit)
      : start_(matrix.pattern->start.data()),
        column_(matrix.pattern->column.data()),
        values_(matrix.values.data()),
        diagonal_(matrix.diagonal.data()),
        skew_(skew.data()),
        scale_(1 / unit) {}

  template <class Visit>
  void forEach(Index i, const Visit& visit) const {
    for (Index k = start_[i], end = start_[i + 1]; k < end; ++k) {
      const Index j = column_[k];
      const double drift = skew_ == nullptr ? 0 : skew_[k];
      if (j == i || !(std::abs(values_[k]) + std::abs(drift) > kNegligible * std::min(diagonal_[i], diagonal_[j])))
        continue;
      visit(Link{j - i, static_cast<float>(values_[k] * scale_), static_cast<float>(drift * scale_)});
    }
  }

  /// Calls visit(place, link), in the order of a run.
  template <class Visit>
  void forEachInRun(Index i, const Visit& visit) const {
    int next = 2;
    visit(0, Link{-1, 0, 0});
    visit(1, Link{1, 0, 0});
    forEach(i, [&](const Link& link) { visit(std::abs(link.offset) > 1 ? next++ : (link.offset + 1) / 2, link); });
  }

 private:
  const Index *start_, *column_;
  const double *values_, *diagonal_, *skew_;
  double scale_;
};

/// How a row stands to the one before.
enum class Likeness : std::uint8_t { Same, SameColumns, Other };

/// Also sets the length of each row.
Array<Likeness> compareRows(const LinkReader& reader, Array<Index>& lengths) {
  Array<Likeness> likeness(lengths.size());
  parallelChunks(lengths.count(), [&](Index begin, Index end) {
    std::array<Link, 32> last{};
    for (Index i = std::max(begin - 1, 0), lastLength = -1; i < end; ++i) {
      Index length = 0;
      bool moved = false, changed = false;
      reader.forEach(i, [&](const Link& link) {
        const Link before = std::exchange(last[length++ % last.size()], link);
        moved |= before.offset != link.offset;
        changed |= (before.value != link.value) | (before.drift != link.drift);
      });
      moved |= std::exchange(lastLength, length) != length;
      if (i < begin) continue;
      lengths[i] = length;
      likeness[i] = moved ? Likeness::Other : (changed ? Likeness::SameColumns : Likeness::Same);
    }
  });
  return likeness;
}

}  // namespace

Links::Links(const Entries& matrix, const Vector& skew, double unit) : drifts_(!skew.empty()) {
  const LinkReader reader(matrix, skew, unit);
  const Index rows = matrix.rows();
  Array<Index> lengths(rows);
  const Array<Likeness> likeness = compareRows(reader, lengths);
  count_ = parallelSum(rows, [&](Index i) { return lengths[i]; });

  // The first and the last row are in no run, as they lack a neighbour.
  std::ptrdiff_t bandSize = 0;
  Index covered = 0;
  for (Index from = 1, to = 0; from + kShortestRun < rows; from = to) {
    to = from + 1;
    if (likeness[to] == Likeness::Other || lengths[from] + 2 > kMostLinks) continue;
    Index reach = kLongestRun, links = 2;
    reader.forEachInRun(from, [&](int place, const Link& link) {
      if (place >= 2) reach = std::min(reach, std::abs(link.offset));
      links = std::max(links, place + 1);
    });
    bool same = true;
    for (; to + 1 < rows && to - from < reach && likeness[to] != Likeness::Other; ++to)
      same = same && likeness[to] == Likeness::Same;
    if (to - from < kShortestRun) continue;
    runs_.push_back({from, to, links, same ? -1 : bandSize});
    covered += to - from;
    if (!same)
      bandSize = placeInBand(runs_.back(), runs_.back().origin() + 4 * chunkCount(to - runs_.back().origin(), 4), 0);
  }
  if (covered < rows / 2) runs_.clear();

  std::vector<Index> firstRows;
  if (!runs_.empty()) {
    stencilOf_ = Array<Index>(rows);
    for (const Run& run : runs_) firstRows.push_back(run.from);
    for (Index i = 0, next = 0; i < rows;) {
      if (next < std::ssize(runs_) && runs_[next].from == i) {
        std::fill(&stencilOf_[i], &stencilOf_[runs_[next].to], next);
        i = runs_[next++].to;
      } else {
        stencilOf_[i] = static_cast<Index>(firstRows.size());
        firstRows.push_back(i++);
      }
    }
  }
  const auto runCount = static_cast<Index>(runs_.size());
  const Index stencils = runs_.empty() ? rows : static_cast<Index>(firstRows.size());
  const auto rowOf = [&](Index stencil) { return runs_.empty() ? stencil : firstRows[stencil]; };
  start_ = prefixSums(
      stencils, [&](Index stencil) { return stencil < runCount ? runs_[stencil].links : lengths[rowOf(stencil)]; });
  items_ = Array<Weight>(start_[stencils]);
  drift_ = Array<float>(drifts_ ? items_.size() : 0);
  parallelFor(stencils, [&](Index stencil) {
    const auto write = [&](int place, const Link& link) {
      items_[start_[stencil] + place] = {link.offset, link.value};
      if (drifts_) drift_[start_[stencil] + place] = link.drift;
    };
    if (stencil < runCount) return reader.forEachInRun(rowOf(stencil), write);
    int place = 0;
    reader.forEach(rowOf(stencil), [&](const Link& link) { write(place++, link); });
  });

  bands_ = Array<float>(runs_.empty() ? 0 : bandSize);
  parallelTasks(bands_.empty() ? 0 : runCount, [&](Index index) {
    const Run run = runs_[index];
    for (Index i = run.from; run.band >= 0 && i < run.to; ++i) {
      reader.forEachInRun(i, [&](int place, const Link& link) {
        float* at = bands_.data() + placeInBand(run, i, place);
        at[0] = link.value;
        if (drifts_) at[1] = link.drift;
      });
    }
  });
}

Links::SameRows Links::sameRows(Index run) const {
  auto rows = withOffsets<SameRows>(run);
  for (int k = 0; k < rows.count; ++k) {
    const float value = items_[start_[run] + k].value, drift = drifts_ ? drift_[start_[run] + k] : 0;
    std::fill_n(&rows.weights[4 * k], 4, Pair{value + drift, value - drift});
  }
  return rows;
}

std::vector<Links::Stretch> Links::stretchesIn(Index begin, Index end, bool reversed) const {
  std::vector<Stretch> stretches;
  Index done = begin;
  for (auto run = std::ranges::upper_bound(runs_, begin, {}, &Run::to); run != runs_.end() && run->from < end; ++run) {
    const Index from = run->origin() + 4 * chunkCount(std::max(begin, run->from) - run->origin(), 4);
    const Index to = from + std::max(0, std::min(end, run->to) - from) / 4 * 4;
    if (to == from) continue;
    if (from > done) stretches.push_back({done, from, -1});
    stretches.push_back({from, done = to, static_cast<Index>(run - runs_.begin())});
  }
  if (end > done) stretches.push_back({done, end, -1});
  if (reversed) std::ranges::reverse(stretches);
  return stretches;
}

}  // namespace ocpc
