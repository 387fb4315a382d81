#include "support/schedule.hpp"

#include <bit>

namespace ocpc {

Schedule::Schedule(Index size, Index leastChunk, Index largestChunk)
    : size_(size),
      shift_(std::countr_zero(std::bit_floor(static_cast<unsigned>(std::clamp(size / 32, leastChunk, largestChunk))))) {
}

void Schedule::colour(const Blocks& touched, Index blockCount, bool writesAll) {
  constexpr int kSharedColours = 64;
  // For each block, the colours that write it and those that read it.
  std::vector<std::uint64_t> writers(blockCount), readers(blockCount);
  std::vector<Index> alone;
  for (Index chunk = 0; chunk < chunks(); ++chunk) {
    std::uint64_t taken = writesAll ? 0 : readers[chunk];
    for (const Index block : touched[chunk]) taken |= writers[block];
    const int colour = std::countr_one(taken);
    if (colour == kSharedColours) {
      alone.push_back(chunk);
      continue;
    }
    const std::uint64_t bit = std::uint64_t{1} << colour;
    for (const Index block : touched[chunk]) (writesAll ? writers : readers)[block] |= bit;
    if (!writesAll) writers[chunk] |= bit;
    if (colour == static_cast<int>(colours_.size())) colours_.emplace_back();
    colours_[colour].push_back(chunk);
  }
  for (const Index chunk : alone) colours_.push_back({chunk});
}

}  // namespace ocpc
