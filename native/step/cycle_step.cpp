// The coupled cycle as an inverse of the nodal part of a steady problem's step. Eliminating the controls leaves
//
//   [ A − B H_uu⁻¹H_uy          −B H_uu⁻¹Bᵀ        ] [y]
//   [ H_yy − H_yu H_uu⁻¹H_uy    Aᵀ − H_yu H_uu⁻¹Bᵀ ] [p],
//
// which is the cycle's system once all but A is lumped.
#include "step/control_inverse.hpp"
#include "step/nodal_solver.hpp"

namespace ocpc {
namespace {

/// Where the cycle suits, it needs about a quarter of these.
constexpr int kMaxIterations = 40;

using Readiness = StepSolver::Readiness;

class CycleNodalSolver final : public NodalSolver {
 public:
  explicit CycleNodalSolver(const Derivatives& derivatives) : at_(derivatives), nodes_(derivatives.grid.size()) {}

  Readiness prepare(const std::vector<Block>& hessian, const Vector& weights) override {
    if (at_.variables.states != nodes_ || at_.nodal == nodes_) return Readiness::Unsuited;
    SparseSolver& state = *at_.states.instants[0].own;
    gains_ = crosses_ = {};
    for (const Block& block : at_.jacobian.blocks) {
      if (block.column > 0) gains_.blocks.push_back(block);
    }
    for (const Block& block : hessian) {
      if (block.row == 0 && block.column > 0) crosses_.blocks.push_back(block);
    }
    Array<Coupling> couplings(nodes_);
    parallelFor(nodes_, [&](Index i) { couplings[i] = {0, 0, lumped(hessian, 0, i)}; });
    inverses_.clear();
    for (Index offset = nodes_; offset < at_.nodal; offset += nodes_) {
      const auto& inverse = *inverses_.emplace_back(std::make_unique<ControlInverse>(
          at_.grid, hessian, offset, Vector::copyOf(weights.data() + offset - nodes_, nodes_)));
      if (inverse.isStiff() || !inverse.isPositive() || !actsAsSource(offset, state.fixed()))
        return Readiness::Unsuited;
      parallelFor(nodes_, [&](Index i) {
        const double b = lumped(gains_.blocks, offset, i), h = lumped(crosses_.blocks, offset, i),
                     d = inverse.lumped(i);
        couplings[i] = {couplings[i].shift - b * h / d, couplings[i].c + b * b / d, couplings[i].m - h * h / d};
      });
    }
    if (state.hierarchy() == nullptr) return Readiness::Unsuited;
    rho_ = adjointScaleFor(state.hierarchy()->unit, typicalOf(nodes_, [&](Index i) { return couplings[i].m; }),
                           typicalOf(nodes_, [&](Index i) { return couplings[i].c; }));
    if (!multigrid_) multigrid_.emplace(*state.hierarchy(), 0);
    multigrid_->couple([&](Index i) {
      return Coupling{std::max(couplings[i].shift, 0.0), couplings[i].c * rho_, std::max(couplings[i].m, 0.0) / rho_};
    });
    return Readiness::Ready;
  }

  void solve(double* values) override {
    double *p = values, *y = values + nodes_;
    const auto solveControls = [&](double* x) {
      for (std::size_t k = 0; k < inverses_.size(); ++k) inverses_[k]->solve(x + (k + 1) * nodes_);
    };
    Vector alone = Vector::copyOf(y, at_.nodal);
    solveControls(alone.data());
    rescale(alone, -1);
    gains_.addProduct(alone.data(), p);
    crosses_.addProduct(alone.data(), y);
    multigrid_->cycleOn(
        [&, inverse = 1 / rho_](Index i) {
          return std::array{p[i], y[i] * inverse};
        },
        [&](Index i, const std::array<double, 2>& x) {
          y[i] = -x[0];
          p[i] = -x[1] * rho_;
        });
    gains_.addTransposedProduct(p, y);
    crosses_.addTransposedProduct(y, y);
    solveControls(y);
    vectorFor(2 * nodes_, [&](Index k) { values[k] = -values[k]; });
  }

 private:
  /// The row sum of the blocks in the first row of blocks and at `column`.
  static double lumped(const std::vector<Block>& blocks, Index column, Index i) {
    double sum = 0;
    for (const Block& block : blocks)
      sum += block.row == 0 && block.column == column ? block.scale * block.matrix->sum(i) : 0;
    return sum;
  }

  /// Lumping misses a control that stands in a Dirichlet value or beside a derivative.
  [[nodiscard]] bool actsAsSource(Index offset, const Mask& fixed) const {
    for (const Block& block : gains_.blocks) {
      if (block.column != offset) continue;
      const auto [sums, entries, atFixed] = parallelSums<3>(nodes_, [&](Index i, auto& total) {
        total[0] += std::abs(block.matrix->sum(i));
        block.matrix->forEachInRow(i, false,
                                   [&](Index, double value) { total[fixed[i] != 0 ? 2 : 1] += std::abs(value); });
      });
      if (atFixed > 0 || sums < entries / 2) return false;
    }
    return true;
  }

  const Derivatives& at_;
  Index nodes_;
  /// B and H_yu.
  BlockMatrix gains_, crosses_;
  std::vector<std::unique_ptr<ControlInverse>> inverses_;
  std::optional<Multigrid> multigrid_;
  double rho_ = 1;
};

}  // namespace

std::unique_ptr<StepSolver> makeCycleStepSolver(const Derivatives& derivatives) {
  return makeBordered(derivatives, std::make_unique<CycleNodalSolver>(derivatives), kMaxIterations);
}

}  // namespace ocpc
