#include "linalg/hierarchy.hpp"

#include <cmath>

namespace ocpc {
namespace {

constexpr Index kCoarsestSize = 40;
/// Right angles give entries that are zero but for rounding: more than half of them on a box.
constexpr double kNegligible = 1e-11;

Level makeLevel(std::shared_ptr<const Entries> stiffness, Mask fixed, Vector volume, double unit) {
  Level level;
  level.stiffness = std::move(stiffness);
  level.fixed = std::move(fixed);
  level.volume = std::move(volume);
  const Entries& matrix = *level.stiffness;
  const Pattern& pattern = *matrix.pattern;
  const auto forEachLink = [&](Index i, const auto& visit) {
    for (Index k = pattern.start[i]; k < pattern.start[i + 1]; ++k) {
      const Index j = pattern.column[k];
      if (j != i && std::abs(matrix.values[k]) > kNegligible * std::min(matrix.diagonal[i], matrix.diagonal[j])) {
        visit(j, matrix.values[k]);
      }
    }
  };
  level.links.start = prefixSums(level.size(), [&](Index i) {
    Index count = 0;
    forEachLink(i, [&](Index, double) { ++count; });
    return count;
  });
  level.links.items = Array<Weight>(level.links.start[level.size()]);
  level.rowSum = Array<float>(level.size());
  const double scale = 1 / unit;
  parallelFor(level.size(), [&](Index i) {
    Weight* next = level.links.items.data() + level.links.start[i];
    forEachLink(i, [&](Index j, double value) { *next++ = {j, static_cast<float>(value * scale)}; });
    level.rowSum[i] = static_cast<float>(matrix.rowSum[i] * scale);
  });
  level.sweeps = Schedule::forRows(level.size(), [&](Index i, const auto& visit) {
    for (const Weight& link : level.links[i]) visit(link.column);
  });
  return level;
}

}  // namespace

Hierarchy::Hierarchy(std::shared_ptr<const Entries> stiffness, Mask fixed, Vector volume,
                     std::span<const Nesting> nestings)
    : unit(parallelMax(stiffness->rows(), [&](Index i) { return stiffness->diagonal[i]; })) {
  Array<Index> unknownOfNode(nestings.empty() ? 0 : fixed.size());
  parallelFor(unknownOfNode.count(), [&](Index i) { unknownOfNode[i] = fixed[i] != 0 ? -1 : i; });
  levels.push_back(makeLevel(std::move(stiffness), std::move(fixed), std::move(volume), unit));

  while (levels.back().size() > kCoarsestSize) {
    Level& fine = levels.back();
    Prolongation prolongation;
    if (!nestings.empty()) {
      prolongation = geometricProlongation(nestings.front(), fine.size(), unknownOfNode);
      // In a thin part the coarse mesh may have too few free nodes to stand for the fine ones.
      const bool usable = prolongation.coarseSize > fine.size() / 20;
      nestings = usable ? nestings.subspan(1) : std::span<const Nesting>();
      if (!usable) continue;
    } else {
      prolongation = algebraicProlongation(*fine.stiffness, fine.fixed);
      fine.algebraic = true;
    }
    if (prolongation.coarseSize == 0 || prolongation.coarseSize == fine.size()) break;
    fine.restriction = transposed(prolongation);
    fine.prolongation = std::move(prolongation.rows);
    auto coarse =
        std::make_shared<const Entries>(galerkinProduct(fine.restriction, *fine.stiffness, fine.prolongation));
    levels.push_back(makeLevel(std::move(coarse), Mask(prolongation.coarseSize, 0),
                               fine.restricted([&](Index i) { return fine.volume[i]; }), unit));
  }
}

int Hierarchy::firstLevelWithin(Index size) const {
  int level = 0;
  while (level + 1 < static_cast<int>(levels.size()) && levels[level].size() > size) ++level;
  return level;
}

}  // namespace ocpc
