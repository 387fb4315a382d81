// The coupled cycle on PETSc's PCMG. BoomerAMG finds the levels of K. On each, the two fields of a node form one block
// of Gauss–Seidel, and their coupling is lumped from the level above.
#include "linalg/multigrid.hpp"
#include "petsc/solvers.hpp"

namespace ocpc::petsc {
namespace {

constexpr PetscInt kSweeps = 1;

/// The coarsest first. BoomerAMG gives them up.
std::vector<MatHandle> takeMatrices(PC pc, PetscErrorCode (*get)(PC, PetscInt*, Mat**)) {
  PetscInt levels = 0;
  Mat* matrices = nullptr;
  check(get(pc, &levels, &matrices));
  std::vector<MatHandle> taken;
  for (PetscInt k = 0; k + 1 < levels; ++k) taken.emplace_back(matrices[k]);
  check(PetscFree(matrices));
  return taken;
}

/// K for the first field and Kᵀ for the second.
MatHandle paired(Mat stiffness) {
  MatHandle transpose, pairs;
  check(MatTranspose(stiffness, MAT_INITIAL_MATRIX, transpose.out()));
  PetscInt first = 0, last = 0;
  check(MatGetOwnershipRange(stiffness, &first, &last));
  std::vector<PetscInt> starts{0}, columns;
  std::vector<std::array<double, 4>> blocks;
  for (PetscInt row = first; row < last; ++row) {
    std::vector<std::tuple<PetscInt, int, double>> entries;
    for (const int lane : {0, 3}) {
      Mat source = lane == 0 ? stiffness : transpose;
      PetscInt count = 0;
      const PetscInt* at = nullptr;
      const double* values = nullptr;
      check(MatGetRow(source, row, &count, &at, &values));
      for (PetscInt k = 0; k < count; ++k) entries.emplace_back(at[k], lane, values[k]);
      check(MatRestoreRow(source, row, &count, &at, &values));
    }
    std::ranges::sort(entries);
    for (const auto& [column, lane, value] : entries) {
      if (std::ssize(columns) == starts.back() || columns.back() != column) {
        columns.push_back(column);
        blocks.emplace_back();
      }
      blocks.back()[lane] = value;
    }
    starts.push_back(static_cast<PetscInt>(columns.size()));
  }
  check(MatCreate(PETSC_COMM_WORLD, pairs.out()));
  check(MatSetSizes(pairs, 2 * (last - first), 2 * (last - first), PETSC_DETERMINE, PETSC_DETERMINE));
  check(MatSetType(pairs, MATMPIBAIJ));
  check(MatMPIBAIJSetPreallocationCSR(pairs, 2, starts.data(), columns.data(),
                                      reinterpret_cast<const double*>(blocks.data())));
  return pairs;
}

class CoupledCycle final : public SpreadCoupledCycle {
 public:
  CoupledCycle(SpreadMatrix matrix, int dimension) : a_(std::move(matrix)) {
    PcHandle amg;
    check(PCCreate(PETSC_COMM_WORLD, amg.out()));
    check(PCSetOperators(amg, a_.matrix, a_.matrix));
    useBoomerAmg(amg, dimension);
    check(PCSetUp(amg));
    for (const MatHandle& coarse : takeMatrices(amg, PCGetCoarseOperators)) addLevel(coarse);
    addLevel(a_.matrix);
    prolongations_ = takeMatrices(amg, PCGetInterpolations);
    a_.matrix = MatHandle();
    check(MatCreateVecs(levels_.back().pairs, solution_.out(), right_.out()));

    check(PCCreate(PETSC_COMM_WORLD, pc_.out()));
    check(PCSetType(pc_, PCMG));
    check(PCMGSetLevels(pc_, static_cast<PetscInt>(levels_.size()), nullptr));
    check(PCSetOperators(pc_, levels_.back().pairs, levels_.back().pairs));
    for (PetscInt k = 0; k < std::ssize(levels_); ++k) setSmoother(k);
  }

  void couple(const Coupling* couplings) override {
    const auto setFinest = [&](Vec to, double Coupling::*part) {
      double* values = nullptr;
      check(VecGetArrayWrite(to, &values));
      for (std::size_t row = 0; row < a_.entries().size(); ++row) values[row] = couplings[a_.entries()[row]].*part;
      check(VecRestoreArrayWrite(to, &values));
    };
    int index = 0;
    for (const auto part : {&Coupling::shift, &Coupling::c, &Coupling::m}) {
      setFinest(levels_.back().couplings[index], part);
      for (std::size_t k = prolongations_.size(); k-- > 0;)
        check(MatMultTranspose(prolongations_[k], levels_[k + 1].couplings[index], levels_[k].couplings[index]));
      ++index;
    }
    for (const Level& level : levels_) setDiagonalBlocks(level);
  }

  void cycle(double* first, double* second) override {
    for (const int lane : {0, 1}) {
      a_.put(lane == 0 ? first : second, a_.right);
      check(VecStrideScatter(a_.right, lane, right_, INSERT_VALUES));
    }
    check(PCApply(pc_, right_, solution_));
    for (const int lane : {0, 1}) {
      check(VecStrideGather(solution_, lane, a_.solution, INSERT_VALUES));
      a_.take(a_.solution, lane == 0 ? first : second);
    }
  }

 private:
  struct Level {
    MatHandle pairs;
    VecHandle diagonal;
    /// S, C and M.
    std::array<VecHandle, 3> couplings;
  };

  void addLevel(Mat stiffness) {
    Level& level = levels_.emplace_back();
    level.pairs = paired(stiffness);
    check(MatCreateVecs(stiffness, nullptr, level.diagonal.out()));
    check(MatGetDiagonal(stiffness, level.diagonal));
    for (VecHandle& part : level.couplings) check(VecDuplicate(level.diagonal, part.out()));
  }

  /// The coarsest level has a few nodes only, which more sweeps solve.
  void setSmoother(PetscInt level) {
    constexpr PetscInt kCoarsestSweeps = 20;
    KSP smoother = nullptr;
    PC sweep = nullptr;
    check(PCMGGetSmoother(pc_, level, &smoother));
    check(KSPSetOperators(smoother, levels_[level].pairs, levels_[level].pairs));
    check(KSPSetType(smoother, KSPRICHARDSON));
    check(KSPSetNormType(smoother, KSP_NORM_NONE));
    check(KSPSetTolerances(smoother, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT,
                           level == 0 ? kCoarsestSweeps : kSweeps));
    check(KSPGetPC(smoother, &sweep));
    check(PCSetType(sweep, PCSOR));
    if (level == 0) return;
    MatHandle forBoth;
    check(MatCreateMAIJ(prolongations_[level - 1], 2, forBoth.out()));
    check(PCMGSetInterpolation(pc_, level, forBoth));
  }

  static void setDiagonalBlocks(const Level& level) {
    const std::array<Vec, 4> vectors{level.diagonal, level.couplings[0], level.couplings[1], level.couplings[2]};
    std::array<const double*, 4> values{};
    PetscInt first = 0, last = 0;
    check(VecGetOwnershipRange(level.diagonal, &first, &last));
    for (int k = 0; k < 4; ++k) check(VecGetArrayRead(vectors[k], &values[k]));
    for (PetscInt row = first; row < last; ++row) {
      // Some weights of the prolongation are negative.
      const auto at = [&](int k) { return std::max(values[k][row - first], 0.0); };
      const double diagonal = values[0][row - first] + at(1);
      const std::array block{diagonal, -at(2), at(3), diagonal};
      check(MatSetValuesBlocked(level.pairs, 1, &row, 1, &row, block.data(), INSERT_VALUES));
    }
    for (int k = 0; k < 4; ++k) check(VecRestoreArrayRead(vectors[k], &values[k]));
    check(MatAssemblyBegin(level.pairs, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(level.pairs, MAT_FINAL_ASSEMBLY));
  }

  SpreadMatrix a_;
  /// The coarsest first.
  std::vector<Level> levels_;
  std::vector<MatHandle> prolongations_;
  VecHandle right_, solution_;
  PcHandle pc_;
};

}  // namespace

std::unique_ptr<SpreadCoupledCycle> makeCoupledCycle(SpreadMatrix matrix, int dimension) {
  return std::make_unique<CoupledCycle>(std::move(matrix), dimension);
}

}  // namespace ocpc::petsc
