#include "petsc/partition.hpp"

#include <petscpartitioner.h>
#include <petscsection.h>

#include "petsc/handle.hpp"

namespace ocpc::petsc {
namespace {

#if defined(PETSC_HAVE_PTSCOTCH)
constexpr const char* kPartitioner = PETSCPARTITIONERPTSCOTCH;
#elif defined(PETSC_HAVE_PARMETIS)
constexpr const char* kPartitioner = PETSCPARTITIONERPARMETIS;
#else
constexpr const char* kPartitioner = PETSCPARTITIONERSIMPLE;
#endif

/// With fewer nodes for each rank, a partitioner may leave one with none.
constexpr Index kFewestToPartition = 30;

void partition(const Pattern& graph, int parts, Vector& owners) {
  std::vector<PetscInt> starts{0}, neighbours;
  for (Index i = 0; i < graph.rows(); ++i) {
    std::ranges::copy_if(graph.row(i), std::back_inserter(neighbours), [i](Index j) { return j != i; });
    starts.push_back(static_cast<PetscInt>(neighbours.size()));
  }
  Handle<PetscPartitioner, PetscPartitionerDestroy> partitioner;
  Handle<PetscSection, PetscSectionDestroy> sizes;
  Handle<IS, ISDestroy> order;
  check(PetscPartitionerCreate(PETSC_COMM_SELF, partitioner.out()));
  check(PetscPartitionerSetType(partitioner, kPartitioner));
  check(PetscSectionCreate(PETSC_COMM_SELF, sizes.out()));
#if PETSC_VERSION_GE(3, 21, 0)
  check(PetscPartitionerPartition(partitioner, parts, graph.rows(), starts.data(), neighbours.data(), nullptr, nullptr,
                                  nullptr, sizes, order.out()));
#else
  check(PetscPartitionerPartition(partitioner, parts, graph.rows(), starts.data(), neighbours.data(), nullptr, nullptr,
                                  sizes, order.out()));
#endif
  const PetscInt* nodes = nullptr;
  check(ISGetIndices(order, &nodes));
  for (PetscInt part = 0, next = 0, size = 0; part < parts; ++part) {
    check(PetscSectionGetDof(sizes, part, &size));
    for (const PetscInt end = next + size; next < end; ++next) owners[nodes[next]] = static_cast<double>(part);
  }
  check(ISRestoreIndices(order, &nodes));
}

}  // namespace

Mask ownNodes(const Pattern& graph, int rank) {
  const Index nodes = graph.rows();
  const int parts = rankCount();
  Vector owners = tabulate(nodes, [&](Index i) { return std::floor(static_cast<double>(i) * parts / nodes); });
  if (isLead() && parts > 1 && nodes / parts >= kFewestToPartition) partition(graph, parts, owners);
  takeFromLead(owners);
  Mask owned(nodes);
  parallelFor(nodes, [&](Index i) { owned[i] = owners[i] == rank ? 1 : 0; });
  if (onAnyRank(std::ranges::find(owned, 1) == owned.end())) {
    throw Fault("too-many-ranks", "a mesh of " + std::to_string(nodes) + " nodes cannot be shared among " +
                                      std::to_string(parts) + " ranks");
  }
  return owned;
}

std::vector<Range> ownBlock(std::vector<Range> block, int rank) {
  for (Range ranks{0, rankCount()}; ranks.size() > 1;) {
    // Of equal axes the last, which keeps long rows in memory.
    Range& axis = *std::ranges::max_element(block.rbegin(), block.rend(), {}, &Range::size);
    const Index half = ranks.size() / 2;
    const auto cut = static_cast<Index>(std::lround(static_cast<double>(axis.size()) * half / ranks.size()));
    const bool isBelow = rank < ranks.begin + half;
    (isBelow ? axis.end : axis.begin) = axis.begin + cut;
    (isBelow ? ranks.end : ranks.begin) = ranks.begin + half;
  }
  return block;
}

}  // namespace ocpc::petsc
