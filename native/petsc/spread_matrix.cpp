#include "petsc/spread_matrix.hpp"

namespace ocpc::petsc {
namespace {

/// A block, or its transpose, as the rows of one field see it.
struct Term {
  const Block* block;
  bool transposed;
};

std::vector<std::vector<Term>> termsOfFields(const std::vector<Block>& blocks, Index nodes, Index fields,
                                             SpreadMatrix::Reading reading) {
  using Reading = SpreadMatrix::Reading;
  std::vector<std::vector<Term>> terms(fields);
  for (const Block& block : blocks) {
    if (reading != Reading::Transposed) terms[block.row / nodes].push_back({&block, false});
    if (reading == Reading::Transposed || (reading == Reading::Symmetric && block.row != block.column))
      terms[block.column / nodes].push_back({&block, true});
  }
  return terms;
}

}  // namespace

SpreadMatrix::SpreadMatrix(const Halo& halo, const std::vector<Block>& blocks, const Vector& scale, Reading reading)
    : length_(scale.count()) {
  const Index nodes = halo.owned.count();
  for (Index k = 0; k < length_; ++k) {
    if (halo.owned[k % nodes] == 0 || scale[k] == 0) continue;
    entries_.push_back(k);
    scale_.push_back(scale[k]);
  }
  const auto rows = static_cast<PetscInt>(entries_.size());
  if (sumOverRanks(static_cast<double>(rows)) > static_cast<double>(PETSC_MAX_INT))
    throw Fault("too-many-nodes", "a matrix has more rows than this PETSc can index");
  Vector numbers(length_, -1), scales = scale.clone();
  for (PetscInt row = 0, first = countBefore(rows); row < rows; ++row)
    numbers[entries_[row]] = static_cast<double>(first + row);
  for (Index first = 0; first < length_; first += nodes) {
    halo.fill(numbers.data() + first);
    halo.fill(scales.data() + first);
  }

  const auto terms = termsOfFields(blocks, nodes, length_ / nodes, reading);
  std::vector<PetscInt> starts{0}, columns;
  std::vector<double> values;
  std::vector<std::pair<PetscInt, double>> row;
  for (const Index k : entries_) {
    row.assign(1, {static_cast<PetscInt>(numbers[k]), 0});
    for (const Term& term : terms[k / nodes]) {
      const Index offset = term.transposed ? term.block->row : term.block->column;
      term.block->matrix->forEachInRow(k % nodes, term.transposed, [&](Index j, double value) {
        if (numbers[offset + j] >= 0 && value != 0)
          row.emplace_back(static_cast<PetscInt>(numbers[offset + j]),
                           scales[k] * term.block->scale * value * scales[offset + j]);
      });
    }
    std::ranges::sort(row);
    for (std::size_t at = 0; at < row.size(); ++at) {
      if (at == 0 || row[at].first != row[at - 1].first) {
        columns.push_back(row[at].first);
        values.push_back(0);
      }
      values.back() += row[at].second;
    }
    starts.push_back(static_cast<PetscInt>(columns.size()));
  }
  check(MatCreate(PETSC_COMM_WORLD, matrix.out()));
  check(MatSetSizes(matrix, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE));
  check(MatSetType(matrix, MATMPIAIJ));
  check(MatMPIAIJSetPreallocationCSR(matrix, starts.data(), columns.data(), values.data()));
  check(MatCreateVecs(matrix, solution.out(), right.out()));
}

SpreadMatrix SpreadMatrix::withoutFixed(const Halo& halo, const std::shared_ptr<const NodalMatrix>& matrix,
                                        const Mask& fixed, bool transposed) {
  return {halo,
          {{0, 0, matrix}},
          tabulate(fixed.count(), [&](Index i) { return fixed[i] != 0 ? 0 : 1; }),
          transposed ? Reading::Transposed : Reading::AsGiven};
}

void SpreadMatrix::put(const double* from, Vec to) const {
  double* values = nullptr;
  check(VecGetArrayWrite(to, &values));
  for (std::size_t row = 0; row < entries_.size(); ++row) values[row] = scale_[row] * from[entries_[row]];
  check(VecRestoreArrayWrite(to, &values));
}

void SpreadMatrix::take(Vec from, double* to) const {
  const double* values = nullptr;
  check(VecGetArrayRead(from, &values));
  std::fill_n(to, length_, 0.0);
  for (std::size_t row = 0; row < entries_.size(); ++row) to[entries_[row]] = scale_[row] * values[row];
  check(VecRestoreArrayRead(from, &values));
}

}  // namespace ocpc::petsc
