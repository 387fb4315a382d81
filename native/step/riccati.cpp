#include "step/riccati.hpp"

#include "linalg/dense_kernels.hpp"

namespace ocpc {
namespace {

/// A pivot this small beside its diagonal entry is rounding.
constexpr double kLostPivot = 1e-14;

inline void addMultiple(double* __restrict to, double factor, const double* from, int count) {
  if (factor == 0) return;
  for (int k = 0; k < count; ++k) to[k] += factor * from[k];
}

}  // namespace

Riccati::Riccati(const Stages& stages, const Matrices& matrices)
    : stages_(stages), terms_(stages.count()), blocks_(stages.count()), factors_(stages.slotOf.size() * stages.width) {
  const auto isMoving = [&](Index index) {
    return index < stages.states() || stages.slotOf[index - stages.states()] >= 0;
  };
  const auto add = [&](Line& line, Index index, double value) {
    if (isMoving(index)) line.emplace_back(index, value);
  };
  const auto addAll = [&](Line& line, const SparseLine& from) {
    from.entries->forEach([&](Index i, double value) { add(line, from.offset + i, from.scale * value); });
  };
  const auto unit = [&](Index index) {
    add(lines_.emplace_back(), index, 1);
    return &lines_.back();
  };
  // The lines of the numbers come first, and then those of the rows.
  const Index numbers = matrices.numberValues.count();
  lines_.resize(numbers + matrices.rowCount);
  for (const SparseLine& line : matrices.numbers.rows) addAll(lines_[line.at], line);
  for (const auto& [number, index, value] : matrices.numbers.entries) add(lines_[number], index, value);
  for (const auto& [row, index, value] : matrices.rows.direct.entries) add(lines_[numbers + row], index, value);
  for (const SparseLine& line : matrices.rows.direct.columns)
    line.entries->forEach(
        [&](Index i, double value) { add(lines_[numbers + line.offset + i], line.at, line.scale * value); });
  for (const auto& [row, number, factor] : matrices.rows.outer.entries) {
    for (const auto& [index, value] : lines_[number]) lines_[numbers + row].emplace_back(index, factor * value);
  }

  for (Index row = 0; row < matrices.rowCount; ++row) file({&lines_[numbers + row], &lines_[numbers + row], 1, row});
  for (const auto& [a, b, value] : matrices.hessian.outer.entries) file({&lines_[a], &lines_[b], value});
  for (const auto& [a, b, value] : matrices.hessian.direct.entries) {
    const Line* first = unit(a);
    file({first, a == b ? first : unit(b), value});
  }
  for (const SparseLine& line : matrices.hessian.direct.columns) {
    const Line* control = unit(line.at);
    addAll(lines_.emplace_back(), line);
    file({control, &lines_.back(), 1});
  }
  for (const Block& block : matrices.hessian.direct.blocks)
    blocks_[std::max(block.row, block.column) / stages.rank].push_back(&block);
}

void Riccati::file(const Term& term) {
  if (term.a->empty() || term.b->empty()) return;
  int earliest = 0, latest = stages_.count();
  for (const Line* line : {term.a, term.b}) {
    for (const auto& [index, value] : *line) {
      const bool isState = index < stages_.states();
      const int instant = isState ? index / stages_.rank : stages_.instantOf[index - stages_.states()];
      earliest = std::max(earliest, instant);
      if (instant >= 0) latest = std::min(latest, isState ? instant + 1 : instant);
    }
  }
  if (earliest <= latest) terms_[earliest].push_back(term);
  complete_ = complete_ && earliest <= latest;
}

/// A stage's matrix is over v and then zₖ.
int Riccati::slotOf(Index index, int stage) const {
  if (index >= stages_.states()) return stages_.slotOf[index - stages_.states()];
  const Index offset = index - stage * stages_.rank;
  return offset + (offset < 0 ? stages_.rank : stages_.width);
}

void Riccati::addTerms(int stage, const Weights& weights, DenseMatrix& matrix) const {
  const int rank = stages_.rank;
  for (const Block* block : blocks_[stage]) {
    const int row = slotOf(block->row, stage), column = slotOf(block->column, stage);
    for (int i = 0; i < rank; ++i) {
      const double* values = block->matrix->values().data() + std::ptrdiff_t{i} * rank;
      addMultiple(&matrix(row + i, column), block->scale, values, rank);
      for (int j = 0; row != column && j < rank; ++j) matrix(column + j, row + i) += block->scale * values[j];
    }
  }
  std::vector<double> dense(matrix.size);
  const auto addProduct = [&](const Line& a, const Line& b, double factor) {
    std::ranges::fill(dense, 0.0);
    for (const auto& [index, value] : b) dense[slotOf(index, stage)] += value;
    for (const auto& [index, value] : a)
      addMultiple(&matrix(slotOf(index, stage), 0), factor * value, dense.data(), matrix.size);
  };
  for (const auto& [a, b, value, row] : terms_[stage]) {
    const double factor = row >= 0 ? value / weights.compliance[row] : value;
    if (factor != 0) addProduct(*a, *b, factor);
    if (a != b) addProduct(*b, *a, factor);
  }
}

/// Leaves (I, Φᵀ) W (I, Φᵀ)ᵀ in the corner of W.
void Riccati::substitute(int stage, DenseMatrix& matrix) const {
  const int rank = stages_.rank, width = stages_.width;
  const double* columns = stages_.transitions[stage]->data();
  std::vector<double> rows(static_cast<std::size_t>(rank) * width);
  for (int a = 0; a < width; ++a) {
    for (int i = 0; i < rank; ++i) rows[i * width + a] = columns[a * rank + i];
  }
  for (int a = 0; a < matrix.size; ++a) {
    for (int i = 0; i < rank; ++i)
      addMultiple(&matrix(a, 0), matrix(a, width + i), rows.data() + std::ptrdiff_t{i} * width, width);
  }
  for (int a = 0; a < width; ++a) {
    for (int i = 0; i < rank; ++i) addMultiple(&matrix(a, 0), columns[a * rank + i], &matrix(width + i, 0), width);
  }
}

template <class Visit>
void Riccati::forEachEliminated(int stage, bool reversed, const Visit& visit) const {
  const std::vector<Index>&steady = stages_.unknowns[0], &own = stages_.unknowns[stage + 1];
  const std::size_t first = stage == 0 ? steady.size() : 0, count = first + own.size();
  for (std::size_t step = 0; step < count; ++step) {
    const std::size_t k = reversed ? count - 1 - step : step;
    const Index j = k < first ? steady[k] : own[k - first];
    visit(stages_.slotOf[j], j);
  }
}

bool Riccati::eliminate(int stage, const Weights& weights, bool convex, DenseMatrix& matrix) {
  std::vector<double> sizes(stages_.width);
  forEachEliminated(stage, false, [&](int slot, Index) { sizes[slot] = std::abs(matrix(slot, slot)); });
  bool positive = true;
  forEachEliminated(stage, true, [&](int slot, Index j) {
    const double lost = kLostPivot * sizes[slot], pivot = matrix(slot, slot) + weights.controls[j];
    positive = positive && (pivot > 0 || (lost > 0 && (convex || pivot > -lost)));
    double* row = &factors_[static_cast<std::size_t>(j) * stages_.width];
    row[slot] = 1 / (pivot > lost ? pivot : std::max(lost, std::abs(pivot)));
    // Rounding has made the two triangles differ a little, which the recursion would magnify.
    for (int a = 0; a < slot; ++a) matrix(slot, a) = (matrix(slot, a) + matrix(a, slot)) / 2;
    for (int a = 0; a < slot; ++a) {
      row[a] = matrix(slot, a) * row[slot];
      addMultiple(&matrix(a, 0), -row[a], &matrix(slot, 0), slot);
    }
  });
  return positive;
}

bool Riccati::factor(const Weights& weights, bool convex) {
  const int rank = stages_.rank, width = stages_.width, carried = stages_.carried;
  DenseMatrix matrix(width + rank), later(width + rank);
  for (int stage = stages_.count(); stage-- > 0;) {
    throwIfCancelled();
    const bool positive = vectorised([&] {
      std::swap(matrix, later);
      std::ranges::fill(matrix.entries, 0.0);
      const auto moved = [&](int slot) { return slot < rank ? width + slot : slot; };
      for (int a = 0; a < carried; ++a) {
        for (int b = 0; b < carried; ++b) matrix(moved(a), moved(b)) = (later(a, b) + later(b, a)) / 2;
      }
      addTerms(stage, weights, matrix);
      substitute(stage, matrix);
      return eliminate(stage, weights, convex, matrix);
    });
    if (!positive) return false;
  }
  return true;
}

void Riccati::solve(double* controls) const {
  throwIfCancelled();
  const int rank = stages_.rank;
  const auto rowOf = [&](Index j) { return &factors_[static_cast<std::size_t>(j) * stages_.width]; };
  std::vector<double> v(stages_.width), z(rank);
  for (int stage = stages_.count(); stage-- > 0;) {
    std::swap_ranges(z.begin(), z.end(), v.begin());
    std::fill_n(v.begin(), rank, 0.0);
    std::fill(v.begin() + stages_.carried, v.end(), 0.0);
    stages_.addPulledBack(stage, z.data(), v.data());
    forEachEliminated(stage, true, [&](int slot, Index j) {
      const double force = v[slot] + controls[j];
      addMultiple(v.data(), -force, rowOf(j), slot);
      controls[j] = force * rowOf(j)[slot];
    });
  }
  std::ranges::fill(v, 0.0);
  for (int stage = 0; stage < stages_.count(); ++stage) {
    forEachEliminated(stage, false,
                      [&](int slot, Index j) { v[slot] = controls[j] -= denseDot(rowOf(j), v.data(), slot); });
    stages_.advance(stage, v.data(), z.data());
    std::ranges::copy(z, v.begin());
  }
}

}  // namespace ocpc
