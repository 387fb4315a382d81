// Vector instructions chosen at run time.
#pragma once

#include "support/parallel.hpp"

namespace ocpc {

#if defined(__x86_64__) && defined(__GNUC__) && !defined(OCPC_STANDARD_CXX)
namespace detail {
template <class Kernel>
[[gnu::target("avx2,fma"), gnu::flatten]] auto runWide(const Kernel& kernel) {
  return kernel();
}
}  // namespace detail

/// Runs `kernel`, compiled with all that it calls for AVX2 and FMA if the processor has them.
template <class Kernel>
auto vectorised(const Kernel& kernel) {
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return detail::runWide(kernel);
  return kernel();
}
#elif defined(__aarch64__) && defined(__GNUC__) && !defined(OCPC_STANDARD_CXX)
/// Every arm64 processor has NEON and FMA. A kernel's loops are vectorised only once all that it calls is inlined.
template <class Kernel>
[[gnu::flatten]] auto vectorised(const Kernel& kernel) {
  return kernel();
}
#else
template <class Kernel>
auto vectorised(const Kernel& kernel) {
  return kernel();
}
#endif

/// parallelFor for hot loops.
template <class Body>
void vectorFor(Index size, const Body& body) {
  parallelChunks(size, [&](Index begin, Index end) {
    vectorised([&body, begin, end] {
      // No store can change a copy, so what it has captured stays in registers.
      const Body own = body;
      for (Index i = begin; i < end; ++i) own(i);
    });
  });
}

/// parallelSums for hot loops.
template <std::size_t N, class Body>
std::array<double, N> vectorSums(Index size, const Body& body) {
  return sumOverChunks<N>(size, [&](Index begin, Index end) {
    return vectorised([&body, begin, end] { return sumOverRange<N>(begin, end, body); });
  });
}

}  // namespace ocpc
