// The exchange method for the pointwise constraints of a MarchedProblem. No more rows can bind independently than there
// are control unknowns, so a few sites of each instant stand for all.
#include "discrete/marched_problem.hpp"

namespace ocpc {
namespace {

/// A round may double the sites of an instant, or add this many.
constexpr Index kLeastQuota = 3;
/// After a miss beyond the watched sites below the first, in its scale, the point is a warm start. Above the second
/// it is worse than the one before.
constexpr double kSmallMiss = 1e-2, kWildMiss = 1;

}  // namespace

Range MarchedProblem::watchedAt(int constraint, int instant) const {
  const auto from = [&](int k) {
    return static_cast<Index>(std::ranges::lower_bound(watched_, Site{constraint, k, 0}) - watched_.begin());
  };
  return {from(instant), from(instant + 1)};
}

/// The peaks among the nodes that are not watched, where they are missed or pass all the watched ones.
void MarchedProblem::findCandidates(int constraint, int instant, const Vector& values) {
  const Range rows = watchedAt(constraint, instant);
  double least = -HUGE_VAL;
  for (Index row = rows.begin; row < rows.end; ++row) {
    if (constraints_.share[row] > 0) least = std::max(least, std::min(values[watched_[row].node], 0.0));
  }
  Vector open = tabulate(values.count(), [&](Index i) {
    return values[i] > least && liveShare(constraint, instant, i) > 0 ? values[i] : -HUGE_VAL;
  });
  for (Index row = rows.begin; row < rows.end; ++row) open[watched_[row].node] = -HUGE_VAL;
  const std::size_t first = candidates_.size();
  for (Index i = 0; i < open.count(); ++i) {
    const auto isHigher = [&](Index j) { return std::pair(open[j], j) > std::pair(open[i], i); };
    if (open[i] > least && std::ranges::none_of(setting_.mesh.graph->row(i), isHigher))
      candidates_.push_back({{constraint, instant, i}, open[i]});
  }
  std::ranges::stable_sort(std::span(candidates_).subspan(first), std::greater(), &Candidate::value);
  candidates_.resize(std::min<std::size_t>(candidates_.size(), first + std::max(kLeastQuota, rows.size())));
}

double MarchedProblem::missBeyondWatched(const Point& point, const std::vector<double>& scales) {
  if (nodalRows_ == 0 || scales.empty()) return 0;
  statesOf(point.x);
  if (!hasCandidates_) settle(point.x.clone());
  double largest = 0;
  std::size_t g = 0;
  forEachPointwise(layout_.instants() - 1, [&](int c) {
    const double watched = constraints_.miss(constraints_.groups[g], point.rows), scale = scales[g++];
    for (const auto& [site, value] : candidates_) {
      if (site.constraint == c) largest = std::max(largest, (value - watched) / scale);
    }
  });
  return largest;
}

void MarchedProblem::watch(std::vector<std::pair<Site, double>> sites, std::span<const double> ofScalars,
                           Vector& multipliers) {
  // No group may be empty.
  forEachPointwise(layout_.instants() - 1, [&](int c) { sites.push_back({{c, layout_.instants() - 1, 0}, 0}); });
  std::ranges::stable_sort(sites, {}, &std::pair<Site, double>::first);
  const auto isSame = [](const auto& a, const auto& b) { return a.first == b.first; };
  sites.erase(std::unique(sites.begin(), sites.end(), isSame), sites.end());
  watched_.clear();
  for (const auto& [site, multiplier] : sites) watched_.push_back(site);
  setRows([&](int c) { return std::ranges::count(watched_, c, &Site::constraint); });
  Vector all(constraints_.share.size(), 0);
  for (Index row = 0; row < nodalRows_; ++row) {
    const auto [constraint, instant, node] = watched_[row];
    if (liveShare(constraint, instant, node) == 0) constraints_.share[row] = 0;
    if (constraints_.share[row] > 0) all[row] = sites[row].second;
  }
  if (std::ssize(ofScalars) == all.count() - nodalRows_) std::ranges::copy(ofScalars, all.begin() + nodalRows_);
  multipliers = std::move(all);
  hasCandidates_ = false;
}

void MarchedProblem::widen(Vector& multipliers) {
  if (multipliers.empty()) multipliers = Vector(constraints_.share.size(), 0);
  std::vector<std::pair<Site, double>> sites;
  for (Index row = 0; row < nodalRows_; ++row) sites.emplace_back(watched_[row], multipliers[row]);
  for (const Candidate& candidate : candidates_) sites.emplace_back(candidate.site, 0);
  watch(std::move(sites), std::span(multipliers).subspan(nodalRows_), multipliers);
}

void MarchedProblem::adopt(Earlier& earlier, bool shifted) {
  const int last = layout_.instants() - 1;
  std::vector<std::pair<Site, double>> sites;
  for (Index row = 0; row < std::ssize(earlier.sites); ++row) {
    const Site site = earlier.sites[row];
    const double multiplier = earlier.multipliers[row];
    if (multiplier == 0 || site.constraint >= std::ssize(plan_.constraints) ||
        !plan_.constraints[site.constraint].pointwise)
      continue;
    const int first = plan_.constraints[site.constraint].firstInstant;
    if (site.instant >= first && (!shifted || site.instant == last)) sites.emplace_back(site, multiplier);
    if (shifted && site.instant > first) sites.push_back({{site.constraint, site.instant - 1, site.node}, multiplier});
  }
  watch(std::move(sites), std::span(earlier.multipliers).subspan(earlier.sites.size()), earlier.multipliers);
  if (shifted && last > 1) shiftInTime(earlier.x, earlier.multipliers);
}

Ending MarchedProblem::solve(NewtonGoal goal, Iterand& iterand, Monitor& monitor) {
  Vector within = iterand.point.x.clone();
  goal.interrupts = [&](const Point& point, const std::vector<double>& scales) {
    if (missBeyondWatched(point, scales) > goal.tolerance) return true;
    within = point.x.clone();
    return false;
  };
  for (Vector next = within.clone();; monitor.restart()) {
    if (nodalRows_ > 0) {
      widen(iterand.multipliers);
      iterand.point = settle(std::move(next));
    }
    within = iterand.point.x.clone();
    Ending ending = minimise(*this, goal, layout_.nodes, iterand, monitor);
    if (ending.verdict.status != Status::Converged && monitor.iterations() >= goal.maxIterations) return ending;
    const double miss = missBeyondWatched(iterand.point, ending.groupScales);
    if (miss <= goal.tolerance) {
      // The projection may be what it stalled on.
      if (ending.verdict.status != Status::Stalled || !basis_ || rung == Rung::Direct) return ending;
      sharpen();
    }
    goal.warm = miss <= kSmallMiss && ending.verdict.status == Status::MaxIterations;
    next = miss > kWildMiss && !isQuadratic() ? within.clone() : iterand.point.x.clone();
  }
}

}  // namespace ocpc
