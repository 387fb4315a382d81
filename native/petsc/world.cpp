#include "petsc/world.hpp"

#include "petsc/handle.hpp"

namespace ocpc::petsc {
namespace {

/// Why the last call failed. PETSc would print it.
std::array<char, 400> lastMessage{};

PetscErrorCode noteError(MPI_Comm, int, const char*, const char*, PetscErrorCode code, PetscErrorType type,
                         const char* message, void*) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr)
    std::snprintf(lastMessage.data(), lastMessage.size(), "%s", message);
  return code;
}

class World final : public Ranks {
 public:
  using Ranks::Ranks;

  void combine(std::span<double> values, Combination combination) const override {
    if (count == 1 || values.empty()) return;
    check(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                        combination == Combination::Sum ? MPI_SUM : MPI_MAX, PETSC_COMM_WORLD));
  }

  void broadcast(std::span<std::byte> bytes, int from) const override {
    if (count == 1 || bytes.empty()) return;
    check(MPI_Bcast(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, from, PETSC_COMM_WORLD));
  }
};

}  // namespace

void check(int code) {
  if (code == 0) return;
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();
  throw Fault("petsc", "error " + std::to_string(code) + ": " + lastMessage.data());
}

LayoutHandle evenLayout(Index size) {
  LayoutHandle layout;
  check(PetscLayoutCreateFromSizes(PETSC_COMM_WORLD, PETSC_DECIDE, size, 1, layout.out()));
  return layout;
}

PetscInt countBefore(PetscInt own) {
  PetscInt through = 0;
  check(MPI_Scan(&own, &through, 1, MPIU_INT, MPI_SUM, PETSC_COMM_WORLD));
  return through - own;
}

const Ranks& join() {
  static const World* const world = [] {
    // Calls come from whichever driver thread is free, one at a time.
    PETSC_MPI_THREAD_REQUIRED = MPI_THREAD_SERIALIZED;
    check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
    check(PetscInitializeNoArguments());
    check(PetscPushErrorHandler(noteError, nullptr));
    int rank = 0, count = 1;
    check(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
    check(MPI_Comm_size(PETSC_COMM_WORLD, &count));
    return new World(rank, count);
  }();
  joinRanks(world);
  return *world;
}

void leave() {
  if (hasJoinedRanks() && PetscFinalizeCalled == PETSC_FALSE) check(PetscFinalize());
}

}  // namespace ocpc::petsc
