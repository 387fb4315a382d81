#include "fem/parts.hpp"

#include "mesh/geometry.hpp"

namespace ocpc {
namespace {

void markGroup(const Mesh& mesh, const Group& group, Mask& members) {
  const int shift = mesh.ancestorShift(group.of);
  Mask ancestors(members.size() >> shift, 0);
  for (const Index member : group.members) ancestors[member] = 1;
  parallelFor(members.count(), [&](Index i) { members[i] = ancestors[i >> shift]; });
}

void markWhere(const Environment& environment, const Part& part, Mask& members) {
  const Program program(environment.values, {&part.value, 1});
  parallelChunks(members.count(), [&](Index begin, Index end) {
    Evaluator evaluator(program, environment);
    forEachBatch(
        begin, end, [](Index) { return true; },
        [&](std::span<const Index> items) {
          evaluator.run({Sites::Centroids, part.of, items});
          evaluator.requireFinite(0, part.origin);
          for (std::size_t k = 0; k < items.size(); ++k) members[items[k]] = evaluator.output(0)[k] != 0 ? 1 : 0;
        });
  });
}

Mask nodesOfMembers(const Mesh& mesh, const Selection& selection) {
  if (selection.whole && selection.of == Entity::Cells) return {static_cast<std::size_t>(mesh.nodeCount()), 1};
  Mask nodes(mesh.nodeCount(), 0);
  parallelFor(selection.members.count(), [&](Index i) {
    if (selection.members[i] == 0) return;
    for (const Index node : mesh.nodesOf(selection.of, i)) __atomic_store_n(&nodes[node], 1, __ATOMIC_RELAXED);
  });
  if (mesh.halo) mesh.halo->fillAny(nodes.data());
  return nodes;
}

}  // namespace

Selection selectPart(const Environment& environment, const Part& part) {
  const Mesh& mesh = environment.mesh;
  Selection selection{part.of, Mask(mesh.count(part.of), part.select == Part::Select::All ? 1 : 0), {}, {}, false};
  Mask& members = selection.members;
  if (part.select == Part::Select::Group) markGroup(mesh, mesh.groups[part.group], members);
  if (part.select == Part::Select::Where) markWhere(environment, part, members);
  for (const int other : part.parts) {
    parallelFor(members.count(), [&](Index i) { members[i] |= environment.parts[other]->members[i]; });
  }
  selection.extent = extentOf(mesh, part.of, [&](Index i) { return members[i] != 0; });
  selection.whole = !onAnyRank(std::ranges::find(members, 0) != members.end());
  selection.nodes = nodesOfMembers(mesh, selection);
  return selection;
}

void requireMembers(const Mesh& mesh, const Part& part, const Selection& selection) {
  if (selection.extent.count > 0) return;
  if (part.select == Part::Select::Group && mesh.groups[part.group].interior > 0) {
    throw Fault("interior-group", part.name + " lies inside the domain, not on its boundary", part.origin);
  }
  throw Fault("empty-part", part.name + " holds no " + (part.of == Entity::Cells ? "cell" : "boundary facet"),
              part.origin);
}

void reportFreeBoundary(const Mesh& mesh, std::span<const Selection* const> covered, AssemblyReport& report) {
  const auto isFree = [&](Index facet) {
    return std::ranges::none_of(covered, [&](const Selection* part) { return part->members[facet] != 0; });
  };
  report.freeBoundary = extentOf(mesh, Entity::Facets, isFree);
  if (report.freeBoundary.count == 0) return;
  const int shift = mesh.ancestorShift(Entity::Facets);
  Mask touched(mesh.count(Entity::Facets) >> shift, 0);
  for (Index facet = 0; facet < mesh.count(Entity::Facets); ++facet) touched[facet >> shift] |= isFree(facet) ? 1 : 0;
  Mask grouped(touched.size(), 0);
  for (std::size_t k = 0; k < mesh.groups.size(); ++k) {
    const Group& group = mesh.groups[k];
    if (group.of == Entity::Facets &&
        onAnyRank(std::ranges::any_of(group.members, [&](Index i) { return touched[i] != 0; }))) {
      report.freeBoundaryGroups.push_back(static_cast<int>(k));
      for (const Index member : group.members) grouped[member] = 1;
    }
  }
  report.ungroupedFreeBoundary = extentOf(mesh, Entity::Facets, [&](Index facet) {
                                   return grouped[facet >> shift] == 0 && isFree(facet);
                                 }).measure;
}

std::vector<Index> cellGroups(const Mesh& mesh) {
  std::vector<Index> result(mesh.count(Entity::Cells) >> mesh.ancestorShift(Entity::Cells), -1);
  for (std::size_t k = 0; k < mesh.groups.size(); ++k) {
    if (mesh.groups[k].of != Entity::Cells) continue;
    for (const Index cell : mesh.groups[k].members) result[cell] = static_cast<Index>(k);
  }
  return result;
}

}  // namespace ocpc
