// The pairs of four nodes in a row, in one vector register.
#pragma once

#include <cstring>

#include "linalg/pair.hpp"

namespace ocpc {

#if (__GNUC__ >= 12 || defined(__clang__)) && !defined(_MSC_VER) && !defined(OCPC_STANDARD_CXX)

using Quad [[gnu::vector_size(32)]] = float;

/// Each of four numbers, twice.
inline Quad doubled(const float* values) {
  using Four [[gnu::vector_size(16)]] = float;
  Four v;
  std::memcpy(&v, values, sizeof v);
  return __builtin_shufflevector(v, v, 0, 0, 1, 1, 2, 2, 3, 3);
}

inline Quad repeated(Pair pair) { return Quad{pair[0], pair[1], pair[0], pair[1], pair[0], pair[1], pair[0], pair[1]}; }
inline Quad swapped(Quad quad) { return __builtin_shufflevector(quad, quad, 1, 0, 3, 2, 5, 4, 7, 6); }
/// The first and the third pair of one, and the others of the other.
inline Quad alternate(Quad even, Quad odd) { return __builtin_shufflevector(even, odd, 0, 1, 10, 11, 4, 5, 14, 15); }

#else

struct Quad {
  Pair a, b, c, d;

  friend Quad operator+(Quad x, Quad y) { return {x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d}; }
  friend Quad operator-(Quad x, Quad y) { return {x.a - y.a, x.b - y.b, x.c - y.c, x.d - y.d}; }
  friend Quad operator*(Quad x, Quad y) { return {x.a * y.a, x.b * y.b, x.c * y.c, x.d * y.d}; }
};

inline Quad doubled(const float* v) { return {Pair{v[0], v[0]}, Pair{v[1], v[1]}, Pair{v[2], v[2]}, Pair{v[3], v[3]}}; }
inline Quad repeated(Pair pair) { return {pair, pair, pair, pair}; }
inline Quad swapped(Quad x) {
  return {Pair{x.a[1], x.a[0]}, Pair{x.b[1], x.b[0]}, Pair{x.c[1], x.c[0]}, Pair{x.d[1], x.d[0]}};
}
inline Quad alternate(Quad even, Quad odd) { return {even.a, odd.b, even.c, odd.d}; }

#endif

inline Quad loadQuad(const void* from) {
  Quad quad;
  std::memcpy(&quad, from, sizeof quad);
  return quad;
}

inline void storeQuad(Pair* to, Quad quad) { std::memcpy(to, &quad, sizeof quad); }

}  // namespace ocpc
