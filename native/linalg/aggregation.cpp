// Smoothed aggregation (Vaněk, Mandel and Brezina): P = (I − ω D⁻¹ A_F) T, where T is 1 on each aggregate and A_F is A
// with its weak links added to the diagonal.
#include <cmath>

#include "linalg/coarsening.hpp"

namespace ocpc {
namespace {

constexpr Index kNone = -1;
/// A link is strong for a node if it reaches this share of the node's strongest.
constexpr double kStrength = 0.25;
constexpr double kDamping = 2.0 / 3.0;

class Links {
 public:
  Links(const Entries& matrix, const Mask& fixed) : matrix_(matrix), fixed_(fixed), least_(matrix.rows()) {
    parallelFor(matrix.rows(), [&](Index i) {
      double strongest = 0;
      forEach(i, [&](Index, double link) { strongest = std::max(strongest, link); });
      least_[i] = kStrength * strongest;
    });
  }

  /// Visits the free neighbours j of i with −aᵢⱼ. A positive entry is never strong: the error is not smooth along it.
  template <class Visit>
  void forEach(Index i, const Visit& visit) const {
    const Pattern& pattern = *matrix_.pattern;
    for (Index k = pattern.start[i]; k < pattern.start[i + 1]; ++k) {
      const Index j = pattern.column[k];
      if (j != i && matrix_.values[k] < 0 && fixed_[j] == 0) visit(j, -matrix_.values[k]);
    }
  }

  /// Links that are strong for both ends, so that no aggregate spans a jump of the coefficient.
  template <class Visit>
  void forEachMutual(Index i, const Visit& visit) const {
    forEach(i, [&](Index j, double link) {
      if (link >= least_[i] && link >= least_[j]) visit(j, link);
    });
  }

  [[nodiscard]] double least(Index i) const { return least_[i]; }

 private:
  const Entries& matrix_;
  const Mask& fixed_;
  Vector least_;
};

struct Aggregates {
  Array<Index> of;
  Index count = 0;
};

/// Each node whose strong neighbours are all still free gathers them.
Aggregates seedAggregates(const Links& links, const Mask& fixed) {
  Aggregates seeds{Array<Index>(fixed.size(), kNone)};
  for (Index i = 0; i < fixed.count(); ++i) {
    if (i % kGrain == 0) throwIfCancelled();
    if (fixed[i] != 0 || seeds.of[i] != kNone) continue;
    int neighbours = 0, taken = 0;
    links.forEachMutual(i, [&](Index j, double) {
      ++neighbours;
      taken += seeds.of[j] != kNone ? 1 : 0;
    });
    if (neighbours == 0 || taken > 0) continue;
    seeds.of[i] = seeds.count;
    links.forEachMutual(i, [&](Index j, double) { seeds.of[j] = seeds.count; });
    ++seeds.count;
  }
  return seeds;
}

/// The others join the aggregate of their strongest neighbour. Those with no link at all are left to the smoother.
Aggregates aggregate(const Links& links, const Mask& fixed) {
  Aggregates result = seedAggregates(links, fixed);
  for (const bool mutual : {true, false, false}) {
    const Array<Index> before = result.of.clone();
    parallelFor(fixed.count(), [&](Index i) {
      if (fixed[i] != 0 || before[i] != kNone) return;
      double best = 0;
      links.forEach(i, [&](Index j, double link) {
        const bool strong = link >= links.least(i) && (!mutual || link >= links.least(j));
        if (strong && before[j] != kNone && link > best) {
          best = link;
          result.of[i] = before[j];
        }
      });
    });
  }
  for (Index i = 0; i < fixed.count(); ++i) {
    if (fixed[i] == 0 && result.of[i] == kNone && links.least(i) > 0) result.of[i] = result.count++;
  }
  return result;
}

}  // namespace

Prolongation algebraicProlongation(const Entries& matrix, const Mask& fixed) {
  const Links links(matrix, fixed);
  const Aggregates aggregates = aggregate(links, fixed);
  const Pattern& pattern = *matrix.pattern;
  const auto makeWriter = [&] {
    return [&, row = RowAccumulator()](Index i, std::vector<Weight>& out) mutable {
      if (aggregates.of[i] == kNone) return;
      // The diagonal of A_F: the strong links, those to fixed nodes, and the reaction.
      double diagonal = std::max(matrix.rowSum[i], 0.0);
      for (Index k = pattern.start[i]; k < pattern.start[i + 1]; ++k) {
        const Index j = pattern.column[k];
        const double link = -matrix.values[k];
        if (j == i || link < links.least(i) / 2) continue;
        diagonal += link;
        if (aggregates.of[j] != kNone) row.add(aggregates.of[j], kDamping * link);
      }
      row.add(aggregates.of[i], (1 - kDamping) * diagonal);
      row.drain([&](Index column, double value) { out.push_back({column, static_cast<float>(value / diagonal)}); });
    };
  };
  return {aggregates.count, buildRows<Weight>(matrix.rows(), makeWriter)};
}

}  // namespace ocpc
