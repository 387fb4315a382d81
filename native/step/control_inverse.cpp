#include "step/control_inverse.hpp"

namespace ocpc {

ControlInverse::ControlInverse(const Grid& grid, const std::vector<Block>& blocks, Vector diagonal)
    : grid_(grid), added_(std::move(diagonal)), diagonal_(grid.size()), lumped_(grid.size()) {
  for (const Block& block : blocks) {
    if (!block.matrix->isDiagonal()) blocks_.push_back(block);
    if (block.matrix->isDiagonal()) {
      parallelFor(grid.size(), [&](Index i) { added_[i] += block.scale * block.matrix->diagonal(i); });
    }
  }
  const auto [stiffRows, rows] = parallelSums<2>(grid.size(), [&](Index i, auto& counts) {
    double own = added_[i], all = own, free = own;
    for (const Block& block : blocks_) {
      own += block.scale * block.matrix->diagonal(i);
      all += block.scale * block.matrix->sum(i);
      block.matrix->forEachInRow(
          i, false, [&](Index j, double value) { free += std::isinf(added_[j]) ? 0 : block.scale * value; });
    }
    diagonal_[i] = own;
    lumped_[i] = std::max(free, own);
    if (std::isinf(own)) return;
    counts[0] += own > 0 && all < own / 2 ? 1 : 0;
    counts[1] += 1;
  });
  stiff_ = stiffRows > rows / 10;
}

bool ControlInverse::isPositive() const {
  return parallelMax(grid_.size(), [&](Index i) { return !(diagonal_[i] > 0); }) == 0;
}

double ControlInverse::product(Index i, const double* x) const {
  double sum = added_[i] * x[i];
  for (const Block& block : blocks_) {
    double part = 0;
    block.matrix->forEachInRow(i, false, [&](Index j, double value) { part += value * x[j]; });
    sum += block.scale * part;
  }
  return sum;
}

void ControlInverse::solve(double* x) {
  const Index size = grid_.size();
  const Pattern& pattern = *grid_.pattern.pattern;
  if (stiff_ && !elliptic_) {
    Vector values = tabulate(pattern.column.count(), [&](Index k) {
      double sum = 0;
      for (const Block& block : blocks_) sum += block.scale * block.matrix->values()[k];
      return sum;
    });
    Mask held(size);
    parallelFor(size, [&](Index i) {
      held[i] = std::isinf(added_[i]) ? 1 : 0;
      // A cost on the gradient alone leaves the constants free.
      if (held[i] == 0) values[pattern.find(i, i)] += added_[i] + 1e-4 * diagonal_[i] / grid_.wholeSize();
    });
    elliptic_.emplace(grid_, std::make_shared<const NodalMatrix>(grid_.pattern, std::move(values)), std::move(held),
                      SparseSolver::Options{});
  }
  if (stiff_) return elliptic_->approximate(x);

  // The lumped inverse, a symmetric Gauss–Seidel sweep, and the lumped inverse again.
  const Vector b = Vector::copyOf(x, size);
  vectorFor(size, [&](Index i) { x[i] = b[i] / lumped_[i]; });
  if (blocks_.empty()) return;
  const auto relax = [&](Index i) {
    if (!std::isinf(added_[i])) x[i] += (b[i] - product(i, x)) / diagonal_[i];
  };
  pattern.sweeps.run([&](Index begin, Index end) { vectorised([&] { interleaved(begin, end, relax); }); });
  pattern.sweeps.run([&](Index begin, Index end) { vectorised([&] { interleaved<true>(begin, end, relax); }); }, true);
  const Vector swept = Vector::copyOf(x, size);
  vectorFor(size, [&](Index i) {
    if (!std::isinf(added_[i])) x[i] += (b[i] - product(i, swept.data())) / lumped_[i];
  });
}

ControlInverses::ControlInverses(const Grid& grid, const std::vector<Block>& blocks, Range fields, const double* added)
    : nodes_(grid.size()) {
  std::vector<std::vector<Block>> own(fields.size() / nodes_);
  for (const Block& block : blocks) {
    if (block.row == block.column && block.row >= fields.begin)
      own[(block.row - fields.begin) / nodes_].push_back(block);
  }
  for (const std::vector<Block>& each : own) {
    inverses_.push_back(std::make_unique<ControlInverse>(grid, each, Vector::copyOf(added, nodes_)));
    added += nodes_;
  }
}

bool ControlInverses::isPositive() const { return std::ranges::all_of(inverses_, &ControlInverse::isPositive); }

bool ControlInverses::isStiff() const { return std::ranges::any_of(inverses_, &ControlInverse::isStiff); }

void ControlInverses::solve(double* x) const {
  for (const auto& inverse : inverses_) inverse->solve(std::exchange(x, x + nodes_));
}

}  // namespace ocpc
