#include "linalg/dense_kernels.hpp"

#include <cmath>
#include <numeric>
#include <tuple>

#include "support/simd.hpp"

// GCC does not align the stack for wide vectors on Windows.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32) && !defined(OCPC_STANDARD_CXX)
#define OCPC_WIDE_TILES
#include <immintrin.h>
#endif

namespace ocpc {
namespace {

constexpr int kTileRows = 4, kTileColumns = kSlabMargin;

/// The sums of one tile fill the vector registers.
inline void subtractTile(Slab c, Slab a, Slab b, int depth, int row, int column) {
  std::array<std::array<double, kTileColumns>, kTileRows> sums{};
  for (int k = 0; k < depth; ++k) {
    const double *left = a[k] + row, *right = b[k] + column;
#pragma GCC unroll 4
    for (int i = 0; i < kTileRows; ++i) {
#pragma GCC unroll 12
      for (int j = 0; j < kTileColumns; ++j) sums[i][j] += left[i] * right[j];
    }
  }
#pragma GCC unroll 4
  for (int i = 0; i < kTileRows; ++i) {
    double* out = c[row + i] + column;
#pragma GCC unroll 12
    for (int j = 0; j < kTileColumns; ++j) out[j] -= sums[i][j];
  }
}

/// With AVX-512, a tile of twice the height and width. Each entry has the same bits as from the small one. Returns the
/// first row that is left.
#ifdef OCPC_WIDE_TILES
[[gnu::target("avx512f"), gnu::noinline]] int subtractWideTiles(Slab c, Slab a, Slab b, int depth, int row, int last,
                                                                int column) {
  constexpr int kRows = 2 * kTileRows, kLanes = 8, kVectors = 2 * kTileColumns / kLanes;
  for (; row + kRows <= last; row += kRows) {
    __m512d sums[kRows * kVectors] = {};  // NOLINT(*-avoid-c-arrays): a template would drop the type's attributes.
    for (int k = 0; k < depth; ++k) {
      const double *left = a[k] + row, *right = b[k] + column;
#pragma GCC unroll 24
      for (std::ptrdiff_t n = 0; n < std::ssize(sums); ++n)
        sums[n] = _mm512_fmadd_pd(_mm512_set1_pd(left[n / kVectors]), _mm512_loadu_pd(right + n % kVectors * kLanes),
                                  sums[n]);
    }
#pragma GCC unroll 24
    for (std::ptrdiff_t n = 0; n < std::ssize(sums); ++n) {
      double* out = c[row + n / kVectors] + column + n % kVectors * kLanes;
      _mm512_storeu_pd(out, _mm512_loadu_pd(out) - sums[n]);
    }
  }
  return row;
}
bool hasWideTiles() { return __builtin_cpu_supports("avx512f"); }
#else
int subtractWideTiles(Slab, Slab, Slab, int, int row, int, int) { return row; }
bool hasWideTiles() { return false; }
#endif

inline void subtractRow(double* __restrict y, double factor, const double* __restrict x, int count) {
  for (int k = 0; k < count; ++k) y[k] -= factor * x[k];
}

/// In several partial sums, so that each addition need not wait for the last.
inline double dotOf(const double* a, const double* b, int count) {
  std::array<double, 4> even{}, odd{};
  int k = 0;
  for (; k + 8 <= count; k += 8) {
#pragma GCC unroll 4
    for (int lane = 0; lane < 4; ++lane) {
      even[lane] += a[k + lane] * b[k + lane];
      odd[lane] += a[k + 4 + lane] * b[k + 4 + lane];
    }
  }
  double rest = 0;
  for (; k < count; ++k) rest += a[k] * b[k];
  return rest + (((even[0] + odd[0]) + (even[2] + odd[2])) + ((even[1] + odd[1]) + (even[3] + odd[3])));
}

/// Both substitutions, for `Width` columns that stay in registers.
template <int Width>
inline void substitute(const double* factors, int size, Slab b) {
  const auto eliminate = [&](int i, int from, int to, double scale) {
    std::array<double, Width> sums;
#pragma GCC unroll 32
    for (int j = 0; j < Width; ++j) sums[j] = b[i][j];
    for (int k = from; k < to; ++k) {
      const double factor = factors[i * size + k], *known = b[k];
#pragma GCC unroll 32
      for (int j = 0; j < Width; ++j) sums[j] -= factor * known[j];
    }
#pragma GCC unroll 32
    for (int j = 0; j < Width; ++j) b[i][j] = scale * sums[j];
  };
  for (int i = 1; i < size; ++i) eliminate(i, 0, i, 1);
  for (int i = size; i-- > 0;) eliminate(i, i + 1, size, factors[i * size + i]);
}

}  // namespace

void subtractProduct(Slab c, Slab a, Slab b, int depth, int begin, int end, int columns, bool upper) {
  vectorised([=] {
    for (int first = upper ? begin : 0; first < columns; first += 2 * kTileColumns) {
      const auto lastRow = [&](int column) { return upper ? std::min(end, column + kTileColumns) : end; };
      const bool isWide = first + kTileColumns < columns && hasWideTiles();
      const int done = isWide ? subtractWideTiles(c, a, b, depth, begin, lastRow(first + kTileColumns), first) : begin;
      for (int column = first; column < std::min(columns, first + 2 * kTileColumns); column += kTileColumns) {
        for (int row = done; row < lastRow(column); row += kTileRows) subtractTile(c, a, b, depth, row, column);
      }
    }
  });
}

double denseDot(const double* a, const double* b, int count) {
  return vectorised([=] { return dotOf(a, b, count); });
}

void subtractCombination(const double* a, int rows, int columns, const double* x, double* y) {
  vectorised([=] {
    const double* row = a;
    int k = 0;
    for (; k + 4 <= rows; k += 4, row += std::ptrdiff_t{4} * columns) {
      const double x0 = x[k], x1 = x[k + 1], x2 = x[k + 2], x3 = x[k + 3];
      double* __restrict out = y;
      for (std::ptrdiff_t j = 0, n = columns; j < n; ++j)
        out[j] -= (x0 * row[j] + x1 * row[n + j]) + (x2 * row[2 * n + j] + x3 * row[3 * n + j]);
    }
    for (; k < rows; ++k, row += columns) subtractRow(y, x[k], row, columns);
  });
}

void subtractDots(const double* a, int rows, int columns, const double* x, double* y) {
  vectorised([=] {
    for (int k = 0; k < rows; ++k) y[k] -= dotOf(a + std::ptrdiff_t{k} * columns, x, columns);
  });
}

PivotBlock::PivotBlock(Slab matrix, int size) : factors_(static_cast<std::size_t>(size) * size), swaps_(size) {
  const Slab a{factors_.data(), size};
  for (int i = 0; i < size; ++i) std::copy_n(matrix[i], size, a[i]);
  vectorised([&] {
    for (int k = 0; k < size; ++k) {
      int best = k;
      for (int i = k + 1; i < size; ++i) best = std::abs(a[i][k]) > std::abs(a[best][k]) ? i : best;
      swaps_[k] = best;
      if (best != k) std::swap_ranges(a[k], a[k] + size, a[best]);
      singular_ = singular_ || !std::isnormal(a[k][k]);
      a[k][k] = 1 / a[k][k];
      for (int i = k + 1; i < size; ++i) {
        if (a[i][k] != 0) subtractRow(a[i] + k + 1, a[i][k] *= a[k][k], a[k] + k + 1, size - k - 1);
      }
    }
  });
}

void PivotBlock::solve(Slab b, int columns) const {
  vectorised([&] {
    for (int i = 0; i < size(); ++i) {
      if (swaps_[i] != i) std::swap_ranges(b[i], b[i] + columns, b[swaps_[i]]);
    }
    int j = 0;
    for (; j + 32 <= columns; j += 32) substitute<32>(factors_.data(), size(), {b[0] + j, b.stride});
    for (; j < columns; j += kSlabMargin) substitute<kSlabMargin>(factors_.data(), size(), {b[0] + j, b.stride});
  });
}

void PivotBlock::solve(double* b) const {
  vectorised([&, n = size()] {
    for (int i = 0; i < n; ++i) std::swap(b[i], b[swaps_[i]]);
    for (int i = 1; i < n; ++i) b[i] -= dotOf(b, row(i), i);
    for (int i = n; i-- > 0;) b[i] = (b[i] - dotOf(b + i + 1, row(i) + i + 1, n - i - 1)) * row(i)[i];
  });
}

void PivotBlock::solveTransposed(double* b) const {
  for (int i = 0; i < size(); ++i) subtractRow(b + i + 1, b[i] *= row(i)[i], row(i) + i + 1, size() - i - 1);
  for (int i = size(); i-- > 0;) subtractRow(b, b[i], row(i), i);
  for (int i = size(); i-- > 0;) std::swap(b[i], b[swaps_[i]]);
}

int negativeEigenvalues(Slab matrix, int size) {
  constexpr double kDiagonalShare = 0.64;
  std::vector<double> copy(static_cast<std::size_t>(size) * size);
  const Slab a{copy.data(), size};
  for (int i = 0; i < size; ++i) std::copy_n(matrix[i], size, a[i]);
  const auto exchange = [&](int i, int j) {
    if (i != j) std::swap_ranges(a[i], a[i] + size, a[j]);
    for (int k = 0; k < size; ++k) std::swap(a[k][i], a[k][j]);
  };
  int negatives = 0;
  while (size > 0) {
    int diagonal = 0, row = 0, column = 0;
    for (int i = 0; i < size; ++i) {
      if (std::abs(a[i][i]) > std::abs(a[diagonal][diagonal])) diagonal = i;
      for (int j = 0; j < i; ++j) {
        if (std::abs(a[i][j]) > std::abs(a[row][column])) std::tie(row, column) = std::pair(i, j);
      }
    }
    if (row == column || std::abs(a[diagonal][diagonal]) >= kDiagonalShare * std::abs(a[row][column])) {
      exchange(diagonal, size - 1);
      const int p = --size;
      if (!std::isnormal(a[p][p])) break;
      negatives += a[p][p] < 0 ? 1 : 0;
      for (int i = 0; i < size; ++i) subtractRow(a[i], a[i][p] / a[p][p], a[p], size);
      continue;
    }
    // Such a 2 × 2 pivot has one eigenvalue of each sign.
    exchange(row, size - 1);
    exchange(column, size - 2);
    const int p = size -= 2, q = p + 1;
    const double determinant = a[p][p] * a[q][q] - a[p][q] * a[q][p];
    for (int i = 0; i < size; ++i) {
      subtractRow(a[i], (a[i][p] * a[q][q] - a[i][q] * a[q][p]) / determinant, a[p], size);
      subtractRow(a[i], (a[i][q] * a[p][p] - a[i][p] * a[p][q]) / determinant, a[q], size);
    }
    ++negatives;
  }
  return negatives;
}

}  // namespace ocpc
