#include "petsc/star_halo.hpp"

#include "petsc/solvers.hpp"

namespace ocpc::petsc {
namespace {

class StarHalo final : public Halo {
 public:
  StarHalo(Mask own, const Array<Index>& places, Index whole, int dimension)
      : Halo(std::move(own), whole), dimension_(dimension) {
    // The ghosts, and the own nodes.
    std::array<std::vector<PetscInt>, 2> local, global;
    for (Index i = 0; i < owned.count(); ++i) {
      local[owned[i]].push_back(i);
      global[owned[i]].push_back(places[i]);
    }
    const auto countOf = [&](int kind) { return static_cast<PetscInt>(local[kind].size()); };
    check(PetscSFCreateByMatchingIndices(evenLayout(whole), countOf(1), global[1].data(), local[1].data(), 0,
                                         countOf(0), global[0].data(), local[0].data(), 0, nullptr, forest_.out()));
  }

  void fill(double* values) const override {
    check(PetscSFBcastBegin(forest_, MPI_DOUBLE, values, values, MPI_REPLACE));
    check(PetscSFBcastEnd(forest_, MPI_DOUBLE, values, values, MPI_REPLACE));
  }

  [[nodiscard]] std::unique_ptr<Factors> factor(const std::vector<Block>& blocks, const Vector& scale,
                                                Factors::Kind kind) const override {
    return makeFactors(*this, blocks, scale, kind);
  }

  [[nodiscard]] std::unique_ptr<SpreadSolver> solver(const std::shared_ptr<const NodalMatrix>& matrix,
                                                     const Mask& fixed, bool transposed) const override {
    return makeSolver(SpreadMatrix::withoutFixed(*this, matrix, fixed, transposed), dimension_);
  }

  [[nodiscard]] std::unique_ptr<SpreadCoupledCycle> coupledCycle(const std::shared_ptr<const NodalMatrix>& matrix,
                                                                 const Mask& fixed) const override {
    return makeCoupledCycle(SpreadMatrix::withoutFixed(*this, matrix, fixed, false), dimension_);
  }

 private:
  int dimension_;
  StarForest forest_;
};

}  // namespace

std::shared_ptr<const Halo> makeHalo(Mask owned, const Array<Index>& places, Index wholeNodes, int dimension) {
  return std::make_shared<const StarHalo>(std::move(owned), places, wholeNodes, dimension);
}

}  // namespace ocpc::petsc
