#pragma once

#include <cstdint>
#include <limits>

#include "support/array.hpp"
#include "support/error.hpp"

namespace ocpc {

inline Index checkedIndex(std::int64_t count) {
  if (count >= std::numeric_limits<Index>::max()) {
    throw Fault("too-many-nodes", "the mesh needs more than 2^31 entries in one array");
  }
  return static_cast<Index>(count);
}

/// offsets[i] = Σ_{j<i} count(j), for i from 0 to size.
template <class Count>
Array<Index> prefixSums(Index size, const Count& count) {
  Array<Index> offsets(size + 1);
  auto starts = mapChunks(size, [&](Index begin, Index end) {
    std::int64_t sum = 0;
    for (Index i = begin; i < end; ++i) {
      offsets[i] = static_cast<Index>(sum);
      sum += count(i);
    }
    return sum;
  });
  std::int64_t total = 0;
  for (auto& start : starts) total += std::exchange(start, total);
  offsets[size] = checkedIndex(total);
  parallelChunks(size, [&](Index begin, Index end) {
    const auto start = static_cast<Index>(starts[begin / kGrain]);
    for (Index i = begin; i < end; ++i) offsets[i] += start;
  });
  return offsets;
}

}  // namespace ocpc
