#include "discrete/layout.hpp"

namespace ocpc {

Layout::Layout(Index nodeCount, std::span<const double> instantTimes, std::span<const Control> controls, Index misses,
               bool isWindow)
    : nodes(nodeCount), window(isWindow), times(instantTimes.begin(), instantTimes.end()), places_(controls.size()) {
  // A step's system has the adjoint too.
  constexpr std::int64_t kLongest = 1'000'000'000;
  std::int64_t next = 0;
  const auto take = [&](std::int64_t count) {
    if ((next += count) > kLongest) throw Fault("too-many-nodes", "the problem would have over a billion unknowns");
    return Range{static_cast<Index>(next - count), static_cast<Index>(next)};
  };
  take(std::int64_t{nodes} * instants());
  if (window) next = std::int64_t{2} * nodes;
  states = nodal = static_cast<Index>(next);
  for (const bool uniform : {false, true}) {
    for (std::size_t c = 0; c < controls.size(); ++c) {
      if (controls[c].uniform != uniform) continue;
      const Index width = uniform ? 1 : nodes;
      const bool steady = controls[c].steady || instants() == 1;
      places_[c] = {take(std::int64_t{width} * (steady ? 1 : instants() - 1)), steady ? 0 : width, uniform};
      if (!uniform) nodal = places_[c].entries.end;
    }
  }
  const Range last = take(misses);
  firstMiss = last.begin;
  size = last.end;
}

Environment Layout::bind(const Setting& setting, const Vector& x, int instant) const {
  Environment environment = setting.environment();
  environment.time = times[instant];
  environment.fields.resize(kFirstControl + places_.size());
  for (int field = kState; field < static_cast<int>(environment.fields.size()); ++field) {
    environment.setField(field, {x.data() + at(field, instant), isUniform(field)});
  }
  return environment;
}

}  // namespace ocpc
