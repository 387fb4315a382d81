#include "support/array.hpp"

#include <cstdint>
#include <functional>
#include <new>
#include <span>

#if defined(__linux__) && !defined(OCPC_SANITIZED)
#define OCPC_MAPS_PAGES
#include <sys/mman.h>

#include "support/stopwatch.hpp"
#endif

namespace ocpc {

#ifdef OCPC_MAPS_PAGES
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20, kUnit = std::size_t{64} << 10, kLeastMapped = 4 * kUnit;
/// Arrays that all began on a page boundary would compete for the same cache sets in every fused loop.
constexpr std::size_t kStaggerStep = 4096 + 320, kStaggerCount = 12;
/// MADV_POPULATE_WRITE, which older headers lack and older kernels refuse.
constexpr int kPopulate = 23;

std::size_t roundUp(std::size_t bytes, std::size_t unit) { return (bytes + unit - 1) / unit * unit; }
std::size_t mappedLength(std::size_t bytes) { return roundUp(bytes + kStaggerStep * kStaggerCount, kUnit); }

/// Huge pages usually fault in several times quicker than small ones. In a virtual machine that hands free huge pages
/// back to its host they are several times slower. So both kinds are timed, and the cheaper is taken.
class Pager {
 public:
  void faultIn(char* start, std::size_t length) {
    for (std::size_t run = 2; length >= kHugePage; run = std::min(2 * run, kLongestRun)) {
      // The dearer kind is tried again on two pages now and then, ever more rarely.
      const bool probe = pages_ >= nextProbe_;
      if (probe) nextProbe_ = pages_ + std::min(3 * pages_ + 16, kRarestProbe);
      const std::size_t pages = std::min(probe ? 2 : run, length / kHugePage);
      faultPages(start, pages, (hugeSeconds_ <= smallSeconds_) != probe);
      pages_ += pages;
      start += pages * kHugePage;
      length -= pages * kHugePage;
    }
    madvise(start, length, kPopulate);
  }

 private:
  static constexpr std::size_t kLongestRun = 16, kRarestProbe = 512;

  void faultPages(char* start, std::size_t pages, bool huge) {
    if (huge) madvise(start, pages * kHugePage, MADV_HUGEPAGE);
    std::atomic<double>& mean = huge ? hugeSeconds_ : smallSeconds_;
    parallelTasks(static_cast<Index>(pages), [&](Index page) {
      const Stopwatch clock;
      if (!huge) madvise(start + page * kHugePage, kHugePage, kPopulate);
      start[page * kHugePage] = 0;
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
  struct Block {
    char* start;
    std::size_t length;
  };
  std::array<Block, 128> free{};
  std::size_t count = 0;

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
  if (bytes < kLeastMapped) return bytes == 0 ? nullptr : ::operator new(bytes);
  static std::atomic<std::size_t> allocations{0};
  const std::size_t length = mappedLength(bytes);
  char* start = reusable != nullptr ? reusable->take(length) : nullptr;
  if (start == nullptr) {
    if (reusable != nullptr) reusable->shed(length / 4);
    start = mapPages(length);
  }
  return start + allocations++ % kStaggerCount * kStaggerStep;
}

void releaseBytes(void* memory, std::size_t bytes) noexcept {
  if (bytes < kLeastMapped) {
    ::operator delete(memory);
    return;
  }
  char* start = static_cast<char*>(memory) - reinterpret_cast<std::uintptr_t>(memory) % kUnit;
  if (reusable == nullptr || !reusable->keep({start, mappedLength(bytes)})) munmap(start, mappedLength(bytes));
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
