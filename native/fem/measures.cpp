#include "fem/measures.hpp"

#include <map>
#include <numeric>

#include "mesh/geometry.hpp"

namespace ocpc {
namespace {

/// ∫ f = Σ_T |T| / V · Σ f(points), for each of `measures`, which have one part and one rule.
std::vector<double> integrateTogether(const Environment& environment, std::span<const Measure> measures, bool checked) {
  const Mesh& mesh = environment.mesh;
  const Selection& part = *environment.parts[measures[0].part];
  std::vector<int> outputs;
  for (const Measure& measure : measures) outputs.push_back(measure.value);
  const Program program(environment.values, outputs);
  const auto chunks = mapChunks(part.members.count(), [&](Index begin, Index end) {
    Evaluator evaluator(program, environment);
    std::vector<double> sums(measures.size());
    std::array<double, kBatchSize> weights{};
    const auto addBatch = [&](std::span<const Index> items) {
      evaluator.run({measures[0].nodal ? Sites::Vertices : Sites::Quadrature, part.of, items});
      withSimplex(mesh, part.of, [&](auto d, auto v) {
        for (std::size_t k = 0; k < items.size(); ++k) {
          weights[k] =
              simplexMeasure<d, v>(mesh, mesh.simplices(part.of).data() + std::ptrdiff_t{items[k]} * v) * (1.0 / v);
        }
        for (std::size_t m = 0; m < measures.size(); ++m) {
          const double* values = evaluator.output(m);
          double sum = 0;
          for (std::size_t k = 0; k < items.size(); ++k, values += v)
            sum += weights[k] * std::accumulate(values + 1, values + v, *values);
          if (checked && !std::isfinite(sum)) evaluator.requireFinite(m, measures[m].origin);
          sums[m] += sum;
        }
      });
    };
    forEachBatch(
        begin, end, [&](Index i) { return part.members[i] != 0; }, addBatch);
    return sums;
  });
  std::vector<double> totals(measures.size());
  for (const auto& sums : chunks) std::ranges::transform(totals, sums, totals.begin(), std::plus());
  return totals;
}

}  // namespace

std::vector<double> integrateMeasures(const Environment& environment, std::span<const Measure> measures, bool checked) {
  std::map<std::pair<int, bool>, std::vector<std::size_t>> passes;
  for (std::size_t m = 0; m < measures.size(); ++m) passes[{measures[m].part, measures[m].nodal}].push_back(m);
  std::vector<double> results(measures.size());
  for (const auto& [key, members] : passes) {
    std::vector<Measure> together;
    for (const std::size_t m : members) together.push_back(measures[m]);
    const auto totals = integrateTogether(environment, together, checked);
    for (std::size_t k = 0; k < members.size(); ++k) results[members[k]] = totals[k];
  }
  return results;
}

}  // namespace ocpc
