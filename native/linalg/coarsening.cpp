#include "linalg/coarsening.hpp"

#include "linalg/repeats.hpp"

namespace ocpc {
namespace {

bool isShifted(std::span<const Weight> row, std::span<const Weight> earlier, Index shift) {
  return std::ranges::equal(row, earlier,
                            [shift](Weight a, Weight b) { return a.column == b.column + shift && a.value == b.value; });
}

/// Marks each row of A P that is the one two before it, moved on by a column. On a regular mesh most are.
Mask repeatedRows(const Entries& matrix, const WeightRows& prolongation) {
  Mask follows(matrix.rows()), repeated(matrix.rows());
  parallelFor(matrix.rows(),
              [&](Index j) { follows[j] = j >= 2 && isShifted(prolongation[j], prolongation[j - 2], 1) ? 1 : 0; });
  parallelFor(matrix.rows(), [&](Index i) {
    const bool allFollow = std::ranges::all_of(matrix.pattern->row(i), [&](Index j) { return follows[j] != 0; });
    repeated[i] = allFollow && repeatsRow(matrix, nullptr, i, i - 2) ? 1 : 0;
  });
  return repeated;
}

}  // namespace

Prolongation geometricProlongation(const Nesting& nesting, Index rows, Array<Index>& unknownOfNode) {
  const Index nodes = nesting.parents.count();
  Array<Index> coarse(nesting.coarseNodes);
  parallelFor(nodes, [&](Index node) {
    const auto [a, b] = nesting.parents[node];
    if (a == b) coarse[a] = unknownOfNode[node] < 0 ? 0 : 1;
  });
  const auto number = prefixSums(nesting.coarseNodes, [&](Index node) { return coarse[node]; });
  parallelFor(nesting.coarseNodes, [&](Index node) { coarse[node] = coarse[node] == 0 ? -1 : number[node]; });

  const auto forEachWeight = [&](Index node, const auto& visit) {
    if (unknownOfNode[node] < 0) return;
    const auto [a, b] = nesting.parents[node];
    if (coarse[a] >= 0) visit(unknownOfNode[node], Weight{coarse[a], a == b ? 1.0F : 0.5F});
    if (coarse[b] >= 0 && a != b) visit(unknownOfNode[node], Weight{coarse[b], 0.5F});
  };
  Mask length(rows, 0);
  parallelFor(nodes, [&](Index node) { forEachWeight(node, [&](Index row, Weight) { ++length[row]; }); });
  Prolongation result{number[nesting.coarseNodes], {prefixSums(rows, [&](Index row) { return length[row]; }), {}}};
  result.rows.items = Array<Weight>(result.rows.start[rows]);
  parallelFor(nodes, [&](Index node) {
    Index written = 0;
    forEachWeight(node,
                  [&](Index row, Weight weight) { result.rows.items[result.rows.start[row] + written++] = weight; });
  });
  unknownOfNode = std::move(coarse);
  return result;
}

WeightRows transposed(const Prolongation& prolongation) {
  const WeightRows& rows = prolongation.rows;
  const auto schedule = Schedule::forScatter(rows.count(), prolongation.coarseSize, [&](Index i, const auto& visit) {
    for (const Weight& weight : rows[i]) visit(weight.column);
  });
  return scatterRows<Weight>(schedule, prolongation.coarseSize, [&](Index i, const auto& emit) {
    for (const Weight& weight : rows[i]) emit(weight.column, Weight{i, weight.value});
  });
}

Entries galerkinProduct(const WeightRows& restriction, const Entries& matrix, const WeightRows& prolongation) {
  struct Entry {
    Index column;
    double value;
  };
  const Pattern& pattern = *matrix.pattern;
  const Index size = restriction.count();
  Vector diagonal(size), rowSum(size);
  const Mask repeated = repeatedRows(matrix, prolongation);
  const auto repeatsLast = [&](Index row) {
    return std::ranges::all_of(restriction[row], [&](Weight weight) { return repeated[weight.column] != 0; }) &&
           isShifted(restriction[row], restriction[row - 1], 2);
  };
  auto rows = buildRows<Entry>(
      size,
      [&] {
        return [&, left = RowAccumulator(), product = RowAccumulator(), first = std::ptrdiff_t{0}](
                   Index row, std::vector<Entry>& out) mutable {
          const std::ptrdiff_t last = std::exchange(first, std::ssize(out));
          if (first > 0 && repeatsLast(row)) {
            for (std::ptrdiff_t k = last; k < first; ++k) out.push_back({out[k].column + 1, out[k].value});
            rowSum[row] = rowSum[row - 1];
            diagonal[row] = diagonal[row - 1];
            return;
          }
          for (const Weight& weight : restriction[row]) {
            for (Index k = pattern.start[weight.column]; k < pattern.start[weight.column + 1]; ++k) {
              if (matrix.values[k] != 0) left.add(pattern.column[k], weight.value * matrix.values[k]);
            }
          }
          product.add(row, 0);
          left.drain([&](Index j, double value) {
            if (value == 0) return;
            for (const Weight& weight : prolongation[j]) product.add(weight.column, value * weight.value);
          });
          double sum = 0;
          product.drain([&](Index column, double value) {
            sum += value;
            if (value != 0 || column == row) out.push_back({column, value});
          });
          rowSum[row] = sum;
          diagonal[row] = out[first].value;
          std::ranges::sort(out.begin() + first, out.end(), {}, &Entry::column);
        };
      },
      std::clamp(size / 32, 16, 1024));
  Array<Index> columns(rows.items.size());
  parallelFor(columns.count(), [&](Index k) { columns[k] = rows.items[k].column; });
  return {std::make_shared<const Pattern>(std::move(rows.start), std::move(columns)),
          tabulate(rows.items.count(), [&](Index k) { return rows.items[k].value; }), std::move(diagonal),
          std::move(rowSum)};
}

}  // namespace ocpc
