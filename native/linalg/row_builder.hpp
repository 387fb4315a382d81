// Builds sparse rows in parallel when their lengths are not known beforehand.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "support/prefix_sum.hpp"
#include "support/schedule.hpp"

namespace ocpc {

template <class Item>
struct Rows {
  Array<Index> start;
  Array<Item> items;

  [[nodiscard]] Index count() const { return start.count() - 1; }
  [[nodiscard]] std::span<const Item> operator[](Index i) const {
    return {items.data() + start[i], items.data() + start[i + 1]};
  }
};

/// makeWriter() gives each chunk its own write(i, items), which appends row i.
template <class Item, class MakeWriter>
Rows<Item> buildRows(Index rows, const MakeWriter& makeWriter, Index grain = 1024) {
  // A wave of chunks at a time, so that their buffers are small and are used again.
  constexpr Index kWave = 16;
  Array<Index> lengths(rows);
  std::vector<std::vector<Item>> buffers(kWave);
  std::vector<Array<Item>> waves;
  for (Index first = 0, size = 0; first < rows; first += size) {
    size = std::min(kWave * grain, rows - first);
    parallelChunks(
        size,
        [&](Index begin, Index end) {
          auto write = makeWriter();
          std::vector<Item> items = std::move(buffers[begin / grain]);
          items.clear();
          for (Index i = first + begin; i < first + end; ++i) {
            const std::size_t before = items.size();
            write(i, items);
            lengths[i] = static_cast<Index>(items.size() - before);
          }
          buffers[begin / grain] = std::move(items);
        },
        grain);
    const Index chunks = chunkCount(size, grain);
    std::vector<std::size_t> starts{0};
    for (Index chunk = 0; chunk < chunks; ++chunk) starts.push_back(starts.back() + buffers[chunk].size());
    Item* wave = waves.emplace_back(starts.back()).data();
    parallelTasks(chunks, [&](Index chunk) { std::ranges::copy(buffers[chunk], wave + starts[chunk]); });
  }
  Rows<Item> result{prefixSums(rows, [&](Index i) { return lengths[i]; }), {}};
  result.items = Array<Item>(result.start[rows]);
  parallelTasks(static_cast<Index>(waves.size()), [&](Index wave) {
    std::ranges::copy(waves[wave], result.items.data() + result.start[wave * kWave * grain]);
  });
  return result;
}

/// Turns rows into columns. entries(i, emit) calls emit(column, item); each column keeps one fixed order.
template <class Item, class RowEntries>
Rows<Item> scatterRows(const Schedule& schedule, Index columns, const RowEntries& entries) {
  Array<Index> cursor(columns, 0);
  schedule.run([&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) entries(i, [&](Index column, const Item&) { ++cursor[column]; });
  });
  Rows<Item> result{prefixSums(columns, [&](Index j) { return cursor[j]; }), {}};
  result.items = Array<Item>(result.start[columns]);
  parallelFor(columns, [&](Index j) { cursor[j] = result.start[j]; });
  schedule.run([&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      entries(i, [&](Index column, const Item& item) { result.items[cursor[column]++] = item; });
    }
  });
  return result;
}

/// Sums values by column, for one sparse row at a time. Whether a column is new cannot be predicted, so add() does not
/// branch on it.
class RowAccumulator {
 public:
  RowAccumulator() { resize(512); }

  void add(Index column, double value) {
    if (4 * count_ > mask_) resize(4 * (mask_ + 1));
    insert(column, value);
  }

  /// Hands each column and its sum to visit(), in the order in which they came, and empties the row.
  template <class Visit>
  void drain(const Visit& visit) {
    for (std::size_t k = 0; k < count_; ++k) {
      const Slot slot = std::exchange(slots_[used_[k]], Slot());
      visit(slot.column, slot.value);
    }
    count_ = 0;
  }

 private:
  struct Slot {
    Index column = -1;
    double value = 0;
  };

  void insert(Index column, double value) {
    std::size_t at = static_cast<std::uint64_t>(column) * 0x9E3779B97F4A7C15ULL >> 40 & mask_;
    while (std::min<std::uint32_t>(slots_[at].column ^ column, slots_[at].column + 1) != 0) at = (at + 1) & mask_;
    Slot& slot = slots_[at];
    used_[count_] = static_cast<std::uint32_t>(at);
    count_ += slot.column < 0 ? 1 : 0;
    slot = {column, slot.value + value};
  }

  [[gnu::noinline]] void resize(std::size_t size) {
    std::vector<Slot> held;
    drain([&](Index column, double value) { held.push_back({column, value}); });
    slots_.resize(size);
    used_.resize(size / 4 + 2);
    mask_ = size - 1;
    for (const Slot& slot : held) insert(slot.column, slot.value);
  }

  std::vector<Slot> slots_;
  std::vector<std::uint32_t> used_;
  std::size_t count_ = 0, mask_ = 0;
};

}  // namespace ocpc
