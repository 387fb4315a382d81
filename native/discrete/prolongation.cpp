#include "discrete/prolongation.hpp"

namespace ocpc {

Vector prolonged(const FormProblem& coarse, const Vector& from, const FormProblem& fine) {
  const Layout &small = coarse.layout(), &large = fine.layout();
  const Variables &below = coarse.variables(), &above = fine.variables();
  const auto& parents = fine.setting().mesh.nestings.front().parents;
  Vector x = fine.firstGuess(false);
  parallelFor(large.nodal, [&](Index k) {
    const Index first = k / large.nodes * small.nodes;
    Index a = first + parents[k % large.nodes][0], b = first + parents[k % large.nodes][1];
    if (k < large.states) {
      x[k] = (from[a] + from[b]) / 2;
      return;
    }
    if (below.share[a - small.states] == 0) a = b;
    if (below.share[b - small.states] == 0) b = a;
    if (below.share[a - small.states] == 0) return;
    const auto areOn = [&](const Vector& bound) {
      return from[a] == bound[a - small.states] && from[b] == bound[b - small.states];
    };
    const double value = areOn(below.lower) ? -HUGE_VAL : (areOn(below.upper) ? HUGE_VAL : (from[a] + from[b]) / 2);
    const double clamped = above.clamped(k - large.states, value);
    if (std::isfinite(clamped)) x[k] = clamped;
  });
  std::copy(from.begin() + small.nodal, from.end(), x.begin() + large.nodal);
  return x;
}

Vector prolongedAdjoint(const FormProblem& coarse, const Vector& from, const FormProblem& fine) {
  const Index small = coarse.layout().nodes, large = fine.layout().nodes;
  const Mask& fixed = *coarse.setting().fixed();
  return tabulate(from.count() / small * large, [&, &parents = fine.setting().mesh.nestings.front().parents](Index k) {
    double sum = 0;
    for (const Index parent : parents[k % large]) sum += fixed[parent] != 0 ? 0 : from[k / large * small + parent];
    return sum / 2;
  });
}

Centre prolonged(const FormProblem& coarse, const Centre& from, const FormProblem& fine) {
  const Index small = coarse.layout().nodes, large = fine.layout().nodes;
  const auto& parents = fine.setting().mesh.nestings.front().parents;
  Centre centre{{}, from.mu, from.error};
  for (int kind = 0; kind < Centre::kKinds; ++kind) {
    const Array<Centre::Pair>& below = from.pairs[kind];
    if (below.empty()) continue;
    const Index width = kind == Centre::kSparsity ? 2 : 1;
    const Index fields =
        (kind == Centre::kRows ? coarse.nodalRows() : coarse.layout().nodal - coarse.layout().states) / small;
    Array<Centre::Pair>& above = centre.pairs[kind] =
        Array<Centre::Pair>(below.count() + width * fields * (large - small));
    parallelFor(width * fields * large, [&](Index k) {
      const auto ofParent = [&, node = k / width](int side) {
        return below[width * (node / large * small + parents[node % large][side]) + k % width];
      };
      const Centre::Pair a = ofParent(ofParent(0).slack > 0 ? 0 : 1), b = ofParent(ofParent(1).slack > 0 ? 1 : 0);
      above[k] = {std::sqrt(a.slack) * std::sqrt(b.slack), std::sqrt(a.density) * std::sqrt(b.density)};
    });
    const Index others = below.count() - width * fields * small;
    std::copy(below.end() - others, below.end(), above.end() - others);
  }
  return centre;
}

}  // namespace ocpc
