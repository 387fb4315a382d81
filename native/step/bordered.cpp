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
/// A basis serves another right side if the squares of the norms keep their ratios to within this, and while it has so
/// few members that they cost less than they spare.
constexpr double kLikeRatios = 30;
constexpr int kMostReused = 80;
/// The norms that come before those of the controls.
constexpr int kFixedNorms = 4;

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
    shownError_ = HUGE_VAL;
    gmres_.reset();
    whole_ = {};
    diagonaliseOuterPart();
    const std::vector<Block> hessian = nodalHessian();
    const Readiness readiness = nodal_->prepare(hessian, weights.controls);
    if (readiness != Readiness::Ready) return readiness;
    joinMatrices(hessian);
    const Index borderNegatives = eliminateBorder();
    if (schur_->isSingular()) return Readiness::Indefinite;
    if (const auto negatives = nodal_->extraNegatives()) {
      return *negatives + borderNegatives == 0 ? Readiness::Convex : Readiness::Indefinite;
    }
    return Readiness::Ready;
  }

  Solved solve(const Step& residual, double error, Step& step) override {
    const Vector& compliance = weights_->compliance;
    Vector v = rightSide(residual);
    KrylovResult result{1, shownError_, kExactMargin * shownError_};
    if (result.error <= error) {
      precondition(v);
    } else {
      result = iterate(residual, v, error);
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

  /// Starts a basis whose norm takes each part relative to its square.
  void restart(const std::vector<double>& squares) {
    gmres_.reset();
    squares_ = squares;
    errorWeights_ = Vector(size(), 0);
    forEachNorm([&](int norm, Index first, std::span<const double> density) {
      if (std::isnormal(squares[norm])) addScaled(errorWeights_.data() + first, 1 / squares[norm], density);
    });
    const auto apply = [this](const Vector& given, Vector& image) {
      multiply(given, image);
      precondition(image);
    };
    gmres_.emplace(apply, errorWeights_);
  }

  [[nodiscard]] bool basisServes(const std::vector<double>& squares) const {
    if (!gmres_ || gmres_->size() > std::min(kMostReused, limits_.vectors - limits_.iterations)) return false;
    double least = HUGE_VAL, greatest = 0;
    for (std::size_t k = 0; k < squares.size(); ++k) {
      if (std::isnormal(squares[k]) != std::isnormal(squares_[k])) return false;
      if (!std::isnormal(squares[k])) continue;
      least = std::min(least, squares[k] / squares_[k]);
      greatest = std::max(greatest, squares[k] / squares_[k]);
    }
    return greatest <= kLikeRatios * least;
  }

  /// Past its usual limit it goes on if, at its rate so far, it would end in time.
  KrylovResult solveInBasis(Vector& v, double error) {
    std::optional<int> most;
    return gmres_->solve(v, error, [&](const KrylovResult& result) {
      if (result.iterations < limits_.iterations) return true;
      if (!limits_.extended || gmres_->size() >= limits_.vectors || !(result.reduction < 1)) return false;
      if (!most) most = limits_.extended();
      return result.iterations * (1 + std::log(error / result.error) / std::log(result.reduction)) < *most;
    });
  }

  /// Turns the right side into the solution. With a small α the first estimate of a control is the difference of two
  /// large terms, and may be far too large to measure the error against. Then the solution is, in another round.
  KrylovResult iterate(const Step& residual, Vector& v, double error) {
    precondition(v);
    std::vector<double> squares = squaresOf(v);
    const bool afresh = !basisServes(squares);
    if (afresh) restart(squares);
    KrylovResult result = solveInBasis(v, error);
    for (int round = 0; round < kMaxRounds && result.error <= error; ++round) {
      const std::vector<double> before = std::exchange(squares, squaresOf(v));
      double overrated = 1;
      for (std::size_t k = 0; k < squares.size(); ++k) {
        if (std::isnormal(squares[k])) overrated = std::max(overrated, std::sqrt(before[k] / squares[k]));
      }
      if (overrated * result.error <= kOverrated * error) break;
      restart(squares);
      Vector rest(size());
      multiply(v, rest);
      rescale(rest, -1);
      addScaled(rest, 1, rightSide(residual));
      precondition(rest);
      const double left = std::sqrt(weightedDot(errorWeights_, rest.data(), rest.data()));
      const KrylovResult more = solveInBasis(rest, std::min(0.3, error / left));
      addScaled(v, 1, rest);
      result = {result.iterations + 1 + more.iterations, more.reduction, std::min(left, 1.0) * more.error};
    }
    if (afresh && result.iterations == 1) shownError_ = result.error;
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

  const Derivatives& at_;
  std::unique_ptr<NodalSolver> nodal_;
  GmresLimits limits_;
  Index states_, nodalSize_, firstRow_, scalarRows_;
  const Weights* weights_ = nullptr;
  /// What a first iteration has left under these weights.
  double shownError_ = HUGE_VAL;
  /// The last basis under these weights, and its norm.
  std::vector<double> squares_;
  Vector errorWeights_;
  std::optional<DoubleGmres> gmres_;
  /// J, and H with the weights of the nodal unknowns.
  BlockMatrix whole_;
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
                                         GmresLimits limits) {
  return std::make_unique<Bordered>(derivatives, std::move(nodal), std::move(limits));
}

}  // namespace ocpc
