#include "step/control_inverse.hpp"

#include <numbers>

namespace ocpc {

template <class Visit>
auto ControlInverse::forEachProduct(Vector& x, const Visit& visit) const {
  const Index nodes = grid_.size(), blocks = chunkCount(nodes, kBlockRows);
  for (Index first = 0; grid_.halo() != nullptr && first < x.count(); first += nodes) grid_.halo()->fill(&x[first]);
  const auto visitBlock = [&](Index task, Index) {
    const Index field = task / blocks, begin = task % blocks * kBlockRows;
    std::array<double, kBlockRows> products{};
    for (const Block& block : fields_[field].blocks)
      block.matrix->addBlockProduct(begin, &x[field * nodes], products.data(), block.scale, false);
    return vectorised(
        [&] { return visit(field * nodes + begin, std::min(kBlockRows, nodes - begin), products.data()); });
  };
  return mapChunks(blocks * static_cast<Index>(fields_.size()), visitBlock, 1);
}

ControlInverse::ControlInverse(const Grid& grid, const std::vector<Block>& blocks, Range fields, const double* added)
    : grid_(grid),
      fields_(fields.size() / grid.size()),
      added_(Vector::copyOf(added, fields.size())),
      lumpedInverse_(fields.size()) {
  const Index nodes = grid.size();
  bool hasNegatives = false;
  for (const Block& block : blocks) {
    if (block.row != block.column || block.row < fields.begin) continue;
    if (block.matrix->isDiagonal()) {
      parallelFor(nodes, [&, own = &added_[block.row - fields.begin]](Index i) {
        own[i] += block.scale * block.matrix->diagonal(i);
      });
    } else {
      fields_[(block.row - fields.begin) / nodes].blocks.push_back(block);
      hasNegatives = hasNegatives || block.scale < 0 || block.matrix->hasNegativeEntry();
    }
  }
  Vector free = tabulate(added_.count(), [&](Index k) { return std::isinf(added_[k]) ? 0 : 1; });
  // Of each block of rows: the free ones, the stiff ones, and those that are not positive.
  const auto tallies = forEachProduct(free, [&](Index first, Index rows, const double* sums) {
    std::array<double, kBlockRows> own, all;
    for (Index i = 0; i < rows; ++i) own[i] = all[i] = added_[first + i];
    for (const Block& block : fields_[first / nodes].blocks) {
      for (Index i = 0, node = first % nodes; i < rows; ++i) {
        own[i] += block.scale * block.matrix->diagonal(node + i);
        all[i] += block.scale * block.matrix->sum(node + i);
      }
    }
    std::array<double, 3> tally{};
    for (Index i = 0; i < rows; ++i) {
      const bool held = std::isinf(own[i]);
      lumpedInverse_[first + i] = 1 / std::max(added_[first + i] + sums[i], own[i]);
      added_[first + i] = held ? 0 : added_[first + i];
      tally = {tally[0] + !held, tally[1] + (own[i] > 0 && all[i] < own[i] / 2), tally[2] + !(own[i] > 0)};
    }
    return tally;
  });
  for (std::size_t field = 0, each = chunkCount(nodes, kBlockRows); field < fields_.size(); ++field) {
    std::array<double, 3> total{};
    for (std::size_t k = field * each; k < (field + 1) * each; ++k)
      std::ranges::transform(total, tallies[k], total.begin(), std::plus());
    sumOverRanks(total);
    fields_[field].stiff = total[1] > total[0] / 10;
    positive_ = positive_ && total[2] == 0;
  }
  if (hasNegatives && !std::ranges::all_of(fields_, &OfField::stiff)) boundSpectrum(free);
}

void ControlInverse::boundSpectrum(const Vector& free) {
  safeInverse_ = tabulate(added_.count(), [&, nodes = grid_.size()](Index k) {
    double sum = std::abs(added_[k]);
    for (const Block& block : fields_[k / nodes].blocks) {
      block.matrix->forEachInRow(k % nodes, false, [&](Index j, double value) {
        sum += std::abs(block.scale * value) * free[k / nodes * nodes + j];
      });
    }
    return lumpedInverse_[k] == 0 ? 0 : 1 / sum;
  });
}

std::unique_ptr<SparseSolver> ControlInverse::ellipticFor(Index field) const {
  const Pattern& pattern = *grid_.pattern.pattern;
  Vector values(pattern.column.size(), 0);
  for (const Block& block : fields_[field].blocks) addScaled(values, block.scale, block.matrix->values());
  Mask held(grid_.size());
  parallelFor(grid_.size(), [&, first = field * grid_.size()](Index i) {
    held[i] = lumpedInverse_[first + i] == 0 ? 1 : 0;
    // A cost on the gradient alone leaves the constants free.
    double& diagonal = values[pattern.find(i, i)];
    diagonal = (diagonal + added_[first + i]) * (1 + 1e-4 / grid_.wholeSize());
  });
  return std::make_unique<SparseSolver>(grid_, std::make_shared<const NodalMatrix>(grid_.pattern, std::move(values)),
                                        std::move(held), SparseSolver::Options{});
}

/// Richardson's iteration, x += D⁻¹(b − H x) / root. For a mass matrix D⁻¹H has its spectrum in [1 / (d + 2), 1]. The
/// roots are Chebyshev's, stretched so that the greatest is 1, which leaves no error in what is smooth.
void ControlInverse::solveAsMass(double* x) const {
  constexpr int kDegree = 4;
  const auto cosine = [](int k) { return std::cos((k + 0.5) * std::numbers::pi / kDegree); };
  const double least = 1.0 / (grid_.dimension() + 2), radius = (1 - least) / (1 + cosine(0));
  const double* inverse = (safeInverse_.empty() ? lumpedInverse_ : safeInverse_).data();
  if (std::ranges::all_of(fields_, [](const OfField& field) { return field.blocks.empty(); }))
    return vectorFor(added_.count(), [=](Index k) { x[k] *= inverse[k]; });
  Vector now(added_.size()), next(added_.size());
  vectorFor(now.count(), [=, now = now.data()](Index k) { now[k] = x[k] * inverse[k]; });
  for (int k = 1; k < kDegree; ++k, std::swap(now, next)) {
    forEachProduct(now, [=, length = 1 / (least + radius * (1 + cosine(k))), added = added_.data(), from = now.data(),
                         to = k + 1 < kDegree ? next.data() : x](Index first, Index rows, double* products) {
      for (Index i = 0, at = first; i < rows; ++i, ++at)
        products[i] = from[at] + length * inverse[at] * (x[at] - added[at] * from[at] - products[i]);
      return std::copy_n(products, rows, to + first);
    });
  }
  keepOwn(grid_.halo(), {x, added_.size()}, added_.count());
}

void ControlInverse::solve(double* x) {
  const Index nodes = grid_.size();
  const bool isMixed = isStiff() && !std::ranges::all_of(fields_, &OfField::stiff);
  const Vector right = Vector::copyOf(x, isMixed ? added_.size() : 0);
  if (isMixed || !isStiff()) solveAsMass(x);
  for (Index k = 0; k < std::ssize(fields_); ++k) {
    if (!fields_[k].stiff) continue;
    if (!fields_[k].elliptic) fields_[k].elliptic = ellipticFor(k);
    if (isMixed) copyEntries(&right[k * nodes], nodes, x + k * nodes);
    fields_[k].elliptic->approximate(x + k * nodes);
  }
}

}  // namespace ocpc
