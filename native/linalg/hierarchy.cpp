#include "linalg/hierarchy.hpp"

#include <cmath>

namespace ocpc {
namespace {

/// Gauss–Seidel bears a positive entry of this share of the diagonal.
constexpr double kBorne = 0.02;

/// K = S + N with N skew. Gauss–Seidel needs about sᵢⱼ ≤ −|nᵢⱼ|, which algebraic upwinding brings about. Returns that
/// S, and sets N, and whether their sum is still K.
Entries upwinded(const Entries& matrix, const Mask& fixed, Vector& skew, bool& exact) {
  const Pattern& pattern = *matrix.pattern;
  Entries result{matrix.pattern, Vector(matrix.values.size()), matrix.diagonal.clone(), matrix.rowSum.clone()};
  skew = Vector(matrix.values.size());
  parallelFor(pattern.rows(), [&](Index i) {
    for (Index k = pattern.start[i]; k < pattern.start[i + 1]; ++k) {
      const Index j = pattern.column[k];
      if (j == i || fixed[i] != 0 || fixed[j] != 0) {
        result.values[k] = matrix.values[k];
        skew[k] = 0;
        continue;
      }
      Index mirror = pattern.start[j];
      while (mirror + 1 < pattern.start[j + 1] && pattern.column[mirror] < i) ++mirror;
      const double other = pattern.column[mirror] == i ? matrix.values[mirror] : 0;
      skew[k] = (matrix.values[k] - other) / 2;
      const double mean = matrix.values[k] - skew[k], borne = kBorne * std::min(matrix.diagonal[i], matrix.diagonal[j]);
      const double added = std::max(0.0, std::abs(skew[k]) + std::min(mean, 0.0) - std::max(borne, 0.0));
      result.values[k] = mean - added;
      result.diagonal[i] += added;
      result.rowSum[i] -= skew[k];
    }
    result.values[pattern.find(i, i)] = result.diagonal[i];
  });
  exact = parallelMax(pattern.rows(), [&](Index i) { return result.diagonal[i] != matrix.diagonal[i]; }) == 0;
  return result;
}

/// The geometric mean of the extreme diagonal entries.
double middlingDiagonal(const Entries& matrix, const Mask& fixed) {
  const double largest = parallelMax(matrix.rows(), [&](Index i) { return fixed[i] != 0 ? 0 : matrix.diagonal[i]; });
  const double inverse =
      parallelMax(matrix.rows(), [&](Index i) { return fixed[i] != 0 ? 0 : 1 / matrix.diagonal[i]; });
  return largest > 0 ? std::sqrt(largest) / std::sqrt(inverse) : 1;
}

Level makeLevel(std::shared_ptr<const Entries> stiffness, Mask fixed, Field volume, double unit, bool symmetric) {
  Level level;
  Vector skew;
  level.stiffness = symmetric ? std::move(stiffness)
                              : std::make_shared<const Entries>(upwinded(*stiffness, fixed, skew, level.exact));
  level.fixed = std::move(fixed);
  level.volume = std::move(volume);
  const Entries& matrix = *level.stiffness;
  level.links = Links(matrix, skew, unit);
  level.rowSum = Array<float>(level.size());
  parallelFor(level.size(),
              [&, scale = 1 / unit](Index i) { level.rowSum[i] = static_cast<float>(matrix.rowSum[i] * scale); });
  level.skewSum = Array<float>(symmetric ? 0 : level.size(), 0);
  parallelFor(level.skewSum.count(),
              [&](Index i) { level.links.forEach(i, [&](Index, float, float drift) { level.skewSum[i] += drift; }); });
  level.sweeps = Schedule::forRows(level.size(), [&](Index i, const auto& visit) {
    level.links.forEach(i, [&](Index j, float, float) { visit(j); });
  });
  return level;
}

}  // namespace

Hierarchy::Hierarchy(std::shared_ptr<const Entries> stiffness, Mask fixed, Field volume,
                     std::span<const Nesting> nestings, bool symmetric, Index coarsestSize)
    : unit(middlingDiagonal(*stiffness, fixed)) {
  Array<Index> unknownOfNode(nestings.empty() ? 0 : fixed.size());
  parallelFor(unknownOfNode.count(), [&](Index i) { unknownOfNode[i] = fixed[i] != 0 ? -1 : i; });
  levels.push_back(makeLevel(stiffness, std::move(fixed), std::move(volume), unit, symmetric));

  while (levels.back().size() > coarsestSize) {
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
    stiffness = std::make_shared<const Entries>(galerkinProduct(fine.restriction, *stiffness, fine.prolongation));
    levels.push_back(makeLevel(stiffness, Mask(prolongation.coarseSize, 0),
                               Field(fine.restricted([&](Index i) { return fine.volume[i]; })), unit, symmetric));
  }
}

void Hierarchy::replaceFinest(std::shared_ptr<const Entries> stiffness) {
  Level& old = levels.front();
  const bool symmetric = !old.links.drifts();
  old.stiffness.reset();
  old.links = {};
  Level level = makeLevel(std::move(stiffness), std::move(old.fixed), std::move(old.volume), unit, symmetric);
  level.prolongation = std::move(old.prolongation);
  level.restriction = std::move(old.restriction);
  level.algebraic = old.algebraic;
  old = std::move(level);
}

int Hierarchy::firstLevelWithin(Index size) const {
  int level = 0;
  while (level + 1 < static_cast<int>(levels.size()) && levels[level].size() > size) ++level;
  return level;
}

}  // namespace ocpc
