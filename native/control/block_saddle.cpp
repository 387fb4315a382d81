// The paper's solvers for the 3 × 3 system, in the unknowns (δy, δu, δp). Both take 20 Chebyshev steps for the mass
// matrices, and approximate the Schur complement by Ŝ = K̂ M_y⁻¹ K̂, with two V-cycles for each K̂⁻¹.
#include "control/saddle_system.hpp"
#include "linalg/chebyshev.hpp"
#include "linalg/multigrid.hpp"
#include "linalg/symmetric_krylov.hpp"

namespace ocpc {
namespace {

constexpr int kMaxIterations = 500;
/// Their own norms say little about the control's error, so they are asked for more than the outer iteration needs.
constexpr double kMargin = 1e-2, kBestReduction = 1e-6;

class BlockSolver : public SaddleSolver {
 public:
  explicit BlockSolver(const DiscreteProblem& problem)
      : problem_(problem),
        size_(problem.size()),
        held_(size_),
        stateMass_(problem.stateWeight, problem.grid().fixed),
        multigrid_(*problem.hierarchy, problem.level, {true, 0}),
        between_(size_) {
    multigrid_.uncouple();
  }

  KrylovResult solve(const SaddleSystem& system, double reduction, Direction& direction) final {
    parallelFor(problem_.size(), [&](Index i) { held_[i] = 1 - system.free[i]; });
    controlMass_ = std::make_unique<Chebyshev>(problem_.controlWeight, held_);
    Vector b(3 * size_, 0), x(3 * size_);
    std::ranges::copy(system.adjointResidual, b.data());
    std::ranges::copy(system.stateResidual, b.data() + 2 * size_);
    KrylovResult result = iterate([&](const Vector& v, Vector& image) { multiply(v, image); }, b, x,
                                  std::max(kMargin * reduction, kBestReduction));
    parallelFor(problem_.size(), [&](Index i) {
      direction.state[i] = x[i];
      direction.control[i] = x[size_ + i];
      direction.adjoint[i] = x[2 * size_ + i];
    });
    result.error = result.reduction / kMargin;
    return result;
  }

 protected:
  virtual KrylovResult iterate(const LinearMap& apply, const Vector& b, Vector& x, double reduction) = 0;

  /// (M_y y, M_u u) at a node, and (K y − B u) there.
  [[nodiscard]] double stateMassRow(Index i, const Vector& v) const {
    return isFixed(i) ? 0 : problem_.stateWeight.product(i, v.data());
  }
  [[nodiscard]] double controlMassRow(Index i, const Vector& v) const {
    return held_[i] != 0 ? 0 : problem_.controlWeight.product(i, v.data() + size_);
  }
  [[nodiscard]] double constraintRow(Index i, const Vector& v) const {
    return isFixed(i) ? 0 : stiffness().differenceProduct(i, v.data()) - problem_.gain.product(i, v.data() + size_);
  }

  void solveMasses(const Vector& r, Vector& z) {
    stateMass_.solve(r.data(), z.data());
    controlMass_->solve(r.data() + size_, z.data() + size_);
  }

  /// z = Ŝ⁻¹ r
  void solveSchur(const double* r, double* z) {
    solveStiffness(r, z);
    parallelFor(problem_.size(), [&](Index i) { between_[i] = problem_.stateWeight.product(i, z); });
    solveStiffness(between_.data(), z);
  }

  [[nodiscard]] std::ptrdiff_t size() const { return size_; }

 private:
  [[nodiscard]] bool isFixed(Index i) const { return problem_.grid().fixed[i] != 0; }
  [[nodiscard]] const Entries& stiffness() const { return *problem_.grid().stiffness; }

  void multiply(const Vector& v, Vector& image) const {
    const double* p = v.data() + 2 * size_;
    vectorFor(problem_.size(), [&](Index i) {
      image[i] = stateMassRow(i, v) + (isFixed(i) ? 0 : stiffness().differenceProduct(i, p));
      image[size_ + i] = controlMassRow(i, v) - (held_[i] != 0 ? 0 : problem_.gain.product(i, p));
      image[2 * size_ + i] = constraintRow(i, v);
    });
  }

  void solveStiffness(const double* r, double* z) {
    multigrid_.cycleOn([&](Index i) { return std::array{r[i], 0.0}; }, [&](Index i, const auto& x) { z[i] = x[0]; }, 2);
  }

  const DiscreteProblem& problem_;
  std::ptrdiff_t size_;
  Mask held_;
  Chebyshev stateMass_;
  std::unique_ptr<Chebyshev> controlMass_;
  Multigrid multigrid_;
  Vector between_;
};

/// P = diag(M̂_y, M̂_u, Ŝ)
class MinresSolver final : public BlockSolver {
  using BlockSolver::BlockSolver;

  KrylovResult iterate(const LinearMap& apply, const Vector& b, Vector& x, double reduction) override {
    const auto precondition = [&](const Vector& r, Vector& z) {
      solveMasses(r, z);
      solveSchur(r.data() + 2 * size(), z.data() + 2 * size());
    };
    return minres(apply, precondition, b, x, reduction, kMaxIterations);
  }
};

/// P = [A₀ 0; C −Ŝ] and H = diag(A − A₀, Ŝ), with A = diag(M_y, M_u), C = [K −B] and A₀ = 0.9 Â, just below A.
class BpcgSolver final : public BlockSolver {
  using BlockSolver::BlockSolver;

  KrylovResult iterate(const LinearMap& apply, const Vector& b, Vector& x, double reduction) override {
    constexpr double kShrink = 0.9;
    const std::ptrdiff_t n = size();
    const auto precondition = [&](const Vector& r, Vector& z, Vector& weighted) {
      solveMasses(r, z);
      parallelFor(static_cast<Index>(2 * n), [&](Index i) { z[i] /= kShrink; });
      vectorFor(static_cast<Index>(n), [&](Index i) {
        weighted[i] = stateMassRow(i, z) - r[i];
        weighted[n + i] = controlMassRow(i, z) - r[n + i];
        weighted[2 * n + i] = constraintRow(i, z) - r[2 * n + i];
      });
      solveSchur(weighted.data() + 2 * n, z.data() + 2 * n);
    };
    return bramblePasciakCg(apply, precondition, b, x, reduction, kMaxIterations);
  }
};

}  // namespace

std::unique_ptr<SaddleSolver> makeMinresSaddleSolver(const DiscreteProblem& problem) {
  return std::make_unique<MinresSolver>(problem);
}

std::unique_ptr<SaddleSolver> makeBpcgSaddleSolver(const DiscreteProblem& problem) {
  return std::make_unique<BpcgSolver>(problem);
}

}  // namespace ocpc
