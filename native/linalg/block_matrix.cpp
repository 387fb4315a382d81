#include "linalg/block_matrix.hpp"

#include <limits>

#include "support/prefix_sum.hpp"

namespace ocpc {
namespace {

/// A sum this small beside its terms is what rounding left of zero.
constexpr double kCancelled = 16 * std::numeric_limits<double>::epsilon();

}  // namespace

MirroredPattern::MirroredPattern(std::shared_ptr<const Pattern> given, const Halo* ties)
    : pattern(std::move(given)), mirror(pattern->column.size()), halo(ties) {
  parallelFor(pattern->rows(), [&](Index i) {
    for (Index k = pattern->start[i]; k < pattern->start[i + 1]; ++k) mirror[k] = pattern->find(pattern->column[k], i);
  });
}

NodalMatrix::NodalMatrix(Vector diagonal)
    : entries_(std::make_shared<const Entries>(Entries{nullptr, {}, std::move(diagonal), {}})),
      diagonal_(entries_->diagonal.data()),
      sums_{diagonal_, diagonal_} {}

NodalMatrix::NodalMatrix(const MirroredPattern& mirrored, Vector values)
    : pattern_(&mirrored), columnSums_(mirrored.pattern->rows()), skewRows_(columnSums_.size()) {
  Entries own{mirrored.pattern, std::move(values), Vector(columnSums_.size()), Vector(columnSums_.size())};
  const Pattern& pattern = *mirrored.pattern;
  const auto isSkew = [&, values = own.values.data()](Index i) {
    double row = 0, column = 0, rowSize = 0, columnSize = 0, skew = 0, diagonal = 0;
    bool differs = false;
    for (Index k = pattern.start[i], end = pattern.start[i + 1]; k < end; ++k) {
      const double here = values[k], other = values[mirrored.mirror[k]];
      diagonal = pattern.column[k] == i ? here : diagonal;
      row += here;
      column += other;
      rowSize += std::abs(here);
      columnSize += std::abs(other);
      skew += std::abs(here - other);
      // Entry by entry, as a Dirichlet row may dwarf its column.
      differs |= std::abs(here - other) > kCancelled * std::abs(here);
    }
    own.diagonal[i] = diagonal;
    own.rowSum[i] = std::abs(row) <= kCancelled * rowSize ? 0 : row;
    columnSums_[i] = std::abs(column) <= kCancelled * columnSize ? 0 : column;
    skewRows_[i] = differs ? 1 : 0;
    return skew > kCancelled * rowSize;
  };
  if (parallelMax(pattern.rows(), isSkew) == 0) columnSums_ = {};
  adopt(std::make_shared<const Entries>(std::move(own)));
}

NodalMatrix::NodalMatrix(const MirroredPattern& mirrored, std::shared_ptr<const Entries> symmetric)
    : pattern_(&mirrored) {
  adopt(std::move(symmetric));
}

void NodalMatrix::adopt(std::shared_ptr<const Entries> entries) {
  entries_ = std::move(entries);
  diagonal_ = entries_->diagonal.data();
  sums_ = {entries_->rowSum.data(), isSymmetric() ? entries_->rowSum.data() : columnSums_.data()};
  repeats_[0] = findRepeats(*entries_, nullptr, sums_[0]);
  if (!isSymmetric()) repeats_[1] = findRepeats(*entries_, pattern_->mirror.data(), sums_[1]);
  hasNegativeEntry_ = onAnyRank(std::ranges::any_of(values(), [](double value) { return value < 0; }));
}

void NodalMatrix::addBlockProduct(Index begin, const double* x, double* y, double factor, bool transposed) const {
  const Index end = std::min(rows(), begin + kBlockRows);
  if (isDiagonal()) return addDiagonalProduct(y, factor, diagonal_ + begin, x + begin, end - begin);
  const int side = transposed && !isSymmetric() ? 1 : 0;
  const auto multiplySingly = [&](Index from, Index to) {
    vectorised([=, values = values().data(), diagonal = diagonal_, sums = sums_[side],
                start = pattern_->pattern->start.data(), column = pattern_->pattern->column.data(),
                mirror = pattern_->mirror.data(), skew = side == 1 ? skewRows_.data() : nullptr] {
      for (Index i = from; i < to; ++i) {
        const double own = needsDifferences(sums[i], diagonal[i]) ? x[i] : 0;
        const auto sumOfRow = [&](const auto& valueAt) {
          // Two sums, so that each addition need not wait for the last.
          double even = sums[i] * own, odd = 0;
          std::ptrdiff_t k = start[i];
          const std::ptrdiff_t last = start[i + 1] - 1;
          for (; k < last; k += 2) {
            even += valueAt(k) * (x[column[k]] - own);
            odd += valueAt(k + 1) * (x[column[k + 1]] - own);
          }
          return k == last ? even + (odd + valueAt(k) * (x[column[k]] - own)) : even + odd;
        };
        y[i - begin] +=
            factor * (skew != nullptr && skew[i] != 0 ? sumOfRow([&](std::ptrdiff_t k) { return values[mirror[k]]; })
                                                      : sumOfRow([&](std::ptrdiff_t k) { return values[k]; }));
      }
    });
  };
  Index done = begin;
  for (const Repeat& run : repeats_[side][begin / kBlockRows]) {
    if (done < run.from) multiplySingly(done, run.from);
    done = run.to;
    run.addProduct(x, sums_[side], factor, y + (run.from - begin));
  }
  if (done < end) multiplySingly(done, end);
}

void NodalMatrix::addProduct(const double* x, double* y, double factor, bool transposed) const {
  const Halo* halo = isDiagonal() ? nullptr : pattern_->halo;
  const Vector filled = halo != nullptr ? halo->filled(x) : Vector();
  parallelChunks(
      rows(),
      [&](Index begin, Index) {
        addBlockProduct(begin, halo != nullptr ? filled.data() : x, y + begin, factor, transposed);
      },
      kBlockRows);
  if (halo != nullptr) halo->clearGhosts(y);
}

SparseVector::SparseVector(const Vector& dense) {
  const auto place = prefixSums(dense.count(), [&](Index i) { return dense[i] != 0 ? 1 : 0; });
  indices_ = Array<Index>(place[dense.count()]);
  values_ = Vector(indices_.size());
  parallelFor(dense.count(), [&](Index i) {
    if (dense[i] == 0) return;
    indices_[place[i]] = i;
    values_[place[i]] = dense[i];
  });
}

double SparseVector::dot(const double* x) const {
  return parallelSum(indices_.count(), [&](Index k) { return values_[k] * x[indices_[k]]; });
}

void SparseVector::addTo(double* y, double factor) const {
  if (factor != 0) parallelFor(indices_.count(), [&](Index k) { y[indices_[k]] += factor * values_[k]; });
}

namespace {

void gather(const std::vector<SparseLine>& lines, const double* x, double* y) {
  for (const SparseLine& line : lines) y[line.at] += onLead(line.scale * line.entries->dot(x + line.offset));
}

void scatter(const std::vector<SparseLine>& lines, const double* x, double* y) {
  for (const SparseLine& line : lines) line.entries->addTo(y + line.offset, line.scale * fromLead(x[line.at]));
}

enum class Side : std::uint8_t { Plain, Transposed, Symmetric };

/// All blocks take each block of rows in turn, while its x and y are in the cache.
void addBlocks(const std::vector<Block>& blocks, const double* x, double* y, Side side) {
  const auto forEachTerm = [&](const auto& add) {
    for (const Block& block : blocks) {
      if (side != Side::Transposed) add(block, x + block.column, y + block.row, false);
      if (side == Side::Transposed || (side == Side::Symmetric && block.row != block.column))
        add(block, x + block.row, y + block.column, true);
    }
  };
  if (hasJoinedRanks())
    return forEachTerm([](const Block& block, const double* from, double* to, bool transposed) {
      block.matrix->addProduct(from, to, block.scale, transposed);
    });
  const auto addRows = [&](Index begin, Index) {
    forEachTerm([begin](const Block& block, const double* from, double* to, bool transposed) {
      block.matrix->addBlockProduct(begin, from, to + begin, block.scale, transposed);
    });
  };
  if (!blocks.empty()) parallelChunks(blocks.front().matrix->rows(), addRows, kBlockRows);
}

void addProductOf(const BlockMatrix& a, const double* x, double* y, Side side) {
  addBlocks(a.blocks, x, y, side);
  if (side != Side::Transposed) {
    gather(a.rows, x, y);
    scatter(a.columns, x, y);
  }
  if (side != Side::Plain) {
    scatter(a.rows, x, y);
    gather(a.columns, x, y);
  }
  if (!isLead()) return;
  for (const auto& [row, column, value] : a.entries) {
    if (side != Side::Transposed) y[row] += value * x[column];
    if (side == Side::Transposed || (side == Side::Symmetric && row != column)) y[column] += value * x[row];
  }
}

}  // namespace

void BlockMatrix::addProduct(const double* x, double* y) const { addProductOf(*this, x, y, Side::Plain); }

void BlockMatrix::addTransposedProduct(const double* x, double* y) const {
  addProductOf(*this, x, y, Side::Transposed);
}

void BlockMatrix::addSymmetricProduct(const double* x, double* y) const { addProductOf(*this, x, y, Side::Symmetric); }

void BlockMatrix::addDiagonal(double* y) const {
  for (const Block& block : blocks) {
    if (block.row != block.column) continue;
    parallelFor(block.matrix->rows(), [&](Index i) { y[block.row + i] += block.scale * block.matrix->diagonal(i); });
  }
  for (const auto& [row, column, value] : entries) y[row] += row == column ? value : 0;
}

void BlockMatrix::append(const BlockMatrix& other, Index down, Index across) {
  for (const auto& [row, column, matrix, scale] : other.blocks)
    blocks.push_back({row + down, column + across, matrix, scale});
  for (const auto& [at, offset, line, scale] : other.rows) rows.push_back({at + down, offset + across, line, scale});
  for (const auto& [at, offset, line, scale] : other.columns)
    columns.push_back({at + across, offset + down, line, scale});
  for (const auto& [row, column, value] : other.entries) entries.push_back({row + down, column + across, value});
}

}  // namespace ocpc
