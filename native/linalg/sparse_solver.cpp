#include "linalg/sparse_solver.hpp"

#include "linalg/double_gmres.hpp"

namespace ocpc {
namespace {

/// Multiplications a node up to which factors cost no more than setting up multigrid and a few solves, or a few dozen.
constexpr double kCheapWork = 1500, kRepaidWork = 60000;
/// Over several ranks, larger factors do not scale, and serve only where the cycle fails.
constexpr double kMostSpreadNodes = 20000;
/// Where refinement stops above this relative error, the matrix is singular or the preconditioner is of no use.
constexpr double kUsefulError = 1e-4;
constexpr int kMaxRounds = 12, kMaxIterations = 30, kSlowIterations = 20;

bool isSymmetricWithin(const NodalMatrix& matrix, const MirroredPattern& mirrored, const Mask& fixed) {
  const Pattern& pattern = *mirrored.pattern;
  const Vector& values = matrix.values();
  return 0 == parallelMax(matrix.rows(), [&](Index i) {
           double skew = 0;
           for (Index k = pattern.start[i]; fixed[i] == 0 && k < pattern.start[i + 1]; ++k) {
             if (fixed[pattern.column[k]] == 0) skew += std::abs(values[k] - values[mirrored.mirror[k]]);
           }
           return skew > 1e-14 * std::abs(matrix.diagonal(i));
         });
}

/// The largest relative change of a row's links, or of its sum. A sum counts for no less than the mean over the domain.
double distanceBetween(const NodalMatrix& a, const NodalMatrix& b, const Grid& grid, const Mask& fixed,
                       double measure) {
  const Pattern& pattern = *grid.pattern.pattern;
  const double density =
      parallelSum(a.rows(), [&](Index i) { return fixed[i] != 0 ? 0 : std::abs(a.sum(i)); }) / measure;
  return parallelMax(a.rows(), [&, old = a.values().data(), now = b.values().data()](Index i) {
    double change = 0;
    for (Index k = pattern.start[i]; k < pattern.start[i + 1]; ++k) change += std::abs(now[k] - old[k]);
    if (fixed[i] != 0) return 0.0;
    const double reaction = std::abs(b.sum(i) - a.sum(i));
    return std::max(change / (2 * a.diagonal(i)),
                    reaction > 0 ? reaction / (std::abs(a.sum(i)) + density * grid.volume[i]) : 0);
  });
}

}  // namespace

SparseSolver::SparseSolver(const Grid& grid, std::shared_ptr<const NodalMatrix> matrix, Mask fixed, Options options)
    : grid_(grid),
      matrix_(std::move(matrix)),
      fixed_(std::move(fixed)),
      options_(options),
      symmetric_(matrix_->isSymmetric() || isSymmetricWithin(*matrix_, grid.pattern, fixed_)),
      cycleFailed_(parallelMax(grid.size(),
                               [&](Index i) {
                                 return fixed_[i] == 0 && grid.volume[i] > 0 && !(matrix_->diagonal(i) > 0);
                               }) > 0),
      measure_(parallelSum(grid.size(), [&](Index i) { return grid.volume[i]; })) {}

bool SparseSolver::factor(double mostWork) {
  if (factors_) return true;
  if (grid_.halo() != nullptr && grid_.wholeSize() > kMostSpreadNodes && std::isfinite(mostWork)) return false;
  if (!(grid_.factorWork(1, symmetric_, mostWork) < mostWork)) return false;
  const auto scale = [&](Index i) { return fixed_[i] != 0 ? 0.0 : 1.0; };
  factors_ = grid_.factor({{0, 0, matrix_}}, tabulate(grid_.size(), scale),
                          symmetric_ ? Factors::Kind::Symmetric : Factors::Kind::General);
  spread_ = {};
  multigrid_.reset();
  elliptic_.reset();
  return true;
}

void SparseSolver::inherit(SparseSolver& earlier) {
  constexpr double kMostStaleness = 0.1;
  if (!earlier.hierarchy_ || earlier.cycleFailed_ || earlier.cycleIsSlow_ || earlier.symmetric_ != symmetric_ ||
      earlier.options_.geometric != options_.geometric)
    return;
  const double staleness = earlier.staleness_ + distanceBetween(*earlier.matrix_, *matrix_, grid_, fixed_, measure_);
  if (!(staleness < kMostStaleness)) return;
  earlier.multigrid_.reset();
  earlier.elliptic_.reset();
  hierarchy_ = std::move(earlier.hierarchy_);
  staleness_ = staleness;
  awaitsFinest_ = true;
}

void SparseSolver::expectManySolves() { factor(kRepaidWork * grid_.wholeSize()); }

const Hierarchy* SparseSolver::hierarchy() {
  if (cycleFailed_) return nullptr;
  if (!hierarchy_) hierarchy_ = std::make_unique<Hierarchy>(hierarchyOf(matrix_->entries()));
  if (std::exchange(awaitsFinest_, false)) hierarchy_->replaceFinest(matrix_->entries());
  return hierarchy_.get();
}

SpreadCoupledCycle* SparseSolver::spreadCycle() {
  if (cycleFailed_) return nullptr;
  if (!spreadCycle_) spreadCycle_ = grid_.halo()->coupledCycle(matrix_, fixed_);
  return spreadCycle_.get();
}

Hierarchy SparseSolver::hierarchyOf(std::shared_ptr<const Entries> entries, Index coarsestSize) const {
  return {std::move(entries),
          fixed_.clone(),
          Field::viewOf(grid_.volume),
          options_.geometric ? grid_.nestings : std::span<const Nesting>(),
          symmetric_,
          coarsestSize};
}

bool SparseSolver::prefersFactors() {
  if (!multigrid_ && !elliptic_ && !spread_[0] && !spread_[1] &&
      !factor(cycleFailed_ ? HUGE_VAL : kCheapWork * grid_.wholeSize()))
    cycleFailed_ = false;
  return factors_ != nullptr;
}

bool SparseSolver::worksInSinglePrecision() {
  return !prefersFactors() && grid_.halo() == nullptr && hierarchy()->levels[0].exact;
}

SpreadSolver& SparseSolver::spread(bool transposed) {
  std::unique_ptr<SpreadSolver>& solver = spread_[transposed && !symmetric_ ? 1 : 0];
  if (!solver) solver = grid_.halo()->solver(matrix_, fixed_, transposed && !symmetric_);
  return *solver;
}

void SparseSolver::approximate(double* x, bool transposed) {
  ++iterations_;
  if (prefersFactors()) return factors_->solve(x, transposed);
  if (grid_.halo() != nullptr) return spread(transposed).cycle(x);
  if (!multigrid_) multigrid_.emplace(*hierarchy(), 0, Multigrid::Options{true, 0}).uncouple();
  const int lane = transposed ? 1 : 0;
  const auto load = [&](Index i) { return transposed ? std::array{0.0, x[i]} : std::array{x[i], 0.0}; };
  multigrid_->cycleOn(load, [&](Index i, const std::array<double, 2>& value) { x[i] = value[lane]; });
}

Vector SparseSolver::residualOf(const Vector& b, const Vector& x, bool transposed) const {
  Vector residual = b.clone();
  matrix_->addProduct(x.data(), residual.data(), -1, transposed);
  return withoutFixed(std::move(residual));
}

Vector SparseSolver::withoutFixed(Vector values) const {
  parallelFor(values.count(), [&](Index i) {
    if (fixed_[i] != 0) values[i] = 0;
  });
  return values;
}

double SparseSolver::rootMeanSquare(const Vector& x) const {
  return std::sqrt(weightedDot(grid_.volume, x.data(), x.data()) / measure_);
}

EllipticSolver::Correction SparseSolver::correct(Vector residual, Vector& x, bool transposed, bool nested,
                                                 const EllipticSolver::Aim& aim) {
  EllipticSolver::Correction done{{0, 0, factorError_}};
  if (worksInSinglePrecision()) {
    if (!elliptic_) elliptic_.emplace(*hierarchy(), 0);
    done = elliptic_->correct(residual, x, transposed, nested, aim, kMaxIterations);
    iterations_ += done.solved.iterations;
    return done;
  }
  const bool isSpread = grid_.halo() != nullptr;
  const Vector right = isSpread ? residual.clone() : Vector();
  approximate(residual.data(), transposed);
  if (const double length = factors_ ? 0 : rootMeanSquare(residual); length > 0) {
    const auto preconditioned = [&](const Vector& v, Vector& image) {
      image.fill(0);
      matrix_->addProduct(v.data(), image.data(), 1, transposed);
      approximate(image.data(), transposed);
    };
    const double wanted = std::clamp(aim(length, std::max(length, rootMeanSquare(x))) / 2, Gmres::kBestReduction, 0.1);
    if (isSpread) {
      done.solved = spread(transposed).solve(right.data(), residual.data(), wanted, kMaxIterations);
      iterations_ += done.solved.iterations;
    } else {
      done.solved = DoubleGmres(preconditioned, grid_.volume).solve(residual, wanted, kMaxIterations);
    }
  }
  addScaled(x, 1, residual);
  return {done.solved, rootMeanSquare(residual), rootMeanSquare(x)};
}

/// Returns the error that is left, over what was asked or is of use; so up to 1 is good.
double SparseSolver::refine(const Vector& b, Vector& x, bool transposed, double relative, double absolute) {
  const ResidualBound bound(grid_.conductance, options_.leastDiffusion);
  const bool fromZero = dot(x, x) == 0;
  // Full multigrid gains several digits on a smooth solution, which is worth a round if many are wanted.
  const bool nested = relative < Gmres::kBestReduction && absolute == 0 && worksInSinglePrecision();
  if (nested) correct(residualOf(b, x, transposed), x, transposed, true, {});
  double before = HUGE_VAL, error = HUGE_VAL, size = 0;
  for (int round = 0; round < kMaxRounds; ++round) {
    Vector residual = round == 0 && fromZero && !nested ? withoutFixed(b.clone()) : residualOf(b, x, transposed);
    double unseen = 0;
    if (round > 0 && !factors_ && options_.leastDiffusion > 0) {
      unseen = rootMeanSquare(tabulate(x.count(), [&](Index i) {
        return bound.errorAt(i, residual[i], matrix_->diagonal(i) * x[i], matrix_->sum(i));
      }));
    }
    if (std::max(error, unseen) <= std::max(relative * size, absolute)) return 0;
    const auto aim = [&](double length, double whole) {
      return std::max(relative * whole, absolute) / std::max(length, unseen);
    };
    const auto [solved, length, whole] = correct(std::move(residual), x, transposed, false, aim);
    if (length == 0) return 0;
    if (!factors_) {
      cycleIsSlow_ = solved.iterations > kSlowIterations;
      if (!(solved.error < 0.3)) return HUGE_VAL;
    } else if (round == 1) {
      factorError_ = std::min(1.0, 10 * length / before);
    }
    size = whole;
    error = (factors_ ? factorError_ : solved.error) * length;
    if (factors_ && error <= std::max(relative * size, absolute)) return 0;
    const double progress = std::max(length, unseen);
    if (!(progress < std::exchange(before, progress) / 2)) break;
  }
  return before / std::max(kUsefulError * size, absolute);
}

bool SparseSolver::solve(double* values, bool transposed, double relative, double absolute) {
  if (cycleIsSlow_) expectManySolves();
  const Vector b = Vector::copyOf(values, grid_.size());
  const auto start = [&](Index i) { return fixed_[i] != 0 && !transposed ? b[i] : 0; };
  Vector x = tabulate(b.count(), start);
  if (!(refine(b, x, transposed, relative, absolute) <= 1)) {
    cycleFailed_ = true;
    if (factors_ || !factor(HUGE_VAL)) return false;
    x = tabulate(b.count(), start);
    if (!(refine(b, x, transposed, relative, absolute) <= 1)) return false;
  }
  if (transposed && grid_.halo() != nullptr) grid_.halo()->fill(x.data());
  parallelFor(b.count(), [&](Index i) {
    values[i] = x[i];
    if (!transposed || fixed_[i] == 0) return;
    values[i] = b[i];
    matrix_->forEachInRow(i, true, [&](Index j, double value) { values[i] -= value * x[j]; });
  });
  keepOwn(grid_.halo(), {values, b.size()}, b.count());
  return true;
}

}  // namespace ocpc
