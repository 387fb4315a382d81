#include "fem/influence.hpp"

#include <set>

namespace ocpc {
namespace {

constexpr std::size_t kMostNames = 3;
constexpr int kNone = -1;

template <class Visit>
void forEachMember(const Selection& part, const Visit& visit) {
  throwIfCancelled();
  for (Index facet = 0; facet < part.members.count(); ++facet) {
    if (part.members[facet] != 0) visit(facet);
  }
}

/// The owners that any rank has met.
void unite(std::set<int>& owners, const AssemblyPlan& plan) {
  std::vector<double> met(plan.parts.size() + 1);
  for (const int part : owners) met[part - kNone] = 1;
  maxOverRanks(met);
  for (int k = 0; k < std::ssize(met); ++k) {
    if (met[k] > 0) owners.insert(k + kNone);
  }
}

/// As in "the later conditions on left and on top cover all of it".
std::string coverText(const AssemblyPlan& plan, const std::string& kind, const std::set<int>& winners) {
  const bool isOne = winners.size() == 1;
  std::string text = "this condition holds nowhere, since the " + kind + (isOne ? " condition" : " conditions");
  std::size_t named = 0;
  for (const int part : winners) {
    if (named == kMostNames) return text + " and others cover all of its part";
    text += named++ == 0 ? " on " : (named == winners.size() ? " and on " : ", on ");
    text += plan.parts[part].name;
  }
  return text + (isOne ? " covers" : " cover") + " all of its part";
}

}  // namespace

std::vector<Finding> overriddenConditions(const Environment& environment, const AssemblyPlan& plan) {
  std::vector<Finding> notices;
  if (plan.dirichlet.size() + plan.fluxParts.size() < 2) return notices;
  const Mesh& mesh = environment.mesh;

  // From the last line to the first, each condition takes what is still free. Owners are parts.
  Array<int> nodeOwner(mesh.nodeCount(), kNone), facetOwner(mesh.count(Entity::Facets), kNone);
  for (std::size_t k = plan.dirichlet.size(); k-- > 0;) {
    const PlacedOnPart& condition = plan.dirichlet[k];
    std::set<int> owners;
    forEachMember(*environment.parts[condition.part], [&](Index facet) {
      for (const Index node : mesh.nodesOf(Entity::Facets, facet)) {
        owners.insert(nodeOwner[node]);
        if (nodeOwner[node] == kNone) nodeOwner[node] = condition.part;
      }
    });
    if (mesh.halo) mesh.halo->fillAny(nodeOwner.data());
    unite(owners, plan);
    if (!owners.contains(kNone))
      notices.push_back({"overridden-condition", coverText(plan, "later", owners), condition.origin});
  }
  for (std::size_t k = plan.fluxParts.size(); k-- > 0;) {
    const int part = plan.fluxParts[k];
    std::set<int> fluxOwners, dirichletOwners;
    forEachMember(*environment.parts[part], [&](Index facet) {
      const auto nodes = mesh.nodesOf(Entity::Facets, facet);
      if (std::ranges::none_of(nodes, [&](Index node) { return nodeOwner[node] == kNone; })) {
        for (const Index node : nodes) dirichletOwners.insert(nodeOwner[node]);
        return;
      }
      fluxOwners.insert(facetOwner[facet]);
      if (facetOwner[facet] == kNone) facetOwner[facet] = part;
    });
    unite(fluxOwners, plan);
    unite(dirichletOwners, plan);
    if (fluxOwners.empty()) {
      notices.push_back({"flux-under-dirichlet", coverText(plan, "Dirichlet", dirichletOwners), plan.fluxOrigins[k]});
    } else if (!fluxOwners.contains(kNone)) {
      fluxOwners.insert(dirichletOwners.begin(), dirichletOwners.end());
      notices.push_back({"overridden-condition",
                         coverText(plan, dirichletOwners.empty() ? "later" : "other", fluxOwners),
                         plan.fluxOrigins[k]});
    }
  }
  std::ranges::reverse(notices);
  return notices;
}

std::optional<Finding> idleControl(const Environment& environment, const ControlPlan& plan,
                                   const Influence& influence) {
  const Pattern& graph = *environment.mesh.graph;
  const Mask& part = environment.parts[plan.part]->nodes;
  const auto isDriven = [&](Index i) {
    return part[i] != 0 && influence.gain.gather(i, [&](Index j) { return influence.control[j]; }) != 0;
  };
  const auto isObserved = [&](Index i) {
    return influence.stateWeight == nullptr || influence.stateLoad == nullptr ||
           influence.stateWeight->rowSum(i) != 0 || (*influence.stateLoad)[i] != 0;
  };

  // The state changes throughout each piece of free nodes that the control drives anywhere.
  Mask closed = influence.fixed.clone();
  std::vector<Index> front;
  bool drivesFixed = false, drivesFree = false;
  for (Index seed = 0; seed < closed.count(); ++seed) {
    if (seed % kGrain == 0) throwIfCancelled();
    if (!isDriven(seed)) continue;
    (influence.fixed[seed] != 0 ? drivesFixed : drivesFree) = true;
    if (std::exchange(closed[seed], 1) == 0) front.push_back(seed);
    while (!front.empty()) {
      const Index node = front.back();
      front.pop_back();
      if (isObserved(node)) return std::nullopt;
      if (node % kGrain == 0) throwIfCancelled();
      for (Index k = graph.start[node]; k < graph.start[node + 1]; ++k) {
        if (std::exchange(closed[graph.column[k]], 1) == 0) front.push_back(graph.column[k]);
      }
    }
  }
  if (drivesFree) {
    return Finding{"unobserved-control", "the control cannot change the state anywhere that the cost observes it",
                   plan.origin};
  }
  return Finding{
      "idle-control",
      drivesFixed
          ? "the control can change nothing, since Dirichlet conditions fix the state wherever it acts"
          : "the control can change nothing, since no line that holds on its part gives it a factor other than 0",
      plan.origin};
}

}  // namespace ocpc
