// The whole system of a step, in the unknowns (p, x, ν). Pointwise constraints are eliminated. ν holds the multiplier
// of each scalar constraint, and one more for each eigenvector v of the Hessian's outer part: vᵀG δx − ν / eigenvalue =
// 0. The uniform controls and ν are the border, which the preconditioner eliminates exactly.
#include <map>

#include "linalg/dense.hpp"
#include "linalg/dense_kernels.hpp"
#include "step/nodal_solver.hpp"

namespace ocpc {
namespace {

class Bordered final : public StepSolver {
 public:
  Bordered(const Derivatives& derivatives, std::unique_ptr<NodalSolver> nodal, GmresLimits limits)
      : at_(derivatives),
        nodal_(std::move(nodal)),
        limits_(std::move(limits)),
        states_(derivatives.variables.states),
        nodalSize_(states_ + derivatives.nodal),
        firstRow_(states_ + derivatives.variables.size()),
        scalarRows_(derivatives.point.rows.count() - derivatives.nodalRows) {}

  Readiness prepare(const Weights& weights) override {
    weights_ = &weights;
    gmres_.reset();
    whole_ = {};
    diagonaliseOuterPart();
    const std::vector<Block> hessian = nodalHessian();
    const Readiness readiness = nodal_->prepare(hessian, weights.controls);
    if (readiness != Readiness::Ready) return readiness;
    joinMatrices(hessian);
    const Index borderNegatives = eliminateBorder();
    if (schur_->isSingular()) return Readiness::Indefinite;
    gmres_.emplace(BalancedGmres::System{[this](const Vector& v, Vector& out) { multiply(v, out); },
                                         [this](Vector& v) { precondition(v); }, norms()},
                   limits_);
    if (const auto negatives = nodal_->extraNegatives()) {
      return *negatives + borderNegatives == 0 ? Readiness::Convex : Readiness::Indefinite;
    }
    return Readiness::Ready;
  }

  Solved solve(const Step& residual, double error, Step& step) override {
    const Vector& compliance = weights_->compliance;
    Vector v;
    const KrylovResult result = gmres_->solve([&] { return rightSide(residual); }, error, v);
    copyEntries(v.data(), states_, step.adjoint.data());
    copyEntries(v.data() + states_, step.x.count(), step.x.data());
    const Vector change = at_.rowsAlong(step.x.data());
    parallelFor(compliance.count(), [&](Index i) {
      step.rows[i] =
          i < at_.nodalRows ? (change[i] + residual.rows[i]) / compliance[i] : v[firstRow_ + i - at_.nodalRows];
    });
    return {result.iterations, result.error};
  }

 private:
  [[nodiscard]] Vector rightSide(const Step& residual) const {
    Vector v(size());
    vectorFor(states_, [to = v.data(), from = residual.adjoint.data()](Index i) { to[i] = -from[i]; });
    vectorFor(residual.x.count(), [to = v.data() + states_, from = residual.x.data()](Index i) { to[i] = -from[i]; });
    for (Index k = 0; k < size() - firstRow_; ++k)
      v[firstRow_ + k] = k < scalarRows_ ? -residual.rows[at_.nodalRows + k] : 0;
    const Vector forces = tabulate(residual.rows.count(), [&](Index i) {
      return i < at_.nodalRows ? -residual.rows[i] / weights_->compliance[i] : 0;
    });
    at_.addRowsTransposed(forces.data(), v.data() + states_);
    return v;
  }

  [[nodiscard]] Index size() const { return firstRow_ + scalarRows_ + static_cast<Index>(eigenvalues_.size()); }

  /// Of the border's unknown k: infinite if it is left out.
  [[nodiscard]] double borderWeight(Index k) const {
    if (k < firstRow_) return weights_->controls[k - 2 * states_];
    if (k < firstRow_ + scalarRows_) return -weights_->compliance[at_.nodalRows + k - firstRow_];
    return -1 / eigenvalues_[k - firstRow_ - scalarRows_];
  }

  void diagonaliseOuterPart() {
    std::map<Index, int> places;
    for (const Triplet& entry : at_.hessian.outer.entries) places.insert({{entry.row, 0}, {entry.column, 0}});
    int count = 0;
    for (auto& [number, place] : places) place = count++;
    DenseMatrix outer(count);
    std::vector<double> scale(count);
    for (const auto& [row, column, value] : at_.hessian.outer.entries) {
      outer(places[column], places[row]) = outer(places[row], places[column]) += value;
    }
    for (int i = 0; i < count; ++i) scale[i] = outer(i, i) != 0 ? std::sqrt(std::abs(outer(i, i))) : 1;
    for (int k = 0; k < count * count; ++k) outer.entries[k] /= scale[k / count] * scale[k % count];
    eigenvalues_.clear();
    eigenvectors_ = {};
    if (count == 0) return;
    const Spectrum spectrum = spectrumOf(outer);
    const double largest = std::max(-spectrum.values.front(), spectrum.values.back());
    for (int k = 0; k < count; ++k) {
      if (std::abs(spectrum.values[k]) <= 1e-14 * largest) continue;
      for (const auto& [number, place] : places) {
        const double entry = spectrum.vectors(k, place) * scale[place];
        if (entry != 0) eigenvectors_.entries.push_back({static_cast<Index>(eigenvalues_.size()), number, entry});
      }
      eigenvalues_.push_back(spectrum.values[k]);
    }
  }

  /// H's blocks, and CᵀE⁻¹C for the pointwise constraints.
  std::vector<Block> nodalHessian() {
    std::vector<Block> blocks = at_.hessian.direct.blocks;
    stiffness_ = Vector(at_.variables.size(), 0);
    for (const Block& a : at_.rows.direct.blocks) {
      const auto& all = at_.rows.direct.blocks;
      for (const Block& b : std::span(std::ranges::lower_bound(all, a.row, {}, &Block::row),
                                      std::ranges::upper_bound(all, a.row, {}, &Block::row))) {
        if (a.column > b.column) continue;
        Vector product = tabulate(at_.grid.size(), [&](Index i) {
          return a.matrix->diagonal(i) * b.matrix->diagonal(i) / weights_->compliance[a.row + i];
        });
        if (a.column == b.column)
          parallelFor(product.count(), [&](Index i) { stiffness_[a.column + i] += product[i]; });
        blocks.push_back({a.column, b.column, std::make_shared<const NodalMatrix>(std::move(product))});
      }
    }
    forEachIn({states_, at_.nodal}, [&](Index i) {
      if (const double weight = weights_->controls[i - states_]; std::isfinite(weight)) stiffness_[i] += weight;
    });
    return blocks;
  }

  /// Whether the blocks of `nodalHessian` hold all that the rows add.
  [[nodiscard]] bool rowsAreBlocks() const { return scalarRows_ == 0 && at_.rows.direct.columns.empty(); }

  /// In one matrix, each stretch of a vector is read once for all the blocks.
  void joinMatrices(const std::vector<Block>& hessian) {
    whole_.append(at_.jacobian, 0, states_);
    BlockMatrix curvature = at_.hessian.direct;
    if (rowsAreBlocks()) curvature.blocks = hessian;
    whole_.append(curvature, states_, states_);
    for (Index first = 0, nodes = at_.grid.size(); first < at_.nodal - states_; first += nodes) {
      const auto weightAt = [own = &weights_->controls[first]](Index i) { return std::isinf(own[i]) ? 0 : own[i]; };
      if (parallelMax(nodes, [&](Index i) { return std::abs(weightAt(i)); }) == 0) continue;
      const Index place = 2 * states_ + first;
      whole_.blocks.push_back({place, place, std::make_shared<const NodalMatrix>(tabulate(nodes, weightAt))});
    }
  }

  /// The result is of no use where a nodal unknown is held, and the preconditioner clears it there.
  void multiply(const Vector& v, Vector& out) const {
    const double* x = v.data() + states_;
    double* force = out.data() + states_;
    out.fill(0);
    whole_.addSymmetricProduct(v.data(), out.data());
    if (!rowsAreBlocks()) {
      Vector rows = at_.rowsAlong(x);
      parallelFor(rows.count(), [&](Index i) {
        const Index k = firstRow_ + i - at_.nodalRows;
        if (i >= at_.nodalRows) out[k] = rows[i];
        rows[i] = i >= at_.nodalRows ? v[k] : rows[i] / weights_->compliance[i];
      });
      at_.addRowsTransposed(rows.data(), force);
    }
    if (!eigenvalues_.empty()) {
      eigenvectors_.addProduct(at_.numbersAlong(x).data(), out.data() + firstRow_ + scalarRows_);
      Vector pulls(at_.numberValues.size(), 0);
      eigenvectors_.addTransposedProduct(v.data() + firstRow_ + scalarRows_, pulls.data());
      at_.addNumbersTransposed(pulls, force);
    }
    forEachIn({nodalSize_, size()}, [&](Index k) {
      const double weight = borderWeight(k);
      out[k] = std::isinf(weight) ? 0 : out[k] + weight * v[k];
    });
  }

  /// Forms the Schur complement D − CᵀP⁻¹C. Returns its negative eigenvalues beyond those that the rows account for.
  Index eliminateBorder() {
    border_.clear();
    columns_.clear();
    solved_.clear();
    Index expected = 0;
    for (Index k = nodalSize_; k < size(); ++k) {
      const double weight = fromLead(borderWeight(k));
      if (std::isinf(weight)) continue;
      expected += k >= firstRow_ && weight <= 0 ? 1 : 0;
      border_.push_back(k);
      Vector unit(size(), 0);
      unit[k] = onLead(1);
      multiply(unit, columns_.emplace_back(size()));
      nodal_->solve(solved_.emplace_back(Vector::copyOf(columns_.back().data(), nodalSize_)).data());
    }
    const int count = static_cast<int>(border_.size());
    DenseMatrix schur(count);
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < count; ++j) schur(i, j) = fromLead(columns_[j][border_[i]]) - dot(solved_[j], columns_[i]);
    }
    borderScale_.assign(count, 1);
    for (int i = 0; i < count; ++i) borderScale_[i] = schur(i, i) != 0 ? 1 / std::sqrt(std::abs(schur(i, i))) : 1;
    for (int k = 0; k < count * count; ++k) schur.entries[k] *= borderScale_[k / count] * borderScale_[k % count];
    schur_.emplace(Slab{schur.entries.data(), count}, count);
    return negativeEigenvalues({schur.entries.data(), count}, count) - expected;
  }

  void precondition(Vector& v) {
    std::vector<double> border;
    for (const Index k : border_) border.push_back(v[k]);
    takeFromLead(border);
    std::fill(v.begin() + nodalSize_, v.end(), 0.0);
    nodal_->solve(v.data());
    for (std::size_t k = 0; k < border.size(); ++k) border[k] = borderScale_[k] * (border[k] - dot(v, columns_[k]));
    schur_->solve(border.data());
    for (std::size_t k = 0; k < border.size(); ++k) {
      v[border_[k]] = onLead(borderScale_[k] * border[k]);
      addScaled(v, -borderScale_[k] * border[k], solved_[k]);
    }
  }

  /// The error counts in L2 for each field, and also in the energy of the barriers, whose slacks must be right however
  /// small they are.
  std::vector<BalancedGmres::Stretch> norms() {
    std::vector<BalancedGmres::Stretch> stretches;
    for (Index first = 0; first < 2 * states_; first += at_.grid.size())
      stretches.push_back({first / states_, first, at_.grid.volume});
    stretches.push_back({2, states_, stiffness_});
    borderDensity_.assign(size() - nodalSize_, 0);
    for (std::size_t k = 0; k < border_.size(); ++k)
      borderDensity_[border_[k] - nodalSize_] = 1 / (borderScale_[k] * borderScale_[k]);
    stretches.push_back({3, nodalSize_, borderDensity_});
    for (const Range control : at_.variables.controls) {
      if (states_ + control.begin >= at_.nodal) break;
      stretches.push_back({stretches.back().norm + 1, 2 * states_ + control.begin,
                           std::span(at_.variables.share).subspan(control.begin, control.size())});
    }
    return stretches;
  }

  const Derivatives& at_;
  std::unique_ptr<NodalSolver> nodal_;
  GmresLimits limits_;
  Index states_, nodalSize_, firstRow_, scalarRows_;
  const Weights* weights_ = nullptr;
  /// J, and H with the weights of the nodal unknowns.
  BlockMatrix whole_;
  std::vector<double> eigenvalues_;
  BlockMatrix eigenvectors_;
  /// The diagonal that the barriers add to H.
  Vector stiffness_;
  /// The border's unknowns, their columns C, and P⁻¹C.
  std::vector<Index> border_;
  std::vector<Vector> columns_, solved_;
  std::vector<double> borderScale_, borderDensity_;
  std::optional<PivotBlock> schur_;
  std::optional<BalancedGmres> gmres_;
};

}  // namespace

std::unique_ptr<StepSolver> makeBordered(const Derivatives& derivatives, std::unique_ptr<NodalSolver> nodal,
                                         GmresLimits limits) {
  return std::make_unique<Bordered>(derivatives, std::move(nodal), std::move(limits));
}

}  // namespace ocpc
