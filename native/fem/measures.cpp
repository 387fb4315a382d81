#include "fem/measures.hpp"

#include <map>

#include "linalg/dense_kernels.hpp"
#include "mesh/geometry.hpp"
#include "support/simd.hpp"

namespace ocpc {
namespace {

void setWeights(const Mesh& mesh, Entity of, std::span<const Index> items, double* weights) {
  withSimplex(mesh, of, [&](auto d, auto v) {
    vectorised([&] {
      for (const Index item : items) {
        const double measure = simplexMeasure<d, v>(mesh, mesh.simplices(of).data() + std::ptrdiff_t{item} * v);
        weights = std::fill_n(weights, v(), measure * (1.0 / v));
      }
    });
  });
}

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
    std::array<double, kBatchPoints> weights{};
    const auto addBatch = [&](std::span<const Index> items) {
      const int points = evaluator.run(
          {measures[0].rule == Measure::Rule::Nodal ? Sites::Vertices : Sites::Quadrature, part.of, items});
      setWeights(mesh, part.of, items, weights.data());
      for (std::size_t m = 0; m < measures.size(); ++m) {
        const double sum = denseDot(weights.data(), evaluator.output(m), points);
        if (checked && !std::isfinite(sum)) evaluator.requireFinite(m, measures[m].origin);
        sums[m] += sum;
      }
    };
    forEachBatch(
        begin, end, [&](Index i) { return part.members[i] != 0 && mesh.owns(part.of, i); }, addBatch);
    return sums;
  });
  std::vector<double> totals(measures.size());
  for (const auto& sums : chunks) std::ranges::transform(totals, sums, totals.begin(), std::plus());
  sumOverRanks(totals);
  return totals;
}

/// The same for the least or greatest finite values.
std::vector<double> extremesTogether(const Environment& given, std::span<const Measure> measures) {
  Environment environment = given;
  environment.notesExtrapolation = false;
  const Selection& part = *environment.parts[measures[0].part];
  std::vector<int> outputs;
  for (const Measure& measure : measures) outputs.push_back(measure.value);
  const Program program(environment.values, outputs);
  // At the rim of a smaller part, inside() must be that of the part's own cells.
  const bool byNode = part.whole && part.of == Entity::Cells;
  const Mask& members = byNode ? part.nodes : part.members;
  const auto sign = [&](std::size_t m) { return measures[m].rule == Measure::Rule::Min ? -1.0 : 1.0; };
  const auto chunks = mapChunks(members.count(), [&](Index begin, Index end) {
    Evaluator evaluator(program, environment);
    std::vector<double> greatest(measures.size(), -HUGE_VAL);
    const auto addBatch = [&](std::span<const Index> items) {
      const int points = evaluator.run({byNode ? Sites::Nodes : Sites::Vertices, part.of, items});
      for (std::size_t m = 0; m < measures.size(); ++m) {
        double best = greatest[m];
        const double factor = sign(m);
        for (const double value : std::span(evaluator.output(m), points)) {
          if (factor * value > best && std::isfinite(value)) best = factor * value;
        }
        greatest[m] = best;
      }
    };
    forEachBatch(
        begin, end, [&](Index i) { return members[i] != 0; }, addBatch);
    return greatest;
  });
  std::vector<double> extremes(measures.size());
  for (std::size_t m = 0; m < measures.size(); ++m) {
    double best = -HUGE_VAL;
    for (const auto& greatest : chunks) best = std::max(best, greatest[m]);
    best = maxOverRanks(best);
    extremes[m] = std::isfinite(best) ? sign(m) * best : std::nan("");
  }
  return extremes;
}

}  // namespace

std::vector<double> integrateMeasures(const Environment& environment, std::span<const Measure> measures, bool checked) {
  std::map<std::pair<int, Measure::Rule>, std::vector<std::size_t>> passes;
  for (std::size_t m = 0; m < measures.size(); ++m) {
    // Both extremes share a pass.
    passes[{measures[m].part, std::min(measures[m].rule, Measure::Rule::Min)}].push_back(m);
  }
  std::vector<double> results(measures.size());
  for (const auto& [key, members] : passes) {
    std::vector<Measure> together;
    for (const std::size_t m : members) together.push_back(measures[m]);
    const auto totals = key.second == Measure::Rule::Min ? extremesTogether(environment, together)
                                                         : integrateTogether(environment, together, checked);
    for (std::size_t k = 0; k < members.size(); ++k) results[members[k]] = totals[k];
  }
  return results;
}

}  // namespace ocpc
