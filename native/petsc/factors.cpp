// Sparse factors by MUMPS. Its substitutions take many messages, so each rank factors a small matrix by itself.
// If that is of one field, which needs no pivoting, PETSc's own LU is several times quicker.
#include "petsc/solvers.hpp"

namespace ocpc::petsc {
namespace {

/// MUMPS's numbers for: no ScaLAPACK, which would hide the inertia; spare room in per cent; and the negative pivots.
constexpr int kPlainRoot = 13, kSpareRoom = 14, kNegativePivots = 12;
constexpr int kFirstRoom = 100, kMostRoom = 6400;
constexpr PetscInt kMostCopiedRows = 20000;

class PetscFactors final : public Factors {
 public:
  PetscFactors(SpreadMatrix matrix, Kind kind, bool oneField)
      : a_(std::move(matrix)), symmetric_(kind != Kind::General) {
    PetscInt rows = 0;
    check(MatGetSize(a_.matrix, &rows, nullptr));
    if (rows == 0) return;
    const bool isCopied = rows <= kMostCopiedRows;
    if (isCopied) takeCopy();
    if (isCopied && oneField) {
      factorPlainly();
      return;
    }
    if (symmetric_) check(MatSetOption(a_.matrix, MAT_SYMMETRIC, PETSC_TRUE));
    // Pivoting fills in more than the analysis foresees.
    for (int room = kFirstRoom; factorByMumps(room) == MAT_FACTOR_OUTMEMORY; room *= 4) {
      if (room >= kMostRoom) throw std::bad_alloc();
    }
    if (kind == Kind::SymmetricWithInertia && !singular_)
      check(MatMumpsGetInfog(factors_, kNegativePivots, &negatives_));
    singular_ = onAnyRank(singular_);
    negatives_ = static_cast<PetscInt>(fromLead(static_cast<double>(negatives_)));
  }

  /// MUMPS frees its factors with all ranks, which need not all be failing.
  ~PetscFactors() override {
    if (std::uncaught_exceptions() > 0) factors_.release();
  }

  [[nodiscard]] bool isSingular() const override { return singular_; }
  [[nodiscard]] Index negativeEigenvalues() const override { return static_cast<Index>(negatives_); }

  void solve(double* x, bool transposed) const override {
    const auto substitute = transposed && !symmetric_ ? MatSolveTranspose : MatSolve;
    a_.put(x, a_.right);
    if (singular_) {
      check(VecSetInf(a_.solution));
    } else if (gather_ != nullptr) {
      move(a_.right, wholeRight_, SCATTER_FORWARD);
      check(substitute(factors_, wholeRight_, wholeSolution_));
      move(wholeSolution_, a_.solution, SCATTER_REVERSE);
    } else if (factors_ != nullptr) {
      check(substitute(factors_, a_.right, a_.solution));
    }
    a_.take(a_.solution, x);
  }

 private:
  void takeCopy() {
    MatHandle whole;
    check(rankCount() == 1
              ? MatMPIAIJGetLocalMat(a_.matrix, MAT_INITIAL_MATRIX, whole.out())
              : MatCreateRedundantMatrix(a_.matrix, rankCount(), PETSC_COMM_SELF, MAT_INITIAL_MATRIX, whole.out()));
    a_.matrix = std::move(whole);
    check(VecScatterCreateToAll(a_.right, gather_.out(), wholeRight_.out()));
    check(VecDuplicate(wholeRight_, wholeSolution_.out()));
  }

  void move(Vec from, Vec to, ScatterMode mode) const {
    check(VecScatterBegin(gather_, from, to, INSERT_VALUES, mode));
    check(VecScatterEnd(gather_, from, to, INSERT_VALUES, mode));
  }

  void factorPlainly() {
    Handle<IS, ISDestroy> rows, columns;
    MatFactorInfo info;
    check(MatFactorInfoInitialize(&info));
    info.fill = 5;
    check(MatGetOrdering(a_.matrix, MATORDERINGND, rows.out(), columns.out()));
    check(MatGetFactor(a_.matrix, MATSOLVERPETSC, MAT_FACTOR_LU, factors_.out()));
    check(MatLUFactorSymbolic(factors_, a_.matrix, rows, columns, &info));
    check(MatLUFactorNumeric(factors_, a_.matrix, &info));
    outcome();
  }

  MatFactorError factorByMumps(int room) {
    factors_ = MatHandle();
    check(MatGetFactor(a_.matrix, MATSOLVERMUMPS, symmetric_ ? MAT_FACTOR_CHOLESKY : MAT_FACTOR_LU, factors_.out()));
    check(MatMumpsSetIcntl(factors_, kPlainRoot, 1));
    check(MatMumpsSetIcntl(factors_, kSpareRoom, room));
    MatFactorInfo info;
    check(MatFactorInfoInitialize(&info));
    if (symmetric_) {
      check(MatCholeskyFactorSymbolic(factors_, a_.matrix, nullptr, &info));
      check(MatCholeskyFactorNumeric(factors_, a_.matrix, &info));
    } else {
      check(MatLUFactorSymbolic(factors_, a_.matrix, nullptr, nullptr, &info));
      check(MatLUFactorNumeric(factors_, a_.matrix, &info));
    }
    return outcome();
  }

  MatFactorError outcome() {
    MatFactorError error = MAT_FACTOR_NOERROR;
    check(MatFactorGetError(factors_, &error));
    singular_ = error != MAT_FACTOR_NOERROR;
    return error;
  }

  SpreadMatrix a_;
  bool symmetric_, singular_ = false;
  PetscInt negatives_ = 0;
  Handle<VecScatter, VecScatterDestroy> gather_;
  VecHandle wholeRight_, wholeSolution_;
  MatHandle factors_;
};

}  // namespace

std::unique_ptr<Factors> makeFactors(const Halo& halo, const std::vector<Block>& blocks, const Vector& scale,
                                     Factors::Kind kind) {
  const auto reading =
      kind == Factors::Kind::General ? SpreadMatrix::Reading::AsGiven : SpreadMatrix::Reading::Symmetric;
  return std::make_unique<PetscFactors>(SpreadMatrix(halo, blocks, scale, reading), kind,
                                        scale.size() == halo.owned.size());
}

}  // namespace ocpc::petsc
