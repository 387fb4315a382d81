#include "optimise/barriers.hpp"

namespace ocpc {
namespace {

/// The pair with s z = distance · cost · share and the given s − z, both in their natural sizes.
Barrier::Pair centred(double s, double z, double size, double share, double cost, double distance) {
  const double unit = cost * share / size, gap = s / size - z / unit;
  const double larger = (std::abs(gap) + std::hypot(gap, 2 * std::sqrt(distance))) / 2, smaller = distance / larger;
  return {size * (gap > 0 ? larger : smaller), unit * (gap > 0 ? smaller : larger), 0, 0, 0, share};
}

/// s = side · (u − bound), with side 1 for the lower bounds and −1 for the upper.
class BoundBarrier final : public Barrier {
 public:
  BoundBarrier(Subproblem& qp, double side, double distance, const Vector& force)
      : Barrier(side > 0 ? Centre::kLower : Centre::kUpper),
        qp_(qp),
        side_(side),
        bound_(side > 0 ? qp.variables.lower : qp.variables.upper),
        offset_(qp.variables.states) {
    pairs = Array<Pair>(bound_.size(), Pair());
    const Scales& scales = qp.scales();
    for (std::size_t k = 0; k < scales.controls.size(); ++k) {
      forEachIn(qp.variables.controls[k], [&](Index j) {
        if (qp.variables.isPinned(j) || std::isinf(bound_[j])) return;
        const double s = side * (qp.control(j) - bound_[j]);
        const double z = s == 0 && !force.empty() ? std::max(0.0, side * force[offset_ + j]) : 0;
        pairs[j] = centred(s, z, scales.controls[k], qp.variables.share[j], scales.cost, distance);
      });
    }
  }

  void addWeights(Weights& weights) const override {
    parallelFor(pairs.count(), [&](Index j) { weights.controls[j] += pairs[j].z / pairs[j].s; });
  }

  void eliminate(const Step& at, Step& residual) const override {
    parallelFor(pairs.count(), [&](Index j) {
      const Pair& pair = pairs[j];
      if (pair.share > 0) residual.x[offset_ + j] -= side_ * (pair.aim - pair.z * gap(at, j)) / pair.s;
    });
  }

  void recover(const Step& at, const Vector&, const Step& step, const Vector&) override {
    parallelFor(pairs.count(), [&](Index j) {
      Pair& pair = pairs[j];
      if (pair.share == 0) return;
      pair.ds = side_ * step.x[offset_ + j] + gap(at, j);
      pair.dz = (pair.drift() - pair.ds) * pair.z / pair.s;
    });
  }

  void finish(Proposal& proposal) const override {
    parallelFor(pairs.count(), [&](Index j) {
      if (pairs[j].isActive()) proposal.x[offset_ + j] = bound_[j];
    });
  }

 private:
  /// By how much the true slack exceeds s.
  [[nodiscard]] double gap(const Step& at, Index j) const {
    return side_ * (qp_.control(j) - bound_[j] + at.x[offset_ + j]) - pairs[j].s;
  }

  const Subproblem& qp_;
  double side_;
  const Vector& bound_;
  Index offset_;
};

/// w |u| = w (a + b) with u = a − b. The multipliers of a and b are w − ξ and w + ξ, where ξ is the subgradient.
class SparsityBarrier final : public Barrier {
 public:
  SparsityBarrier(Subproblem& qp, double distance)
      : Barrier(Centre::kSparsity), qp_(qp), count_(qp.variables.count()), offset_(qp.variables.states) {
    pairs = Array<Pair>(2 * static_cast<std::size_t>(count_), Pair());
    parallelFor(count_, [&, mu = distance * qp.scales().cost](Index j) {
      const double w = qp.variables.sparsity[j], share = qp.variables.share[j], u = qp.control(j);
      if (w == 0 || qp.variables.isPinned(j)) return;
      const double width = mu * share / w, sum = width + std::hypot(width, u);
      const double larger = (sum + std::abs(u)) / 2, smaller = width * sum / (2 * larger);
      pairs[2 * j + (u > 0 ? 0 : 1)] = {larger, mu * share / larger, 0, 0, 0, share};
      pairs[2 * j + (u > 0 ? 1 : 0)] = {smaller, mu * share / smaller, 0, 0, 0, share};
    });
  }

  void addWeights(Weights& weights) const override {
    forEach([&](Index j, const Pair& a, const Pair& b) { weights.controls[j] += weight(a, b); });
  }

  void eliminate(const Step& at, Step& residual) const override {
    forEach([&](Index j, const Pair& a, const Pair& b) {
      residual.x[offset_ + j] += (b.z - a.z) / 2 + gap(at, j) * weight(a, b);
    });
  }

  void recover(const Step& at, const Vector&, const Step& step, const Vector&) override {
    forEach([&](Index j, const Pair& a, const Pair& b) {
      const double change = (step.x[offset_ + j] + gap(at, j)) * weight(a, b);
      for (const int part : {0, 1}) {
        Pair& pair = pairs[2 * j + part];
        pair.dz = part == 0 ? -change : change;
        pair.ds = pair.drift() - pair.dz * pair.s / pair.z;
      }
    });
  }

  /// The two multipliers must add up to 2w.
  void resume(Step&) override {
    forEach([&](Index j, const Pair& a, const Pair& b) {
      const double factor = 2 * qp_.variables.sparsity[j] / (a.z + b.z);
      for (const int part : {0, 1}) pairs[2 * j + part].z *= factor;
    });
  }

  void finish(Proposal& proposal) const override {
    forEach([&](Index j, const Pair& a, const Pair& b) {
      if (a.isActive() && b.isActive()) proposal.x[offset_ + j] = 0;
    });
  }

 private:
  template <class Visit>
  void forEach(const Visit& visit) const {
    parallelFor(count_, [&](Index j) {
      if (pairs[2 * j].share > 0) visit(j, pairs[2 * j], pairs[2 * j + 1]);
    });
  }

  static double weight(const Pair& a, const Pair& b) { return 1 / (a.s / a.z + b.s / b.z); }

  [[nodiscard]] double gap(const Step& at, Index j) const {
    const Pair &a = pairs[2 * j], &b = pairs[2 * j + 1];
    return qp_.control(j) + at.x[offset_ + j] - a.aim / a.z + b.aim / b.z;
  }

  const Subproblem& qp_;
  Index count_, offset_;
};

/// c + C d + s = 0, where z is the row's multiplier. An equality has no pair.
class RowBarrier final : public Barrier {
 public:
  RowBarrier(Subproblem& qp, double distance, Step& at)
      : Barrier(Centre::kRows), equalities_(qp.point.rows.size(), HUGE_VAL) {
    pairs = Array<Pair>(equalities_.size(), Pair());
    const Scales& scales = qp.scales();
    for (std::size_t g = 0; g < scales.groups.size(); ++g) {
      const auto [rows, equality] = qp.constraints.groups[g];
      const double size = scales.groups[g];
      forEachIn(rows, [&, equality = equality, yield = qp.equalityCompliance(g)](Index i) {
        const double share = qp.constraints.share[i], earlier = distance < 1 ? qp.multipliers[i] : 0;
        if (share == 0) return;
        if (equality) {
          equalities_[i] = yield;
        } else {
          pairs[i] = centred(std::abs(qp.point.rows[i]), earlier, size, share, scales.cost, distance);
        }
        at.rows[i] = equality ? earlier : pairs[i].z;
      });
    }
  }

  void addWeights(Weights& weights) const override {
    parallelFor(pairs.count(), [&](Index i) {
      weights.compliance[i] = pairs[i].share > 0 ? pairs[i].s / pairs[i].z : equalities_[i];
    });
  }

  void eliminate(const Step&, Step& residual) const override {
    parallelFor(pairs.count(),
                [&](Index i) { residual.rows[i] += pairs[i].share > 0 ? pairs[i].aim / pairs[i].z : 0; });
  }

  void recover(const Step&, const Vector& rows, const Step& step, const Vector& change) override {
    parallelFor(pairs.count(), [&](Index i) {
      Pair& pair = pairs[i];
      if (pair.share == 0) return;
      pair.dz = step.rows[i];
      // The two agree but for the error of the solve, and each is exact where the other is not.
      const double byRow = -(rows[i] + change[i]) - pair.s, byProduct = pair.drift() - pair.dz * pair.s / pair.z;
      pair.ds = std::abs(byRow - byProduct) < 0.1 * pair.s ? byRow : byProduct;
    });
  }

  void resume(Step& at) override {
    parallelFor(pairs.count(), [&](Index i) { at.rows[i] = pairs[i].share > 0 ? pairs[i].z : at.rows[i]; });
  }

  void finish(Proposal& proposal) const override {
    parallelFor(pairs.count(), [&](Index i) {
      if (pairs[i].share > 0)
        proposal.multipliers[i] = pairs[i].isActive() ? std::max(0.0, proposal.multipliers[i]) : 0;
    });
  }

 private:
  Vector equalities_;
};

}  // namespace

std::vector<std::unique_ptr<Barrier>> makeBarriers(Subproblem& qp, double distance, const Centre* centre, Step& at) {
  const Variables& variables = qp.variables;
  const auto anyUnknown = [&](const auto& test) {
    return parallelMax(variables.count(), [&](Index j) { return !variables.isPinned(j) && test(j); }) > 0;
  };
  std::vector<std::unique_ptr<Barrier>> barriers;
  const Vector force = distance < 1 && centre == nullptr
                           ? qp.residual({at.x.clone(), at.adjoint.clone(), qp.multipliers.clone()}).x
                           : Vector();
  if (anyUnknown([&](Index j) { return variables.sparsity[j] > 0; })) {
    barriers.push_back(std::make_unique<SparsityBarrier>(qp, distance));
  }
  for (const double side : {1, -1}) {
    if (anyUnknown([&](Index j) { return std::isfinite(side > 0 ? variables.lower[j] : variables.upper[j]); })) {
      barriers.push_back(std::make_unique<BoundBarrier>(qp, side, distance, force));
    }
  }
  if (!at.rows.empty()) barriers.push_back(std::make_unique<RowBarrier>(qp, distance, at));
  for (const auto& barrier : barriers) {
    if (centre == nullptr || centre->pairs[barrier->kind].size() != barrier->pairs.size()) continue;
    parallelFor(barrier->pairs.count(), [&, given = centre->pairs[barrier->kind].data()](Index i) {
      Barrier::Pair& pair = barrier->pairs[i];
      if (pair.share == 0 || given[i].slack == 0) return;
      pair.s = given[i].slack;
      pair.z = given[i].density * pair.share;
    });
    barrier->resume(at);
  }
  return barriers;
}

Centre centreOf(const std::vector<std::unique_ptr<Barrier>>& barriers) {
  Centre centre;
  for (const auto& barrier : barriers) {
    Array<Centre::Pair>& kept = centre.pairs[barrier->kind] = Array<Centre::Pair>(barrier->pairs.size());
    parallelFor(kept.count(), [&](Index i) {
      const Barrier::Pair& pair = barrier->pairs[i];
      kept[i] = pair.share > 0 ? Centre::Pair{pair.s, pair.z / pair.share} : Centre::Pair();
    });
  }
  return centre;
}

}  // namespace ocpc
