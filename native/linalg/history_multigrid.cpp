#include "linalg/history_multigrid.hpp"

namespace ocpc {
namespace {

constexpr int kSweeps = 2;

WeightRows inSinglePrecision(const Entries& matrix, double unit) {
  const Pattern& pattern = *matrix.pattern;
  WeightRows rows{pattern.start.clone(), Array<Weight>(pattern.column.size())};
  parallelFor(pattern.rows(), [&](Index i) {
    for (Index k = pattern.start[i]; k < pattern.start[i + 1]; ++k) {
      rows.items[k] = {pattern.column[k], static_cast<float>(matrix.values[k] / unit)};
    }
    std::swap(rows.items[pattern.start[i]], rows.items[pattern.find(i, i)]);
  });
  return rows;
}

/// out += Σ weight · the `count` numbers of that node, which start `pitch` apart.
inline void addWeighted(std::span<const Weight> row, const float* from, std::ptrdiff_t pitch, std::ptrdiff_t count,
                        float* __restrict out) {
  for (const auto [node, weight] : row) {
    for (std::ptrdiff_t k = 0; k < count; ++k) out[k] += weight * from[node * pitch + k];
  }
}

}  // namespace

HistoryMultigrid::HistoryMultigrid(Hierarchy steady, const Entries& lag, int steps)
    : hierarchy_(std::move(steady)), steps_(steps), stride_(std::ptrdiff_t{steps / kWidth + 1} * kWidth) {
  std::optional<Entries> coarser;
  for (const Level& level : hierarchy_.levels) {
    const Entries& matrix = coarser ? *coarser : lag;
    const auto zeros = [&](int histories) { return Array<float>(place(level.size(), histories) + kWidth, 0); };
    Tier& tier = tiers_.emplace_back(Tier{inSinglePrecision(matrix, hierarchy_.unit),
                                          {},
                                          zeros(kCouplings),
                                          zeros(kFields),
                                          zeros(kFields),
                                          zeros(kFields)});
    tier.sweeps = Schedule::forRows(level.size(), [&](Index i, const auto& visit) {
      level.links.forEach(i, [&](Index j, float, float) { visit(j); });
      for (const Weight& link : tier.lag[i]) visit(link.column);
    });
    if (&level != &hierarchy_.levels.back()) coarser = galerkinProduct(level.restriction, matrix, level.prolongation);
  }
}

/// That of K − E.
float HistoryMultigrid::diagonalAt(int depth, Index i) const {
  return static_cast<float>(hierarchy_.levels[depth].stiffness->diagonal[i] / hierarchy_.unit) -
         tiers_[depth].lag[i][0].value;
}

/// With a the diagonal of K + S − E and e that of E, Riccati's recursion is
/// Wₖ₋₁ = Mₖ₋₁ + (e² Wₖ − 2 a e Nₖ − CₖNₖ²) / (a² + CₖWₖ).
void HistoryMultigrid::coarsenCoupling() {
  for (int depth = 0; depth < std::ssize(tiers_); ++depth) {
    forEachNode(depth, [&](Index i) {
      float *shift = tiers_[depth].couplings.data() + place(i, kCouplings), *c = shift + stride_, *m = c + stride_;
      if (depth > 0) {
        std::fill_n(shift, 4 * stride_, 0.0F);
        addWeighted(hierarchy_.levels[depth - 1].restriction[i], tiers_[depth - 1].couplings.data() + kWidth,
                    kCouplings * stride_, 4 * stride_, shift);
      }
      const double diagonal = diagonalAt(depth, i), e = tiers_[depth].lag[i][0].value;
      double later = 0;
      for (int k = steps_; k-- > 0 && hierarchy_.levels[depth].fixed[i] == 0;) {
        const double a = diagonal + shift[k], n = m[stride_ + k], w = std::max(0.0, m[k] + later);
        m[2 * stride_ + k] = static_cast<float>(w);
        later = (e * e * w - n * (2 * a * e + c[k] * n)) / (a * a + c[k] * w);
      }
    });
  }
}

/// K x is taken in differences, as in Entries::differenceProduct.
void HistoryMultigrid::findResidual(int depth, Index i, float* __restrict residual) const {
  const Level& level = hierarchy_.levels[depth];
  const Tier& tier = tiers_[depth];
  const std::ptrdiff_t stride = stride_;
  const auto history = [&](Index node) { return tier.x.data() + place(node, kFields); };
  const float *y = history(i), *p = y + stride, *b = tier.b.data() + place(i, kFields);
  const float *shift = tier.couplings.data() + place(i, kCouplings), *c = shift + stride, *m = c + stride,
              *n = m + stride;
  float* __restrict dual = residual + stride;
  const float rowSum = level.rowSum[i];
  for (std::ptrdiff_t k = 0; k < stride; ++k) residual[k] = b[k] - (rowSum + shift[k]) * y[k] + c[k] * p[k];
  for (std::ptrdiff_t k = 0; k < stride; ++k) {
    dual[k] = b[stride + k] - (rowSum + shift[k]) * p[k] - m[k] * y[k] - n[k] * y[k - 1] - n[k + 1] * y[k + 1];
  }
  level.links.forEach(i, [&](Index j, float value, float drift) {
    const float* other = history(j);
    for (std::ptrdiff_t k = 0; k < kFields * stride; ++k) residual[k] -= value * (other[k] - y[k]);
    if (drift == 0) return;
    for (std::ptrdiff_t k = 0; k < stride; ++k) residual[k] -= drift * other[k];
    for (std::ptrdiff_t k = 0; k < stride; ++k) dual[k] += drift * other[stride + k];
  });
  for (const auto [j, value] : tier.lag[i]) {
    const float *state = history(j), *adjoint = state + stride;
    for (std::ptrdiff_t k = 0; k < stride; ++k) residual[k] -= value * (state[k - 1] - state[k]);
    for (std::ptrdiff_t k = 0; k < stride; ++k) dual[k] -= value * (adjoint[k + 1] - adjoint[k]);
  }
}

/// Solves for the node's own history, from its residuals r and s. With d = a² + C W, f = (a e + C N) / d and
/// h = (a N − W e) / d, backwards and then forwards:
///
///   tₖ₋₁ = sₖ₋₁ − f tₖ − h rₖ,      yₖ = (a rₖ + C tₖ) / d − f yₖ₋₁,      pₖ = (a tₖ − W rₖ) / d − h yₖ₋₁.
void HistoryMultigrid::relax(int depth, Index i, float* scratch) {
  if (hierarchy_.levels[depth].fixed[i] != 0) return;
  Tier& tier = tiers_[depth];
  const std::ptrdiff_t stride = stride_;
  float *r = scratch, *t = r + stride, *gain = t + stride, *inverse = gain + stride, *f = inverse + stride,
        *h = f + stride, *change = h + stride + 1;
  findResidual(depth, i, r);
  const float *shift = tier.couplings.data() + place(i, kCouplings), *c = shift + stride, *n = shift + 3 * stride,
              *w = n + stride;
  const float diagonal = diagonalAt(depth, i), e = tier.lag[i][0].value;
  const int steps = steps_;
  // The gain is a / d, as a square might leave the range of single precision.
  for (int k = 0; k < steps; ++k) inverse[k] = 1 / (diagonal + shift[k]);
  for (int k = 0; k < steps; ++k) gain[k] = inverse[k] / (1 + c[k] * inverse[k] * (w[k] * inverse[k]));
  for (int k = 0; k < steps; ++k) f[k] = gain[k] * (e + c[k] * inverse[k] * n[k]);
  for (int k = 0; k < steps; ++k) h[k] = gain[k] * (n[k] - w[k] * inverse[k] * e);
  // The first of these falls into the padding of r.
  for (int k = 0; k < steps; ++k) t[k - 1] -= h[k] * r[k];
  float carried = t[steps - 1];
  for (int k = steps - 1; k > 0; --k) t[k - 1] = carried = t[k - 1] - f[k] * carried;
  for (int k = 0; k < steps; ++k) change[k] = gain[k] * (r[k] + c[k] * inverse[k] * t[k]);
  carried = change[-1] = 0;
  for (int k = 0; k < steps; ++k) change[k] = carried = change[k] - f[k] * carried;
  float *y = tier.x.data() + place(i, kFields), *p = y + stride;
  for (int k = 0; k < steps; ++k) y[k] += change[k];
  for (int k = 0; k < steps; ++k) p[k] += gain[k] * (t[k] - w[k] * inverse[k] * r[k]) - h[k] * change[k - 1];
}

void HistoryMultigrid::smooth(int depth, bool reversed) {
  const auto chunk = [&](Index begin, Index end) {
    std::vector<float> scratch(7 * stride_ + 1);
    const auto step = [&](Index i) {
      // One chunk may hold many long histories.
      if (i % 64 == 0) throwIfCancelled();
      vectorised([&] { relax(depth, i, scratch.data()); });
    };
    reversed ? interleaved<true>(begin, end, step) : interleaved(begin, end, step);
  };
  tiers_[depth].sweeps.run(chunk, reversed);
}

void HistoryMultigrid::improve(int depth) {
  const Level& level = hierarchy_.levels[depth];
  const auto smoothAll = [&] {
    for (int sweep = 0; sweep < kSweeps; ++sweep) smooth(depth, sweep % 2 == 1 && level.links.drifts());
  };
  smoothAll();
  if (depth + 1 < std::ssize(tiers_)) {
    Tier &fine = tiers_[depth], &coarse = tiers_[depth + 1];
    const std::ptrdiff_t pitch = kFields * stride_;
    forEachNode(depth, [&](Index i) { findResidual(depth, i, fine.residual.data() + place(i, kFields)); });
    forEachNode(depth + 1, [&](Index i) {
      float* b = coarse.b.data() + place(i, kFields);
      std::fill_n(b, pitch, 0.0F);
      addWeighted(level.restriction[i], fine.residual.data() + kWidth, pitch, pitch, b);
    });
    coarse.x.fill(0);
    const bool twice = depth + 2 < std::ssize(tiers_) && hierarchy_.repaysSecondVisit(depth);
    for (int visit = 0; visit < (twice ? 2 : 1); ++visit) improve(depth + 1);
    forEachNode(depth, [&](Index i) {
      addWeighted(level.prolongation[i], coarse.x.data() + kWidth, pitch, pitch, fine.x.data() + place(i, kFields));
    });
  }
  smoothAll();
}

}  // namespace ocpc
