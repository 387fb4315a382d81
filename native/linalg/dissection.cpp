#include "linalg/dissection.hpp"

#include <numeric>

namespace ocpc {
namespace {

constexpr Index kLargestLeaf = 8;

class Cutter {
 public:
  Cutter(const Pattern& pattern, const Vector& points, int dimension)
      : pattern_(pattern), points_(points), dimension_(dimension), sides_(pattern.rows(), Side::Above) {}

  /// Orders the nodes as below, above and separator, by the median plane with the least separator, and returns the
  /// sizes of the first two. Pieces touch only separators, so several may be cut at once.
  std::array<Index, 2> cut(std::span<Index> nodes) {
    if (static_cast<Index>(nodes.size()) <= kLargestLeaf) return {0, 0};
    int bestAxis = -1;
    double least = HUGE_VAL;
    for (int axis = 0; axis < dimension_; ++axis) {
      const auto [below, separator] = mark(nodes, axis);
      const double cost = (separator + 1) / (below * (static_cast<double>(nodes.size()) - below));
      if (cost < least) bestAxis = axis;
      least = std::min(least, cost);
    }
    if (bestAxis < 0) return {0, 0};
    if (bestAxis != dimension_ - 1) mark(nodes, bestAxis);
    const auto above = std::partition(nodes.begin(), nodes.end(), [&](Index i) { return sides_[i] == Side::Below; });
    const auto separator = std::partition(above, nodes.end(), [&](Index i) { return sides_[i] == Side::Above; });
    return {static_cast<Index>(above - nodes.begin()), static_cast<Index>(separator - above)};
  }

 private:
  enum class Side : std::uint8_t { Below, Above, Separator };

  /// Returns how many nodes lie below the plane, and how many separate them from the rest.
  std::array<double, 2> mark(std::span<const Index> nodes, int axis) {
    const auto coordinate = [&](Index i) { return points_[std::ptrdiff_t{i} * dimension_ + axis]; };
    std::vector<double> values(nodes.size());
    std::ranges::transform(nodes, values.begin(), coordinate);
    const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
    std::ranges::nth_element(values, middle);
    std::array<double, 2> counts{};
    for (const Index i : nodes) sides_[i] = coordinate(i) < *middle ? Side::Below : Side::Above;
    for (const Index i : nodes) {
      if (sides_[i] == Side::Below) {
        ++counts[0];
      } else if (std::ranges::any_of(pattern_.row(i), [&](Index j) { return sides_[j] == Side::Below; })) {
        sides_[i] = Side::Separator;
        ++counts[1];
      }
    }
    return counts;
  }

  const Pattern& pattern_;
  const Vector& points_;
  int dimension_;
  std::vector<Side> sides_;
};

}  // namespace

Dissection::Dissection(const Pattern& pattern, const Vector& points, int dimension)
    : fronts{{{0, pattern.rows()}, {}}}, nodeOfRank(pattern.rows()), rankOfNode(pattern.rows()) {
  std::iota(nodeOfRank.begin(), nodeOfRank.end(), 0);
  Cutter cutter(pattern, points, dimension);
  std::vector<Range> generations;
  for (Range last{0, 1}; last.size() > 0; last = {last.end, static_cast<Index>(fronts.size())}) {
    generations.push_back(last);
    std::vector<std::array<Index, 2>> sizes(last.size());
    parallelTasks(last.size(), [&](Index k) {
      const Range piece = fronts[last.begin + k].own;
      sizes[k] = cutter.cut(std::span(nodeOfRank).subspan(piece.begin, piece.size()));
    });
    for (Index k = last.begin; k < last.end; ++k) {
      if (sizes[k - last.begin][0] == 0) continue;
      for (const int side : {0, 1}) {
        const Index begin = fronts[k].own.begin, end = fronts[k].own.begin += sizes[k - last.begin][side];
        fronts[k].children[side] = static_cast<int>(fronts.size());
        fronts.push_back({{begin, end}, {}, {-1, -1}, fronts[k].depth + 1});
      }
    }
  }
  parallelFor(pattern.rows(), [&](Index rank) { rankOfNode[nodeOfRank[rank]] = rank; });
  for (std::size_t g = generations.size(); g-- > 0;) {
    parallelTasks(generations[g].size(), [&](Index k) { findRim(pattern, fronts[generations[g].begin + k]); });
  }
  for (const Front& front : fronts) {
    const double own = front.own.size(), rim = static_cast<double>(front.rim.size());
    entries += own * (own / 2 + rim);
    work += own * (own * own / 3 + own * rim + rim * rim) / 2;
  }
}

void Dissection::findRim(const Pattern& pattern, Front& front) const {
  std::vector<Index> rim;
  const auto add = [&](Index rank) {
    if (rank >= front.own.end) rim.push_back(rank);
  };
  for (const int child : front.children) {
    if (child >= 0) std::ranges::for_each(fronts[child].rim, add);
  }
  for (Index rank = front.own.begin; rank < front.own.end; ++rank) {
    for (const Index j : pattern.row(nodeOfRank[rank])) add(rankOfNode[j]);
  }
  std::ranges::sort(rim);
  front.rim.assign(rim.begin(), std::unique(rim.begin(), rim.end()));
}

}  // namespace ocpc
