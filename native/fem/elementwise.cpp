#include "fem/elementwise.hpp"

#include <bit>
#include <cmath>
#include <limits>
#include <numbers>

#include "support/simd.hpp"

namespace ocpc {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
/// Adding 1.5 · 2⁵² rounds to a whole number, which is then in the low bits.
constexpr double kRounder = 6755399441055744.0;

constexpr auto kInverseFactorials = [] {
  std::array<double, 22> values{1};
  double factorial = 1;
  for (std::size_t k = 1; k < values.size(); ++k) values[k] = 1 / (factorial *= static_cast<double>(k));
  return values;
}();

/// sin(x + phase · π) for phase 0 or ½ and |x| < 1e5: (−1)ᵏ sin r with r = x − (k − phase) π, by Taylor's series to
/// r²¹. π is split so that the leading products are exact.
double shiftedSine(double x, double phase) {
  constexpr double kPiHigh = 0x1.921fb544p+1, kPiMiddle = 0x1.0b4611a6p-33, kPiLow = 0x1.3198a2e037073p-68;
  const double rounded = (x * std::numbers::inv_pi + phase) + kRounder, turns = (rounded - kRounder) - phase;
  const double r = x - turns * kPiHigh - turns * kPiMiddle - turns * kPiLow, square = -r * r;
  double series = kInverseFactorials[21];
#pragma GCC unroll 9
  for (int k = 19; k >= 3; k -= 2) series = series * square + kInverseFactorials[k];
  const double sine = std::min(std::max(r + r * square * series, -1.0), 1.0);
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(sine) ^ std::bit_cast<std::uint64_t>(rounded) << 63);
}

/// eˣ for |x| < 700: 2ᵏ eʳ with r = x − k ln 2, by Taylor's series to r¹³.
double boundedExp(double x) {
  constexpr double kLn2High = 0x1.62e42feep-1, kLn2Low = 0x1.a39ef35793c76p-33;
  const double rounded = x * std::numbers::log2e + kRounder, k = rounded - kRounder;
  const double r = x - k * kLn2High - k * kLn2Low;
  double series = kInverseFactorials[13];
#pragma GCC unroll 13
  for (int n = 12; n >= 0; --n) series = series * r + kInverseFactorials[n];
  return series * std::bit_cast<double>((std::bit_cast<std::uint64_t>(rounded) + 1023) << 52);
}

struct Lanes {
  const double *a, *b, *c;
  double* out;
  int count;

  template <class Function>
  void unary(const Function& function) const {
    for (int k = 0; k < count; ++k) out[k] = function(a[k]);
  }
  template <class Function>
  void binary(const Function& function) const {
    for (int k = 0; k < count; ++k) out[k] = function(a[k], b[k]);
  }
  /// For operations that would otherwise hide a NaN.
  template <class Function>
  void strict(const Function& function) const {
    binary([&](double x, double y) {
      const double value = function(x, y);
      return std::isunordered(x, y) ? kNaN : value;
    });
  }
  /// `quick` has no branches, so that it vectorises; the library serves arguments past `bound`.
  template <class Quick, class Exact>
  void bounded(double bound, const Quick& quick, const Exact& exact) const {
    std::int64_t beyond = 0;
    for (int k = 0; k < count; ++k) {
      out[k] = quick(a[k]);
      beyond += std::abs(a[k]) < bound ? 0 : 1;
    }
    for (int k = 0; beyond > 0 && k < count; ++k) {
      if (!(std::abs(a[k]) < bound)) out[k] = exact(a[k]);
    }
  }
  void select() const {
    for (int k = 0; k < count; ++k) {
      const double condition = a[k], then = b[k], otherwise = c[k], chosen = condition != 0 ? then : otherwise;
      out[k] = std::isnan(condition) ? kNaN : chosen;
    }
  }
};

double truth(bool holds) { return holds ? 1 : 0; }

void apply(Op op, const Lanes& lanes) {
  // clang-format off
  switch (op) {
    case Op::Neg: return lanes.unary([](double x) { return -x; });
    case Op::Not: return lanes.unary([](double x) { return std::isnan(x) ? x : truth(x == 0); });
    case Op::Sin: return lanes.bounded(1e5, [](double x) { return shiftedSine(x, 0); }, [](double x) { return std::sin(x); });
    case Op::Cos: return lanes.bounded(1e5, [](double x) { return shiftedSine(x, 0.5); }, [](double x) { return std::cos(x); });
    case Op::Exp: return lanes.bounded(700, [](double x) { return boundedExp(x); }, [](double x) { return std::exp(x); });
    case Op::Tan: return lanes.unary([](double x) { return std::tan(x); });
    case Op::Asin: return lanes.unary([](double x) { return std::asin(x); });
    case Op::Acos: return lanes.unary([](double x) { return std::acos(x); });
    case Op::Atan: return lanes.unary([](double x) { return std::atan(x); });
    case Op::Sinh: return lanes.unary([](double x) { return std::sinh(x); });
    case Op::Cosh: return lanes.unary([](double x) { return std::cosh(x); });
    case Op::Tanh: return lanes.unary([](double x) { return std::tanh(x); });
    case Op::Log: return lanes.unary([](double x) { return std::log(x); });
    case Op::Sqrt: return lanes.unary([](double x) { return std::sqrt(x); });
    case Op::Abs: return lanes.unary([](double x) { return std::abs(x); });
    case Op::Sign: return lanes.unary([](double x) { return std::isnan(x) ? x : truth(x > 0) - truth(x < 0); });
    case Op::Floor: return lanes.unary([](double x) { return std::floor(x); });
    case Op::Add: return lanes.binary([](double x, double y) { return x + y; });
    case Op::Sub: return lanes.binary([](double x, double y) { return x - y; });
    case Op::Mul: return lanes.binary([](double x, double y) { return x * y; });
    case Op::Div: return lanes.binary([](double x, double y) { return x / y; });
    case Op::Pow: return lanes.strict([](double x, double y) { return std::pow(x, y); });
    case Op::Atan2: return lanes.binary([](double x, double y) { return std::atan2(x, y); });
    case Op::Min: return lanes.strict([](double x, double y) { return x < y ? x : y; });
    case Op::Max: return lanes.strict([](double x, double y) { return x > y ? x : y; });
    case Op::Lt: return lanes.strict([](double x, double y) { return truth(x < y); });
    case Op::Le: return lanes.strict([](double x, double y) { return truth(x <= y); });
    case Op::Eq: return lanes.strict([](double x, double y) { return truth(x == y); });
    case Op::Ne: return lanes.strict([](double x, double y) { return truth(x != y); });
    case Op::And: return lanes.strict([](double x, double y) { return truth(x != 0 && y != 0); });
    case Op::Or: return lanes.strict([](double x, double y) { return truth(x != 0 || y != 0); });
    default: return lanes.select();
  }
  // clang-format on
}

}  // namespace

void applyElementwise(Op op, const double* a, const double* b, const double* c, double* out, int count) {
  vectorised([=] { apply(op, {a, b, c, out, count}); });
}

}  // namespace ocpc
