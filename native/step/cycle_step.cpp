// The coupled cycle as an inverse of the nodal part of a step. Eliminating the controls leaves
//
//   [ A − B H_uu⁻¹H_uy          −B H_uu⁻¹Bᵀ        ] [y]
//   [ H_yy − H_yu H_uu⁻¹H_uy    Aᵀ − H_yu H_uu⁻¹Bᵀ ] [p],
//
// which is the cycle's system once all but A is lumped. In time, the middle step's A stands for all.
#include "linalg/history_multigrid.hpp"
#include "step/control_inverse.hpp"
#include "step/nodal_solver.hpp"

namespace ocpc {
namespace {

/// In time, the estimate of memory has room for so many.
constexpr int kIterationsInEstimate = 16;
/// Each unknown of the border takes a cycle, so one that grows with the steps is left to CG.
constexpr Index kLargestBorderInTime = 24;

using Readiness = StepSolver::Readiness;

class CycleNodalSolver final : public NodalSolver {
 public:
  explicit CycleNodalSolver(const Derivatives& derivatives)
      : at_(derivatives),
        nodes_(derivatives.grid.size()),
        states_(derivatives.variables.states),
        given_(states_ > nodes_ ? nodes_ : 0),
        middle_(derivatives.states.instants[derivatives.states.instants.size() / 2]) {
    for (const Block& block : at_.jacobian.blocks) {
      if (block.column >= states_) gains_.blocks.emplace_back(block).scale *= -1;
    }
    if (!suits()) return;
    if (at_.grid.halo() != nullptr) {
      if (given_ == 0) spread_ = middle_.own->spreadCycle();
    } else if (given_ > 0) {
      setUpInTime();
    } else if (const Hierarchy* hierarchy = middle_.own->hierarchy()) {
      steady_.emplace(*hierarchy, 0);
    }
  }

  Readiness prepare(const std::vector<Block>& hessian, const Vector& weights) override {
    if (!steady_ && !history_ && !spread_) return Readiness::Unsuited;
    crosses_ = {};
    Array<Coupling> couplings(states_, Coupling());
    const auto isCross = [&](const Block& block) { return block.row < states_ && block.column >= states_; };
    std::ranges::copy_if(hessian, std::back_inserter(crosses_.blocks), isCross);
    for (Block& block : crosses_.blocks) block.scale *= -1;
    crossSums_ = Vector(crosses_.blocks.empty() ? 0 : at_.nodal - states_, 0);
    Vector links(history_ ? states_ : 0, 0);
    for (const Block& block : hessian) {
      if (block.row >= states_) continue;
      parallelFor(nodes_, [&, later = std::max(block.row, block.column)](Index i) {
        double& sum = block.row == block.column
                          ? couplings[later + i].m
                          : (later < states_ ? links[later + i] : crossSums_[later - states_ + i]);
        sum += block.scale * block.matrix->sum(i);
      });
    }
    inverse_.emplace(at_.grid, hessian, Range{states_, at_.nodal}, weights.data());
    if (inverse_->isStiff() || !inverse_->isPositive()) return Readiness::Unsuited;
    for (const Block& block : gains_.blocks) {
      const double* inverse = &inverse_->lumpedInverse()[block.column - states_];
      parallelFor(nodes_, [&](Index i) {
        const double b = -block.scale * block.matrix->sum(i),
                     h = crossSums_.empty() ? 0 : crossSums_[block.column - states_ + i];
        Coupling& own = couplings[block.row + i];
        own = {own.shift - b * h * inverse[i], own.c + b * b * inverse[i], own.m - h * h * inverse[i]};
      });
    }
    const NodalMatrix& matrix = *middle_.own->matrix();
    rho_ = adjointScaleFor(
        typicalOf(nodes_, [&](Index i) { return middle_.own->fixed()[i] != 0 ? 0 : matrix.diagonal(i); }),
        typicalOf(states_, [&](Index i) { return couplings[i].m; }),
        typicalOf(states_, [&](Index i) { return couplings[i].c; }));
    const auto couplingAt = [&](Index k) {
      const auto [shift, c, m] = couplings[given_ + k];
      return Coupling{std::max(shift, 0.0) + (history_ ? reactionBeyondMiddle(given_ + k) : 0), c * rho_,
                      std::max(m, 0.0) / rho_};
    };
    if (steady_) steady_->couple(couplingAt);
    if (spread_) {
      parallelFor(nodes_, [&](Index i) { couplings[i] = couplingAt(i); });
      spread_->couple(couplings.data());
    }
    if (history_) history_->couple(couplingAt, [&](Index k) { return std::max(links[given_ + k], 0.0) / rho_; });
    return Readiness::Ready;
  }

  void solve(double* values) override {
    double *p = values, *y = values + states_, *u = y + states_;
    for (const Block& block : gains_.blocks) {
      const Index offset = block.column - states_;
      vectorFor(nodes_, [&, inverse = &inverse_->lumpedInverse()[offset]](Index i) {
        const double alone = u[offset + i] * inverse[i];
        p[block.row + i] += block.scale * block.matrix->sum(i) * alone;
        if (!crossSums_.empty()) y[block.row + i] -= crossSums_[offset + i] * alone;
      });
    }
    const auto load = [p = p + given_, y = y + given_, inverse = 1 / rho_](Index i) {
      return std::array{p[i], y[i] * inverse};
    };
    const auto store = [p = p + given_, y = y + given_, rho = rho_](Index i, const std::array<double, 2>& x) {
      y[i] = x[0];
      p[i] = x[1] * rho;
    };
    if (steady_) steady_->cycleOn(load, store);
    if (history_) history_->cycleOn(load, store);
    if (spread_) {
      parallelFor(nodes_, [&](Index i) { y[i] = load(i)[1]; });
      spread_->cycle(p, y);
      parallelFor(nodes_, [&](Index i) { store(i, {p[i], y[i]}); });
    }
    for (double* start : {p, y}) std::fill_n(start, given_, 0.0);
    gains_.addTransposedProduct(p, y);
    crosses_.addTransposedProduct(y, y);
    inverse_->solve(u);
  }

 private:
  /// The cycle holds the state still where it is given, and lumps each field into the one step on which it acts.
  [[nodiscard]] bool suits() const {
    if (at_.nodal == states_ || (given_ > 0 && at_.borderSize() > kLargestBorderInTime)) return false;
    const Mask& fixed = middle_.own->fixed();
    bool movesGiven = false;
    for (const SparseLine& line : at_.jacobian.columns) {
      line.entries->forEach([&](Index i, double) { movesGiven = movesGiven || line.offset < given_ || fixed[i] != 0; });
    }
    std::vector<int> uses(at_.nodal / nodes_);
    const NodalMatrix* last = nullptr;
    return !onAnyRank(movesGiven) && std::ranges::all_of(gains_.blocks, [&](const Block& block) {
      return block.row >= given_ && ++uses[block.column / nodes_] == 1 &&
             (std::exchange(last, block.matrix.get()) == block.matrix.get() || isSource(*block.matrix, fixed));
    });
  }

  /// Lumping misses a control that stands in a Dirichlet value or beside a derivative.
  static bool isSource(const NodalMatrix& gain, const Mask& fixed) {
    const auto [sums, entries, atFixed] = parallelSums<3>(gain.rows(), [&](Index i, auto& total) {
      total[0] += std::abs(gain.sum(i));
      gain.forEachInRow(i, false, [&](Index, double value) { total[fixed[i] != 0 ? 2 : 1] += std::abs(value); });
    });
    return atFixed == 0 && sums >= entries / 2;
  }

  void setUpInTime() {
    const Entries &own = *middle_.own->matrix()->entries(), &lag = *middle_.earlier->entries();
    Entries steady{own.pattern, own.values.clone(), own.diagonal.clone(), own.rowSum.clone()};
    addScaled(steady.values, 1, lag.values);
    addScaled(steady.diagonal, 1, lag.diagonal);
    addScaled(steady.rowSum, 1, lag.rowSum);
    const Mask& fixed = middle_.own->fixed();
    if (parallelMax(nodes_, [&](Index i) { return fixed[i] == 0 && !(steady.diagonal[i] > 0); }) > 0) return;
    history_.emplace(middle_.own->hierarchyOf(std::make_shared<const Entries>(std::move(steady)), 1), lag,
                     states_ / nodes_ - 1);
  }

  [[nodiscard]] double reactionBeyondMiddle(Index entry) const {
    const auto reaction = [i = entry % nodes_](const StateSolver::Instant& instant) {
      return instant.own->matrix()->sum(i) + instant.earlier->sum(i);
    };
    const StateSolver::Instant& instant = at_.states.instants[entry / nodes_];
    return instant.own == middle_.own ? 0 : std::max(reaction(instant), 0.0) - std::max(reaction(middle_), 0.0);
  }

  const Derivatives& at_;
  /// `given_` counts the states of the start of time.
  Index nodes_, states_, given_;
  const StateSolver::Instant& middle_;
  /// −B, −H_yu and the row sums of H_yu.
  BlockMatrix gains_, crosses_;
  Vector crossSums_;
  std::optional<ControlInverse> inverse_;
  std::optional<Multigrid> steady_;
  std::optional<HistoryMultigrid> history_;
  SpreadCoupledCycle* spread_ = nullptr;
  double rho_ = 1;
};

}  // namespace

std::unique_ptr<StepSolver> makeCycleStepSolver(const Derivatives& derivatives, int iterations,
                                                std::function<int()> atMost) {
  // Each iteration keeps a vector of (p, y, u).
  const double room =
      kIterationsInEstimate + derivatives.grid.factorBytes / (3.0 * sizeof(double) * derivatives.wholeStates());
  const int vectors = static_cast<int>(std::min(room, 1e6));
  // In time, CG is quick on most of what the cycle is slow on.
  const bool isInTime = derivatives.states.instants.size() > 1;
  return makeBordered(derivatives, std::make_unique<CycleNodalSolver>(derivatives),
                      isInTime ? GmresLimits{std::min(iterations, vectors), vectors}
                               : GmresLimits{iterations, vectors, std::move(atMost)});
}

}  // namespace ocpc
