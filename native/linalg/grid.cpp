#include "linalg/grid.hpp"

#include "linalg/multifrontal.hpp"
#include "support/prefix_sum.hpp"

namespace ocpc {
namespace {

Pattern stacked(const Pattern& pattern, Sheets sheets) {
  const Index nodes = pattern.rows();
  const auto forEachNeighbour = [&](Index point, const auto& visit) {
    const auto onSheet = [&](int sheet) {
      for (const Index j : pattern.row(point % nodes)) visit(sheet * nodes + j);
    };
    const int own = point / nodes, reach = own < sheets.instants ? 1 : sheets.instants;
    for (int sheet = std::max(0, own - reach); sheet < std::min(sheets.instants, own + 2); ++sheet) onSheet(sheet);
    if (sheets.timeless) onSheet(sheets.instants);
  };
  Array<Index> start = prefixSums(nodes * sheets.count(), [&](Index point) {
    Index count = 0;
    forEachNeighbour(point, [&](Index) { ++count; });
    return count;
  });
  Array<Index> columns(start[start.count() - 1]);
  parallelFor(start.count() - 1, [&](Index point) {
    Index next = start[point];
    forEachNeighbour(point, [&](Index j) { columns[next++] = j; });
  });
  return {std::move(start), std::move(columns)};
}

}  // namespace

const Dissection& Grid::dissection(Sheets sheets) const {
  if (sheets.count() == 1 || dissections_.contains(sheets)) {
    return dissections_.try_emplace(sheets, *pattern.pattern, points_, dimension()).first->second;
  }
  const int axes = dimension() + 1;
  const Vector points = tabulate(size() * sheets.count() * axes, [&](Index k) {
    const Index point = k / axes, axis = k % axes, sheet = point / size();
    return axis < dimension() ? points_[point % size() * dimension() + axis] : sheet;
  });
  return dissections_.try_emplace(sheets, stacked(*pattern.pattern, sheets), points, axes).first->second;
}

double Grid::factorWork(double width, bool symmetric, double most, Sheets sheets) const {
  constexpr double kMostPoints = 2e7;
  const double halves = symmetric ? 1 : 2, cube = halves * width * width * width;
  // The fronts that wait for their parents take about as much again as half the factors.
  const double bytesAnEntry = 12 * halves * width * width, points = wholeSize() * sheets.count();
  if (halo() != nullptr) {
    // No rank has the graph to dissect. The first cut through a regular mesh stands for all.
    const double cut = points / std::max<double>(std::pow(wholeSize(), 1.0 / dimension()), sheets.count());
    const bool fits = bytesAnEntry * (40 * points + 10 * cut * cut) <= factorBytes * rankCount();
    return fits ? cube * (1000 * points + 10 * cut * cut * cut) : HUGE_VAL;
  }
  // No mesh but a thin strip takes less than a flat one, in layers of time as thick as it is wide.
  const double side = dimension() == 1 ? 1 : std::sqrt(size()), thickness = std::min<double>(side, sheets.count());
  const double least = cube * points * side * (6 + thickness * thickness);
  if (points > kMostPoints || bytesAnEntry * points * 5 * thickness > factorBytes) return HUGE_VAL;
  if (least > most) return least;
  return bytesAnEntry * dissection(sheets).entries <= factorBytes ? cube * dissection(sheets).work : HUGE_VAL;
}

std::unique_ptr<Factors> Grid::factor(const std::vector<Block>& blocks, Vector scale, Factors::Kind kind, Sheets sheets,
                                      const std::vector<int>& sheetOfField) const {
  if (halo() != nullptr) return halo()->factor(blocks, scale, kind);
  return std::make_unique<Multifrontal>(dissection(sheets), blocks, std::move(scale), kind, sheetOfField);
}

}  // namespace ocpc
