// The pairs of four nodes in a row, in one vector register.
#pragma once

#include <cstring>

#include "linalg/pair.hpp"

namespace ocpc {

#if defined(__GNUC__) && !defined(OCPC_STANDARD_CXX)

using Quad [[gnu::vector_size(32)]] = float;
/// A pair as one word. The first of it is the low half on every processor that ocpc is built for.
using QuadBits [[gnu::vector_size(32)]] = std::uint64_t;

/// Each of four numbers, twice.
inline Quad doubled(const float* values) {
  using Narrow [[gnu::vector_size(16)]] = std::uint32_t;
  Narrow narrow;
  std::memcpy(&narrow, values, sizeof narrow);
  const auto wide = __builtin_convertvector(narrow, QuadBits);
  return reinterpret_cast<Quad>(wide | wide << 32);
}

inline Quad repeated(Pair pair) { return Quad{pair[0], pair[1], pair[0], pair[1], pair[0], pair[1], pair[0], pair[1]}; }

inline Quad swapped(Quad quad) {
  const auto bits = reinterpret_cast<QuadBits>(quad);
  return reinterpret_cast<Quad>(bits >> 32 | bits << 32);
}

/// The first and the third pair of one, and the others of the other.
inline Quad alternate(Quad even, Quad odd) {
  constexpr QuadBits kEven{~std::uint64_t{0}, 0, ~std::uint64_t{0}, 0};
  return reinterpret_cast<Quad>((reinterpret_cast<QuadBits>(even) & kEven) |
                                (reinterpret_cast<QuadBits>(odd) & ~kEven));
}

#else

struct Quad {
  Pair a, b, c, d;

  friend Quad operator+(Quad x, Quad y) { return {x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d}; }
  friend Quad operator-(Quad x, Quad y) { return {x.a - y.a, x.b - y.b, x.c - y.c, x.d - y.d}; }
  friend Quad operator*(Quad x, Quad y) { return {x.a * y.a, x.b * y.b, x.c * y.c, x.d * y.d}; }
};

inline Quad doubled(const float* v) { return {{v[0], v[0]}, {v[1], v[1]}, {v[2], v[2]}, {v[3], v[3]}}; }
inline Quad repeated(Pair pair) { return {pair, pair, pair, pair}; }
inline Quad swapped(Quad x) { return {{x.a[1], x.a[0]}, {x.b[1], x.b[0]}, {x.c[1], x.c[0]}, {x.d[1], x.d[0]}}; }
inline Quad alternate(Quad even, Quad odd) { return {even.a, odd.b, even.c, odd.d}; }

#endif

inline Quad loadQuad(const Pair* from) {
  Quad quad;
  std::memcpy(&quad, from, sizeof quad);
  return quad;
}

inline void storeQuad(Pair* to, Quad quad) { std::memcpy(to, &quad, sizeof quad); }

}  // namespace ocpc
