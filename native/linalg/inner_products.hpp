// The products of many long vectors with many others, in one pass over them.
#pragma once

#include "linalg/dense_kernels.hpp"
#include "linalg/vectors.hpp"

namespace ocpc {

using Columns = std::vector<const Vector*>;

/// aᵢᵀ diag(weight) bⱼ over the first `rows` entries, by rows. With `upper`, entries below the diagonal may be missing.
template <class Weight>
std::vector<double> innerProducts(const Columns& a, const Columns& b, Index rows, const Weight& weight, bool upper) {
  constexpr int kDepth = 32, kParts = 8;
  const int height = static_cast<int>(a.size()), width = static_cast<int>(b.size());
  const std::ptrdiff_t strideA = height + kSlabMargin, strideB = width + kSlabMargin;
  const auto parts = mapChunks(
      rows,
      [&](Index begin, Index end) {
        std::vector<double> sums(strideA * strideB), left(kDepth * strideA), right(kDepth * strideB);
        for (Index from = begin; from < end; from += kDepth) {
          throwIfCancelled();
          const int depth = std::min(kDepth, end - from);
          for (int k = 0; k < depth; ++k) {
            const double factor = -weight(from + k);
            for (int i = 0; i < height; ++i) left[k * strideA + i] = factor * (*a[i])[from + k];
            for (int j = 0; j < width; ++j) right[k * strideB + j] = (*b[j])[from + k];
          }
          subtractProduct({sums.data(), strideB}, {left.data(), strideA}, {right.data(), strideB}, depth, 0, height,
                          width, upper);
        }
        return sums;
      },
      std::max(kGrain, rows / kParts + 1));
  std::vector<double> total(static_cast<std::size_t>(height) * width);
  for (const auto& sums : parts) {
    for (std::size_t k = 0; k < total.size(); ++k) total[k] += sums[k / width * strideB + k % width];
  }
  sumOverRanks(total);
  return total;
}

}  // namespace ocpc
