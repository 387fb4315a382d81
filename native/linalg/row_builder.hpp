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
  Array<Index> lengths(rows);
  auto chunks = mapChunks(
      rows,
      [&](Index begin, Index end) {
        auto write = makeWriter();
        std::vector<Item> items;
        for (Index i = begin; i < end; ++i) {
          const std::size_t before = items.size();
          write(i, items);
          lengths[i] = static_cast<Index>(items.size() - before);
        }
        items.shrink_to_fit();
        return items;
      },
      grain);
  Rows<Item> result{prefixSums(rows, [&](Index i) { return lengths[i]; }), {}};
  result.items = Array<Item>(result.start[rows]);
  parallelTasks(static_cast<Index>(chunks.size()), [&](Index chunk) {
    std::ranges::copy(chunks[chunk], result.items.data() + result.start[chunk * grain]);
    chunks[chunk] = std::vector<Item>();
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

/// Sums values by column, for one sparse row at a time.
class RowAccumulator {
 public:
  struct Term {
    Index column;
    std::uint32_t slot;
    double value;
  };

  void add(Index column, double value) {
    std::uint32_t slot = home(column);
    for (; slots_[slot] >= 0; slot = (slot + 1) & mask_) {
      if (Term& term = terms_[slots_[slot]]; term.column == column) {
        term.value += value;
        return;
      }
    }
    slots_[slot] = static_cast<Index>(terms_.size());
    terms_.push_back({column, slot, value});
    if (4 * terms_.size() > slots_.size()) grow();
  }

  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }

  /// Only clear() may follow.
  void sort() { std::ranges::sort(terms_, {}, &Term::column); }

  void clear() {
    for (const Term& term : terms_) slots_[term.slot] = -1;
    terms_.clear();
  }

 private:
  [[nodiscard]] std::uint32_t home(Index column) const {
    return static_cast<std::uint32_t>(static_cast<std::uint64_t>(column) * 0x9E3779B97F4A7C15ULL >> 32) & mask_;
  }

  [[gnu::noinline]] void grow() {
    slots_.assign(slots_.size() * 4, -1);
    mask_ = static_cast<std::uint32_t>(slots_.size() - 1);
    for (std::size_t k = 0; k < terms_.size(); ++k) {
      std::uint32_t slot = home(terms_[k].column);
      while (slots_[slot] >= 0) slot = (slot + 1) & mask_;
      slots_[terms_[k].slot = slot] = static_cast<Index>(k);
    }
  }

  std::vector<Index> slots_ = std::vector<Index>(1024, -1);
  std::uint32_t mask_ = 1023;
  std::vector<Term> terms_;
};

}  // namespace ocpc
