#include "support/array.hpp"

#include <cstdint>
#include <new>

#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define OCPC_HUGE_PAGES
#include <sys/mman.h>
#endif

namespace ocpc {

#ifdef OCPC_HUGE_PAGES
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::size_t kLeastMapped = kHugePage / 2;

std::size_t wholePages(std::size_t bytes) { return (bytes + kHugePage - 1) / kHugePage * kHugePage; }

char* mapAligned(std::size_t length) {
  void* mapped = mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapped);
  const std::size_t lead = wholePages(address) - address;
  char* start = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(start + length, kHugePage - lead);
  madvise(start, length, MADV_HUGEPAGE);
  return start;
}

/// Arrays that all began on a page boundary would compete for the same cache sets in every fused loop.
constexpr std::size_t kStaggerStep = 4096 + 320, kStaggerCount = 12;

std::size_t mappedLength(std::size_t bytes) { return wholePages(bytes + kStaggerStep * kStaggerCount); }

void* allocateMapped(std::size_t bytes) {
  static std::atomic<std::size_t> allocations{0};
  const std::size_t length = mappedLength(bytes);
  char* start = mapAligned(length);
  try {
    // One thread a page: two that fault on the same huge page would both clear one.
    parallelTasks(static_cast<Index>(length / kHugePage), [&](Index page) { start[page * kHugePage] = 0; });
  } catch (...) {
    munmap(start, length);
    throw;
  }
  return start + allocations++ % kStaggerCount * kStaggerStep;
}

}  // namespace
#endif

void* allocateBytes(std::size_t bytes) {
  if (bytes == 0) return nullptr;
#ifdef OCPC_HUGE_PAGES
  if (bytes >= kLeastMapped) return allocateMapped(bytes);
#endif
  return ::operator new(bytes);
}

void releaseBytes(void* memory, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef OCPC_HUGE_PAGES
  if (bytes >= kLeastMapped) {
    munmap(static_cast<char*>(memory) - reinterpret_cast<std::uintptr_t>(memory) % kHugePage, mappedLength(bytes));
    return;
  }
#endif
  ::operator delete(memory);
}

}  // namespace ocpc
