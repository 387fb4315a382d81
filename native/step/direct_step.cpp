// Sparse factors of the nodal part of a step's system.
#include "step/nodal_solver.hpp"

namespace ocpc {
namespace {

/// The factors are exact but for rounding, which a few iterations remove.
constexpr int kMaxIterations = 20;

Sheets sheetsOf(const Derivatives& at) {
  const auto isSteadyField = [&](Range control) {
    return at.variables.states + control.begin < at.nodal && control.size() == at.grid.size();
  };
  const int instants = at.variables.states / at.grid.size();
  return {instants, instants > 1 && std::ranges::any_of(at.variables.controls, isSteadyField)};
}

/// For the fields of (p, y, u). A control in time has no value at the start.
std::vector<int> sheetOfEachField(const Derivatives& at) {
  const Sheets sheets = sheetsOf(at);
  std::vector<int> result;
  for (int k = 0; k < 2 * sheets.instants; ++k) result.push_back(k % sheets.instants);
  for (const Range control : at.variables.controls) {
    const int fields = at.variables.states + control.begin < at.nodal ? control.size() / at.grid.size() : 0;
    for (int k = 0; k < fields; ++k) result.push_back(fields == 1 ? sheets.count() - 1 : k + 1);
  }
  return result;
}

class DirectNodalSolver final : public NodalSolver {
 public:
  explicit DirectNodalSolver(const Derivatives& derivatives)
      : at_(derivatives), states_(derivatives.variables.states) {}

  StepSolver::Readiness prepare(const std::vector<Block>& hessian, const Vector& weights) override {
    const Index nodes = at_.grid.size();
    std::vector<Block> blocks;
    for (const Block& block : at_.jacobian.blocks) blocks.emplace_back(block).column += states_;
    for (const Block& block : hessian)
      blocks.push_back({block.row + states_, block.column + states_, block.matrix, block.scale});
    for (Index offset = 0; offset < at_.nodal - states_; offset += nodes) {
      Vector added =
          tabulate(nodes, [&](Index i) { return std::isinf(weights[offset + i]) ? 0 : weights[offset + i]; });
      blocks.push_back(
          {2 * states_ + offset, 2 * states_ + offset, std::make_shared<const NodalMatrix>(std::move(added))});
    }
    factors_.reset();
    factors_ = at_.grid.factor(blocks, scaleFor(blocks, weights),
                               at_.convex ? Factors::Kind::Symmetric : Factors::Kind::SymmetricWithInertia,
                               sheetsOf(at_), sheetOfEachField(at_));
    return factors_->isSingular() ? StepSolver::Readiness::Indefinite : StepSolver::Readiness::Ready;
  }

  void solve(double* values) override { factors_->solve(values, false); }

  [[nodiscard]] std::optional<Index> extraNegatives() const override {
    return at_.convex ? std::nullopt
                      : std::optional(factors_->negativeEigenvalues() - static_cast<Index>(at_.wholeStates()));
  }

 private:
  /// Scales so that pivoting does not depend on the units.
  [[nodiscard]] Vector scaleFor(const std::vector<Block>& blocks, const Vector& weights) const {
    const Index nodes = at_.grid.size();
    // For y and u the diagonal of H; for p that of A; and for u also the largest diagonal entry of B.
    Vector diagonal(states_ + at_.nodal, 0), gain(diagonal.size(), 0);
    for (const Block& block : blocks) {
      parallelFor(nodes, [&](Index i) {
        const double entry = block.scale * block.matrix->diagonal(i);
        if (block.row == block.column || (block.row < states_ && block.column == block.row + states_))
          diagonal[block.row + i] += entry;
        if (block.row < states_) gain[block.column + i] = std::max(gain[block.column + i], std::abs(entry));
      });
    }
    const auto isFree = [&](Index k) { return !std::isinf(weights[k - 2 * states_]); };
    const double rho = adjointScaleFor(typicalOf(states_, [&](Index k) { return std::abs(diagonal[k]); }),
                                       typicalOf(states_, [&](Index k) { return std::abs(diagonal[states_ + k]); }),
                                       typicalOf(at_.nodal - states_, [&](Index j) {
                                         const Index k = 2 * states_ + j;
                                         return isFree(k) ? gain[k] * gain[k] / std::abs(diagonal[k]) : 0;
                                       }));
    const auto ofAdjoint = [&](Index k) {
      return diagonal[k] != 0 ? std::sqrt(rho / std::abs(diagonal[k])) : std::sqrt(rho);
    };
    return tabulate(diagonal.count(), [&](Index k) {
      if (k < 2 * states_) return k < states_ ? ofAdjoint(k) : ofAdjoint(k - states_) / rho;
      if (!isFree(k)) return 0.0;
      const double size = std::max(std::sqrt(std::abs(diagonal[k])), gain[k] * ofAdjoint(states_ - nodes + k % nodes));
      return size > 0 ? 1 / size : 1;
    });
  }

  const Derivatives& at_;
  Index states_;
  std::unique_ptr<Factors> factors_;
};

}  // namespace

double directWork(const Derivatives& at, double most) {
  const Variables& variables = at.variables;
  const double controls = parallelSum(at.nodal - variables.states, [&](Index j) { return !variables.isPinned(j); });
  const double unknowns = 2 * at.wholeStates() + controls, width = unknowns / at.wholeStates();
  const double border = at.borderSize();
  // The border takes a substitution for each of its unknowns, and a product for each pair.
  const Sheets sheets = sheetsOf(at);
  if (16 * border * unknowns > at.grid.factorBytes * rankCount()) return HUGE_VAL;
  return at.grid.factorWork(width, true, most, sheets) +
         border * unknowns * (500 * width * std::sqrt(sheets.count()) + 4 * border);
}

std::unique_ptr<StepSolver> makeDirectStepSolver(const Derivatives& derivatives) {
  return makeBordered(derivatives, std::make_unique<DirectNodalSolver>(derivatives), {kMaxIterations, kMaxIterations});
}

}  // namespace ocpc
