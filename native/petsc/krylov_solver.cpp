// GMRES with BoomerAMG.
#include "petsc/solvers.hpp"

namespace ocpc::petsc {
namespace {

class KrylovSolver final : public SpreadSolver {
 public:
  KrylovSolver(SpreadMatrix matrix, int dimension) : a_(std::move(matrix)) {
    check(KSPCreate(PETSC_COMM_WORLD, ksp_.out()));
    check(KSPSetOperators(ksp_, a_.matrix, a_.matrix));
    check(KSPSetType(ksp_, KSPGMRES));
    check(KSPSetInitialGuessNonzero(ksp_, PETSC_TRUE));
    check(KSPGetPC(ksp_, &pc_));
    useBoomerAmg(pc_, dimension);
    check(KSPSetUp(ksp_));
  }

  void cycle(double* x) override {
    a_.put(x, a_.right);
    check(PCApply(pc_, a_.right, a_.solution));
    a_.take(a_.solution, x);
  }

  KrylovResult solve(const double* b, double* x, double reduction, int maxIterations) override {
    a_.put(b, a_.right);
    a_.put(x, a_.solution);
    double first = 0, last = 0;
    PetscInt iterations = 0;
    check(VecNorm(a_.solution, NORM_2, &first));
    check(KSPSetTolerances(ksp_, 0, reduction * first, PETSC_MAX_REAL, maxIterations));
    check(KSPConvergedDefaultSetUIRNorm(ksp_));
    check(KSPSolve(ksp_, a_.right, a_.solution));
    check(KSPGetIterationNumber(ksp_, &iterations));
    check(KSPGetResidualNorm(ksp_, &last));
    a_.take(a_.solution, x);
    // The slower it converged, the more the preconditioned residual understates the error.
    return {static_cast<int>(iterations) + 1, last / first,
            last / first * std::max(1.0, static_cast<double>(iterations) / 2)};
  }

 private:
  SpreadMatrix a_;
  Handle<KSP, KSPDestroy> ksp_;
  PC pc_ = nullptr;
};

}  // namespace

void useBoomerAmg(PC pc, int dimension) {
  // These can be set only as options. A user's own, in PETSC_OPTIONS, come first.
  const auto suggest = [](const std::string& name, const char* value) {
    const std::string option = "-ocpc_pc_hypre_boomeramg_" + name;
    PetscBool isSet = PETSC_FALSE;
    check(PetscOptionsHasName(nullptr, nullptr, option.c_str(), &isSet));
    if (isSet == PETSC_FALSE) check(PetscOptionsSetValue(nullptr, option.c_str(), value));
  };
  suggest("coarsen_type", "HMIS");
  suggest("interp_type", "ext+i");
  suggest("P_max", "4");
  suggest("strong_threshold", dimension == 3 ? "0.5" : "0.25");
  suggest("no_CF", "true");
  check(PCSetOptionsPrefix(pc, "ocpc_"));
  check(PCSetType(pc, PCHYPRE));
  check(PCSetFromOptions(pc));
}

std::unique_ptr<SpreadSolver> makeSolver(SpreadMatrix matrix, int dimension) {
  return std::make_unique<KrylovSolver>(std::move(matrix), dimension);
}

}  // namespace ocpc::petsc
