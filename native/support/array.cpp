#include "support/array.hpp"

#include <cstdint>
#include <functional>
#include <new>
#include <span>

#if defined(__linux__) && !defined(OCPC_SANITIZED)
#define OCPC_MAPS_PAGES
#include <sys/mman.h>
#include <unistd.h>

#include "support/stopwatch.hpp"
#endif

namespace ocpc {

#ifdef OCPC_MAPS_PAGES
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20, kSmallPage = 4096;
/// Arrays from this size on come from the spare memory. Without one, only those of the second size are worth a mapping.
constexpr std::size_t kLeastPooled = std::size_t{64} << 10, kLeastMapped = 4 * kLeastPooled;
/// Arrays that all began on a page boundary would compete for the same cache sets in every fused loop.
constexpr std::size_t kStaggerStep = 320, kStaggerCount = 12;
/// MADV_POPULATE_WRITE, which older headers lack and older kernels refuse.
constexpr int kPopulate = 23;

std::size_t roundUp(std::size_t bytes, std::size_t unit) { return (bytes + unit - 1) / unit * unit; }

/// It stands before an array of kLeastPooled bytes or more. The length is 0 for one from the heap.
struct Block {
  char* start;
  std::size_t length;
};

/// Huge pages usually fault in several times quicker than small ones. In a virtual machine that hands free huge pages
/// back to its host they are several times slower. So both kinds are timed, up to the first write.
class Pager {
 public:
  void faultIn(char* start, std::size_t length) {
    for (std::size_t run = 2; length >= kHugePage; run = std::min(2 * run, kLongestRun)) {
      // The dearer kind is tried again on two pages now and then, ever more rarely.
      const bool probe = pages_ >= nextProbe_;
      if (probe) nextProbe_ = pages_ + std::min(3 * pages_ + 16, kRarestProbe);
      const std::size_t pages = std::min(probe ? 2 : run, length / kHugePage);
      faultPages(start, pages, (hugeSeconds_ <= kWorthOfHuge * smallSeconds_) != probe);
      pages_ += pages;
      start += pages * kHugePage;
      length -= pages * kHugePage;
    }
    if (length > 0) madvise(start, length, kPopulate);
  }

 private:
  static constexpr std::size_t kLongestRun = 16, kRarestProbe = 512;
  /// Huge pages are also quicker to use and to return.
  static constexpr double kWorthOfHuge = 2;

  void faultPages(char* start, std::size_t pages, bool huge) {
    if (huge) madvise(start, pages * kHugePage, MADV_HUGEPAGE);
    std::atomic<double>& mean = huge ? hugeSeconds_ : smallSeconds_;
    parallelTasks(static_cast<Index>(pages), [&](Index page) {
      const Stopwatch clock;
      if (!huge) madvise(start + page * kHugePage, kHugePage, kPopulate);
      for (std::size_t at = 0; at < kHugePage; at += kSmallPage) start[page * kHugePage + at] = 0;
      mean = 0.7 * mean + 0.3 * clock.seconds();
    });
  }

  std::atomic<double> hugeSeconds_{2e-4}, smallSeconds_{1e-3};
  std::atomic<std::size_t> pages_{0}, nextProbe_{32};
};

char* mapPages(std::size_t length) {
  static Pager pager;
  void* mapped = mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapped);
  const std::size_t lead = roundUp(address, kHugePage) - address;
  char* start = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(start + length, kHugePage - lead);
  try {
    pager.faultIn(start, length);
  } catch (...) {
    munmap(start, length);
    throw;
  }
  return start;
}

}  // namespace

/// Freed blocks join their neighbours, and are cut to size again.
struct SpareMemory::Blocks {
  std::array<Block, 256> free{};
  std::size_t count = 0;

  /// Fresh memory comes in whole huge pages, whose rest is kept.
  char* obtain(std::size_t length) {
    if (char* start = take(length)) return start;
    shed(length / 4);
    const std::size_t whole = count < free.size() ? roundUp(length, kHugePage) : length;
    char* start = mapPages(whole);
    if (whole > length) keep({start + length, whole - length});
    return start;
  }

  char* take(std::size_t length) {
    Block* best = nullptr;
    for (Block& block : std::span(free).first(count)) {
      if (block.length >= length && (best == nullptr || block.length < best->length)) best = &block;
    }
    if (best == nullptr) return nullptr;
    char* start = std::exchange(best->start, best->start + length);
    if ((best->length -= length) == 0) *best = free[--count];
    return start;
  }

  bool keep(Block block) {
    for (std::size_t k = count; k-- > 0;) {
      if (free[k].start + free[k].length != block.start && block.start + block.length != free[k].start) continue;
      block = {std::min(block.start, free[k].start), block.length + free[k].length};
      free[k] = free[--count];
    }
    if (count == free.size()) return false;
    free[count++] = block;
    return true;
  }

  /// Returns the smallest blocks to the system until they add up to `length`, so that reuse does not raise the peak.
  void shed(std::size_t length) {
    std::ranges::sort(std::span(free).first(count), std::greater(), &Block::length);
    for (std::size_t shed = 0; count > 0 && shed < length; shed += free[count].length) {
      --count;
      munmap(free[count].start, free[count].length);
    }
  }
};

namespace {
thread_local SpareMemory::Blocks* reusable = nullptr;
}

SpareMemory::SpareMemory() : blocks_(std::make_unique<Blocks>()) {}

SpareMemory::~SpareMemory() { blocks_->shed(SIZE_MAX); }

SpareMemory::Use::Use(SpareMemory& spare, bool kept) : kept_(kept) { reusable = spare.blocks_.get(); }

SpareMemory::Use::~Use() {
  if (!kept_) reusable->shed(SIZE_MAX);
  reusable = nullptr;
}

void* allocateBytes(std::size_t bytes) {
  constexpr std::size_t kLead = 64;
  if (bytes < kLeastPooled) return bytes == 0 ? nullptr : ::operator new(bytes);
  static std::atomic<std::size_t> allocations{0};
  static const auto unit = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t step = kStaggerStep + (bytes >= kHugePage ? kSmallPage : 0);
  Block block{nullptr, 0};
  if (reusable == nullptr && bytes < kLeastMapped) {
    block.start = static_cast<char*>(::operator new(kLead + bytes));
  } else {
    block.length = roundUp(kLead + bytes + step * kStaggerCount, unit);
    block.start = reusable != nullptr ? reusable->obtain(block.length) : mapPages(block.length);
  }
  char* memory = block.start + kLead + (block.length > 0 ? allocations++ % kStaggerCount * step : 0);
  std::memcpy(memory - sizeof block, &block, sizeof block);
  return memory;
}

void releaseBytes(void* memory, std::size_t bytes) noexcept {
  Block block{static_cast<char*>(memory), 0};
  if (bytes >= kLeastPooled) std::memcpy(&block, block.start - sizeof block, sizeof block);
  if (block.length == 0) return ::operator delete(block.start);
  if (reusable == nullptr || !reusable->keep(block)) munmap(block.start, block.length);
}

#else

struct SpareMemory::Blocks {};
SpareMemory::SpareMemory() = default;
SpareMemory::~SpareMemory() = default;
SpareMemory::Use::Use(SpareMemory& /*spare*/, bool kept) : kept_(kept) {}
SpareMemory::Use::~Use() = default;
void* allocateBytes(std::size_t bytes) { return bytes == 0 ? nullptr : ::operator new(bytes); }
void releaseBytes(void* memory, std::size_t /*bytes*/) noexcept { ::operator delete(memory); }

#endif

}  // namespace ocpc
