// Parallel loops on one process-wide pool of helper threads.
//
// Work is cut into chunks that depend on its size alone, and sums are taken in chunk order, so the bits of a result
// depend neither on the thread count nor on which helpers were free. Sums and maxima run over all ranks.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "support/ranks.hpp"

namespace ocpc {

using Index = std::int32_t;

/// While it lives, loops on this thread use up to `threads` threads, and throw Fault("cancelled") once `*cancelled`
/// is set. Each live scope takes one core out of the pool's share, so concurrent solves do not oversubscribe.
class ExecutionScope {
 public:
  ExecutionScope(int threads, const std::atomic<bool>* cancelled);
  ~ExecutionScope();
  ExecutionScope(const ExecutionScope&) = delete;
  ExecutionScope& operator=(const ExecutionScope&) = delete;
};

/// The cores that this process may use.
int availableCores();
/// Lowers that number, as for a container's quota. It must come before the first solve.
void limitCores(int cores);

/// For long serial loops. Parallel loops check before each chunk.
void throwIfCancelled();

namespace detail {
void runTasks(Index count, void (*run)(const void*, Index), const void* context);
}

/// Runs task(0) … task(count − 1) in any order, and rethrows the exception of the lowest task that threw.
template <class Task>
void parallelTasks(Index count, const Task& task) {
  detail::runTasks(
      count, [](const void* context, Index index) { (*static_cast<const Task*>(context))(index); }, &task);
}

constexpr Index kGrain = 4096;

constexpr Index chunkCount(std::int64_t size, Index grain) { return static_cast<Index>((size + grain - 1) / grain); }

/// Runs body(begin, end) over [0, size) in chunks of `grain`.
template <class Body>
void parallelChunks(Index size, const Body& body, Index grain = kGrain) {
  parallelTasks(chunkCount(size, grain), [&](Index chunk) {
    const Index begin = chunk * grain;
    body(begin, begin + std::min(grain, size - begin));
  });
}

/// Runs body(i) for each i in [0, size).
template <class Body>
void parallelFor(Index size, const Body& body) {
  parallelChunks(size, [&](Index begin, Index end) {
    const Body own = body;
    for (Index i = begin; i < end; ++i) own(i);
  });
}

/// The results of body(begin, end), in chunk order.
template <class Body>
auto mapChunks(Index size, const Body& body, Index grain = kGrain) {
  std::vector<decltype(body(0, 0))> results(chunkCount(size, grain));
  parallelChunks(
      size, [&](Index begin, Index end) { results[begin / grain] = body(begin, end); }, grain);
  return results;
}

template <std::size_t N, class Body>
std::array<double, N> sumOverRange(Index begin, Index end, const Body& body) {
  std::array<double, N> sums{};
  for (Index i = begin; i < end; ++i) body(i, sums);
  return sums;
}

template <std::size_t N, class ChunkSums>
std::array<double, N> sumOverChunks(Index size, const ChunkSums& chunkSums) {
  std::array<double, N> total{};
  for (const auto& sums : mapChunks(size, chunkSums)) {
    for (std::size_t k = 0; k < N; ++k) total[k] += sums[k];
  }
  sumOverRanks(total);
  return total;
}

/// N sums at once: body(i, sums) adds the terms of index i.
template <std::size_t N, class Body>
std::array<double, N> parallelSums(Index size, const Body& body) {
  return sumOverChunks<N>(size, [&](Index begin, Index end) { return sumOverRange<N>(begin, end, body); });
}

/// Σ term(i)
template <class Term>
double parallelSum(Index size, const Term& term) {
  return parallelSums<1>(size, [&](Index i, std::array<double, 1>& sum) { sum[0] += term(i); })[0];
}

/// max(0, max term(i))
template <class Term>
double parallelMax(Index size, const Term& term) {
  double largest = 0;
  for (const double value : mapChunks(size, [&](Index begin, Index end) {
         double partial = 0;
         for (Index i = begin; i < end; ++i) partial = std::max<double>(partial, term(i));
         return partial;
       })) {
    largest = std::max(largest, value);
  }
  return maxOverRanks(largest);
}

}  // namespace ocpc
