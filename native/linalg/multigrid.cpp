#include "linalg/multigrid.hpp"

namespace ocpc {
namespace {

constexpr int kSweeps = 2;

}  // namespace

Multigrid::Multigrid(const Hierarchy& hierarchy, int top, Options options)
    : hierarchy_(hierarchy), inverseUnit_(1 / hierarchy.unit), top_(top), symmetric_(options.symmetric) {
  const int bottom = std::max(hierarchy.firstLevelWithin(options.directSize), top + 1);
  work_.resize(std::min(bottom + 1, static_cast<int>(hierarchy.levels.size())) - top);
  for (int depth = 0; depth < static_cast<int>(work_.size()); ++depth) {
    const Index size = level(depth).size(), own = depth == 0 ? 0 : size;
    work_[depth] = {{}, {}, Array<float>(size), {}, Pairs(own), Pairs(own), Pairs(size)};
  }
}

void Multigrid::makeRoomForCoupling() {
  for (Workspace& work : work_) {
    if (!work.shifts.empty()) continue;
    work.crosses = Pairs(work.gains.size());
    work.couplings = Pairs(work.gains.size());
    work.shifts = Array<float>(work.gains.size());
  }
}

void Multigrid::uncouple() {
  for (int depth = 0; depth < std::ssize(work_); ++depth) {
    work_[depth].shifts = {};
    vectorFor(level(depth).size(), [&](Index i) { work_[depth].gains[i] = inverseAt(depth, i, 0); });
  }
  factorCoarsest();
  coupled_ = false;
}

void Multigrid::coarsenCoupling() {
  for (int depth = 0; !isCoarsest(depth); ++depth) {
    const Workspace& fine = work_[depth];
    vectorFor(level(depth + 1).size(), [&](Index row) {
      float shift = 0;
      for (const auto [i, weight] : level(depth).restriction[row]) shift += weight * fine.shifts[i];
      const Pair cross = weightedSum(level(depth).restriction[row], fine.crosses.data());
      setNode(depth + 1, row, {shift, -cross[0], cross[1]});
    });
  }
  factorCoarsest();
}

void Multigrid::factorCoarsest() {
  const Level& last = level(static_cast<int>(work_.size()) - 1);
  // Coarsening stops above this size only when no links are left, and then smoothing solves the level.
  if (last.size() > kLargestDirect) return;
  const Pattern& pattern = *last.stiffness->pattern;
  std::vector<Triplet> entries;
  for (Index i = 0; i < last.size(); ++i) {
    const auto addToBoth = [&](Index j, double value) {
      entries.push_back({2 * i, 2 * j, value});
      entries.push_back({2 * i + 1, 2 * j + 1, value});
    };
    if (last.fixed[i] != 0) {
      addToBoth(i, 1);
      continue;
    }
    for (Index k = pattern.start[i]; k < pattern.start[i + 1]; ++k) {
      if (last.fixed[pattern.column[k]] == 0) addToBoth(pattern.column[k], last.stiffness->values[k] / hierarchy_.unit);
    }
    last.links.forEach(i, [&](Index j, float, float drift) {
      if (drift == 0) return;
      entries.push_back({2 * i, 2 * j, drift});
      entries.push_back({2 * i + 1, 2 * j + 1, -drift});
    });
    const Workspace& work = work_.back();
    if (work.shifts.empty()) continue;
    addToBoth(i, work.shifts[i]);
    entries.push_back({2 * i, 2 * i + 1, work.crosses[i][0]});
    entries.push_back({2 * i + 1, 2 * i, work.crosses[i][1]});
  }
  coarsest_.emplace(2 * last.size(), entries);
}

void Multigrid::solveCoarsest(const Pairs& b, Pairs& x) const {
  if (!coarsest_) {
    for (int sweep = 0; sweep < 2 * kSweeps; ++sweep) smooth(static_cast<int>(work_.size()) - 1, b, x, sweep % 2 == 1);
    return;
  }
  const Mask& fixed = level(static_cast<int>(work_.size()) - 1).fixed;
  std::vector<double> values;
  for (Index i = 0; i < b.count(); ++i) {
    for (const int lane : {0, 1}) values.push_back(fixed[i] != 0 ? 0 : b[i][lane]);
  }
  coarsest_->solve(values);
  for (std::size_t i = 0; i < b.size(); ++i) x[static_cast<Index>(i)] = makePair(values[2 * i], values[2 * i + 1]);
}

void Multigrid::smooth(int depth, const Pairs& b, Pairs& x, bool reversed) const {
  coupled_ ? sweep<true>(depth, b, x, reversed) : sweep<false>(depth, b, x, reversed);
}

template <bool Coupled>
void Multigrid::sweep(int depth, const Pairs& b, Pairs& x, bool reversed) const {
  const float* gains = work_[depth].gains.data();
  const Pair* couplings = work_[depth].couplings.data();
  const auto singly = [=, b = b.data(), x = x.data()](Index from, Index to, const auto& row) {
    vectorised([=] {
      const auto relax = [=](Index i) {
        const Pair r = b[i] - row(i, [x](Pair weight, std::ptrdiff_t j) { return weight * x[j]; });
        x[i] = gains[i] * (Coupled ? r + couplings[i] * Pair{r[1], r[0]} : r);
      };
      reversed ? interleaved<true>(from, to, relax) : interleaved(from, to, relax);
    });
  };
  // Every other row, and then the rest. Each pass works out all four, and keeps two.
  const auto byFours = [=, b = b.data(), x = x.data()](Index from, Index to, const auto& rows) {
    vectorised([=, &rows] {
      std::array<Pair, Links::kLongestRun> rest;
      std::array<Pair, Links::kLongestRun + 2> halfway;
      const auto relaxed = [&](Index i, Quad r, const Pair* own, bool odd) {
        r = r - rows.weight(0, i) * loadQuad(own - 1) - rows.weight(1, i) * loadQuad(own + 1);
        const Quad all = doubled(gains + i) * (Coupled ? r + loadQuad(couplings + i) * swapped(r) : r);
        return odd ? alternate(loadQuad(own), all) : alternate(all, loadQuad(own));
      };
      for (Index i = from; i < to; i += 4) {
        Quad r = loadQuad(b + i);
        for (int k = 2; k < rows.count; ++k) r = r - rows.weight(k, i) * loadQuad(x + i + rows.offset[k]);
        storeQuad(&rest[i - from], r);
        storeQuad(&halfway[i - from + 1], relaxed(i, r, x + i, reversed));
      }
      halfway[0] = x[from - 1];
      halfway[to - from + 1] = x[to];
      for (Index i = from; i < to; i += 4)
        storeQuad(x + i, relaxed(i, loadQuad(&rest[i - from]), &halfway[i - from + 1], !reversed));
    });
  };
  level(depth).sweeps.run(
      [&](Index begin, Index end) { level(depth).links.forEachStretch(begin, end, reversed, singly, byFours); },
      reversed);
}

/// K x is taken in differences, as in Entries::differenceProduct.
template <bool Coupled>
void Multigrid::apply(int depth, const Pair* b, const Pairs& x, Pairs& result) const {
  const Level& grid = level(depth);
  const float *rowSum = grid.rowSum.data(), *skewSum = grid.skewSum.data(), *shifts = work_[depth].shifts.data();
  const Pair* crosses = work_[depth].crosses.data();
  const auto singly = [=, x = x.data(), result = result.data()](Index from, Index to, const auto& row) {
    vectorised([=] {
      for (Index i = from; i < to; ++i) {
        const Pair own = x[i];
        Pair sum = rowSum[i] * own + row(i, [=](Pair weight, std::ptrdiff_t j) { return weight * (x[j] - own); });
        if (skewSum != nullptr) sum += skewSum[i] * Pair{1, -1} * own;
        if (Coupled) sum += shifts[i] * own + crosses[i] * Pair{own[1], own[0]};
        result[i] = b != nullptr ? b[i] - sum : sum;
      }
    });
  };
  const auto byFours = [=, x = x.data(), result = result.data()](Index from, Index to, const auto& rows) {
    vectorised([=, &rows] {
      for (Index i = from; i < to; i += 4) {
        const Quad own = loadQuad(x + i);
        Quad sum = doubled(rowSum + i) * own;
        for (int k = 0; k < rows.count; ++k) sum = sum + rows.weight(k, i) * (loadQuad(x + i + rows.offset[k]) - own);
        if (skewSum != nullptr) sum = sum + doubled(skewSum + i) * repeated(Pair{1, -1}) * own;
        if (Coupled) sum = sum + doubled(shifts + i) * own + loadQuad(crosses + i) * swapped(own);
        storeQuad(result + i, b != nullptr ? loadQuad(b + i) - sum : sum);
      }
    });
  };
  parallelChunks(grid.size(),
                 [&](Index begin, Index end) { grid.links.forEachStretch(begin, end, false, singly, byFours); });
}

void Multigrid::multiply(const Pairs& x, Pairs& result) const {
  coupled_ ? apply<true>(0, nullptr, x, result) : multiplyStiffness(x, result);
}

void Multigrid::multiplyStiffness(const Pairs& x, Pairs& result) const { apply<false>(0, nullptr, x, result); }

void Multigrid::restrictTo(int depth, const Pairs& fine) {
  const WeightRows& restriction = level(depth - 1).restriction;
  Workspace& coarse = work_[depth];
  vectorFor(restriction.count(), [start = restriction.start.data(), items = restriction.items.data(),
                                  fine = fine.data(), b = coarse.b.data(), x = coarse.x.data()](Index row) {
    b[row] = weightedSum({items + start[row], items + start[row + 1]}, fine);
    x[row] = Pair{};
  });
}

void Multigrid::addProlonged(int depth, Pairs& x) const {
  const WeightRows& prolongation = level(depth).prolongation;
  const Pair* coarse = work_[depth + 1].x.data();
  vectorFor(x.count(), [&](Index i) { x[i] += weightedSum(prolongation[i], coarse); });
}

void Multigrid::improve(int depth, const Pairs& b, Pairs& x) {
  if (isCoarsest(depth)) {
    solveCoarsest(b, x);
    return;
  }
  // The state and the adjoint drift opposite ways, so with convection the sweeps take turns.
  const auto turns = [&](int sweep) { return sweep % 2 == 1 && level(depth).links.drifts(); };
  for (int sweep = 0; sweep < kSweeps; ++sweep) smooth(depth, b, x, turns(sweep));
  Pairs& residual = work_[depth].residual;
  coupled_ ? apply<true>(depth, b.data(), x, residual) : apply<false>(depth, b.data(), x, residual);
  restrictTo(depth + 1, residual);

  const bool twice = !isCoarsest(depth + 1) && hierarchy_.repaysSecondVisit(top_ + depth);
  for (int visit = 0; visit < (twice ? 2 : 1); ++visit) improve(depth + 1, work_[depth + 1].b, work_[depth + 1].x);

  addProlonged(depth, x);
  for (int sweep = 0; sweep < kSweeps; ++sweep) smooth(depth, b, x, symmetric_ != turns(sweep));
}

void Multigrid::solve(const Pairs& b, Pairs& x, int cycles) {
  x.fill(Pair{});
  for (int cycle = 0; cycle < cycles; ++cycle) improve(0, b, x);
}

void Multigrid::solveNested(const Pairs& b, Pairs& x) {
  const int last = static_cast<int>(work_.size()) - 1;
  x.fill(Pair{});
  for (int depth = 1; depth <= last; ++depth) restrictTo(depth, depth == 1 ? b : work_[depth - 1].b);
  for (int depth = last; depth >= 0; --depth) {
    Pairs& solution = depth == 0 ? x : work_[depth].x;
    if (depth < last) addProlonged(depth, solution);
    improve(depth, depth == 0 ? b : work_[depth].b, solution);
  }
}

}  // namespace ocpc
