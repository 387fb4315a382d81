// The whole system of a step, in the unknowns (p, x, ν). Pointwise constraints are eliminated. ν holds the multiplier
// of each scalar constraint, and one more for each eigenvector v of the Hessian's outer part: vᵀG δx − ν / eigenvalue =
// 0. The uniform controls and ν are the border, which the preconditioner eliminates exactly.
#include <map>

#include "linalg/dense.hpp"
#include "linalg/dense_kernels.hpp"
#include "linalg/double_gmres.hpp"
#include "step/nodal_solver.hpp"

namespace ocpc {
namespace {

/// Factors that have left this many times less than the error asked for are used without a check.
constexpr double kExactMargin = 1e6;
/// An error may be this many times what GMRES took it for.
constexpr double kOverrated = 10;
constexpr int kMaxRounds = 2;
/// The norms that come before those of the controls.
constexpr int kFixedNorms = 4;

class Bordered final : public StepSolver {
 public:
  Bordered(const Derivatives& derivatives, std::unique_ptr<NodalSolver> nodal, int maxIterations)
      : at_(derivatives),
        nodal_(std::move(nodal)),
        maxIterations_(maxIterations),
        states_(derivatives.variables.states),
        nodalSize_(states_ + derivatives.nodal),
        firstRow_(states_ + derivatives.variables.size()),
        scalarRows_(derivatives.point.rows.count() - derivatives.nodalRows) {}

  Readiness prepare(const Weights& weights) override {
    weights_ = &weights;
    shownError_ = HUGE_VAL;
    diagonaliseOuterPart();
    const Readiness readiness = nodal_->prepare(nodalHessian(), weights.controls);
    if (readiness != Readiness::Ready) return readiness;
    const Index borderNegatives = eliminateBorder();
    if (schur_->isSingular()) return Readiness::Indefinite;
    if (const auto negatives = nodal_->extraNegatives()) {
      return *negatives + borderNegatives == 0 ? Readiness::Convex : Readiness::Indefinite;
    }
    return Readiness::Ready;
  }

  Solved solve(const Step& residual, double error, Step& step) override {
    const Vector& compliance = weights_->compliance;
    Vector v(size(), 0);
    const Vector forces =
        tabulate(compliance.count(), [&](Index i) { return i < at_.nodalRows ? residual.rows[i] / compliance[i] : 0; });
    copyEntries(residual.adjoint.data(), states_, v.data());
    copyEntries(residual.x.data(), residual.x.count(), v.data() + states_);
    at_.addRowsTransposed(forces.data(), v.data() + states_);
    std::copy_n(residual.rows.data() + at_.nodalRows, scalarRows_, v.data() + firstRow_);
    rescale(v, -1);
    KrylovResult result{1, shownError_, kExactMargin * shownError_};
    if (result.error <= error) {
      precondition(v);
    } else {
      result = iterate(v, error);
      if (result.iterations == 1) shownError_ = result.error;
    }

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
  /// Turns the right side into the solution. With a small α the first estimate of a control is the difference of two
  /// large terms, and may be far too large to measure the error against. Then the solution is, in another round.
  KrylovResult iterate(Vector& v, double error) {
    const auto apply = [&](const Vector& given, Vector& image) {
      multiply(given, image);
      precondition(image);
    };
    const Vector right = v.clone();
    precondition(v);
    std::vector<double> squares = squaresOf(v);
    KrylovResult result = solveByGmres(apply, errorWeights(squares), v, error, maxIterations_);
    for (int round = 0; round < kMaxRounds && result.error <= error; ++round) {
      const std::vector<double> before = std::exchange(squares, squaresOf(v));
      double overrated = 1;
      for (std::size_t k = 0; k < squares.size(); ++k) {
        if (std::isnormal(squares[k])) overrated = std::max(overrated, std::sqrt(before[k] / squares[k]));
      }
      if (overrated * result.error <= kOverrated * error) break;
      Vector rest(size());
      multiply(v, rest);
      rescale(rest, -1);
      addScaled(rest, 1, right);
      precondition(rest);
      const Vector weights = errorWeights(squares);
      const double left = std::sqrt(parallelSum(size(), [&](Index k) { return weights[k] * rest[k] * rest[k]; }));
      const KrylovResult more = solveByGmres(apply, weights, rest, std::min(0.3, error / left), maxIterations_);
      addScaled(v, 1, rest);
      result = {result.iterations + 1 + more.iterations, more.reduction, std::min(left, 1.0) * more.error};
    }
    return result;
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

  void multiply(const Vector& v, Vector& out) const {
    const double* x = v.data() + states_;
    double* force = out.data() + states_;
    out.fill(0);
    at_.jacobian.addProduct(x, out.data());
    at_.jacobian.addTransposedProduct(v.data(), force);
    at_.hessian.direct.addSymmetricProduct(x, force);
    if (!at_.point.rows.empty()) {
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
    forEachIn({2 * states_, size()}, [&](Index k) {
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
  /// small they are. Calls visit(norm, first, density) for each stretch of the unknowns that a norm weighs.
  template <class Visit>
  void forEachNorm(const Visit& visit) const {
    const Index nodes = at_.grid.size();
    for (Index first = 0; first < 2 * states_; first += nodes) {
      visit(first / states_, first, std::span(at_.grid.volume.data(), nodes));
    }
    visit(2, states_, std::span(stiffness_.data(), stiffness_.size()));
    std::vector<double> inverseScales(size() - nodalSize_);
    for (std::size_t k = 0; k < border_.size(); ++k)
      inverseScales[border_[k] - nodalSize_] = 1 / (borderScale_[k] * borderScale_[k]);
    visit(3, nodalSize_, std::span<const double>(inverseScales));
    int norm = kFixedNorms;
    for (const Range control : at_.variables.controls) {
      if (states_ + control.begin >= at_.nodal) break;
      visit(norm++, 2 * states_ + control.begin, std::span(at_.variables.share.data() + control.begin, control.size()));
    }
  }

  [[nodiscard]] std::vector<double> squaresOf(const Vector& v) const {
    std::vector<double> squares(kFixedNorms + at_.variables.controls.size());
    forEachNorm([&](int norm, Index first, std::span<const double> density) {
      squares[norm] += weightedDot(density, v.data() + first, v.data() + first);
    });
    return squares;
  }

  /// Each norm counts relative to its square.
  [[nodiscard]] Vector errorWeights(const std::vector<double>& squares) const {
    Vector weights(size(), 0);
    forEachNorm([&](int norm, Index first, std::span<const double> density) {
      if (std::isnormal(squares[norm])) addScaled(weights.data() + first, 1 / squares[norm], density);
    });
    return weights;
  }

  const Derivatives& at_;
  std::unique_ptr<NodalSolver> nodal_;
  int maxIterations_;
  Index states_, nodalSize_, firstRow_, scalarRows_;
  const Weights* weights_ = nullptr;
  /// What a first iteration has left under these weights.
  double shownError_ = HUGE_VAL;
  std::vector<double> eigenvalues_;
  BlockMatrix eigenvectors_;
  /// The diagonal that the barriers add to H.
  Vector stiffness_;
  /// The border's unknowns, their columns C, and P⁻¹C.
  std::vector<Index> border_;
  std::vector<Vector> columns_, solved_;
  std::vector<double> borderScale_;
  std::optional<PivotBlock> schur_;
};

}  // namespace

std::unique_ptr<StepSolver> makeBordered(const Derivatives& derivatives, std::unique_ptr<NodalSolver> nodal,
                                         int maxIterations) {
  return std::make_unique<Bordered>(derivatives, std::move(nodal), maxIterations);
}

}  // namespace ocpc
