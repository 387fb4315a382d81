// Runs a loop whose steps touch each other's data, such as Gauss–Seidel or assembly, in parallel and in a fixed order.
// The range is cut into chunks, which are coloured so that no chunk writes what another of its colour reads or writes.
#pragma once

#include <cstdint>
#include <vector>

#include "support/parallel.hpp"

namespace ocpc {

class Schedule {
 public:
  Schedule() = default;

  /// For steps that write entry i and read the entries neighbours(i, visit) names.
  template <class Neighbours>
  static Schedule forRows(Index rows, const Neighbours& neighbours) {
    Schedule schedule(rows, 1024, 8192);
    schedule.colour(schedule.touchedBlocks(schedule.shift_, neighbours), schedule.chunks(), false);
    return schedule;
  }

  /// For steps that write the entries of [0, targets) which written(i, visit) names.
  template <class Written>
  static Schedule forScatter(Index steps, Index targets, const Written& written) {
    constexpr int kBlockShift = 6;
    Schedule schedule(steps, 2048, 16384);
    schedule.colour(schedule.touchedBlocks(kBlockShift, written), (targets >> kBlockShift) + 1, true);
    return schedule;
  }

  /// Runs body(begin, end) on every chunk.
  template <class Body>
  void run(const Body& body, bool reversed = false) const {
    for (std::size_t k = 0; k < colours_.size(); ++k) {
      const auto& chunks = colours_[reversed ? colours_.size() - 1 - k : k];
      parallelTasks(static_cast<Index>(chunks.size()), [&](Index task) {
        const Index begin = chunks[task] << shift_;
        body(begin, begin + std::min(Index{1} << shift_, size_ - begin));
      });
    }
  }

 private:
  using Blocks = std::vector<std::vector<Index>>;

  Schedule(Index size, Index leastChunk, Index largestChunk);
  [[nodiscard]] Index chunks() const { return chunkCount(size_, Index{1} << shift_); }
  void colour(const Blocks& touched, Index blockCount, bool writesAll);

  template <class Touches>
  [[nodiscard]] Blocks touchedBlocks(int blockShift, const Touches& touches) const {
    return mapChunks(
        size_,
        [&](Index begin, Index end) {
          std::vector<Index> blocks;
          std::array<Index, 512> recent;
          recent.fill(-1);
          for (Index i = begin; i < end; ++i) {
            touches(i, [&](Index entry) {
              const Index block = entry >> blockShift;
              Index& slot = recent[static_cast<std::size_t>(block) % recent.size()];
              if (slot != block) blocks.push_back(slot = block);
            });
          }
          return blocks;
        },
        Index{1} << shift_);
  }

  Index size_ = 0;
  int shift_ = 0;
  std::vector<std::vector<Index>> colours_;
};

/// Visits [begin, end) with the odd steps trailing the even ones, or in exactly the reverse of that order. In natural
/// order each Gauss–Seidel step would wait for the one before; on a grid this also smooths like red–black ordering.
template <bool Reversed = false, class Step>
void interleaved(Index begin, Index end, const Step& step) {
  constexpr Index kLag = 15;
  const Index last = begin + (end - begin + kLag) / 2 * 2;
  if constexpr (Reversed) {
    for (Index i = last; i >= begin; i -= 2) {
      if (i - kLag >= begin && i - kLag < end) step(i - kLag);
      if (i < end) step(i);
    }
  } else {
    for (Index i = begin; i <= last; i += 2) {
      if (i < end) step(i);
      if (i - kLag >= begin && i - kLag < end) step(i - kLag);
    }
  }
}

}  // namespace ocpc
