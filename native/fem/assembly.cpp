#include "fem/assembly.hpp"

#include "mesh/geometry.hpp"
#include "support/simd.hpp"
#include "support/text.hpp"

namespace ocpc {
namespace {

bool breaks(const Coefficient::Rule& rule, double value) { return rule.strictlyPositive ? !(value > 0) : value < 0; }

/// The coefficient's value, if it is one acceptable constant on the whole domain.
std::optional<double> uniformValue(const Environment& environment, const Coefficient& coefficient) {
  if (coefficient.factor) return std::nullopt;
  double sum = 0;
  for (const PlacedOnPart& term : coefficient.terms) {
    const Selection& part = *environment.parts[term.part];
    const Instruction& value = environment.values[term.value];
    if (value.op != Op::Const) return std::nullopt;
    if (value.constant == 0) continue;
    if (part.of != Entity::Cells || !part.whole) return std::nullopt;
    if (coefficient.within != nullptr && !(coefficient.within->whole && coefficient.within->of == Entity::Cells)) {
      return std::nullopt;
    }
    sum += value.constant;
  }
  if (!std::isfinite(sum) || (coefficient.rule && breaks(*coefficient.rule, sum))) return std::nullopt;
  return sum;
}

/// Sums the terms of a coefficient at the quadrature points of a batch.
class CoefficientEvaluator {
 public:
  struct Term {
    const Selection* part;
    Program program;
    int origin;
  };

  CoefficientEvaluator(const Environment& environment, const Coefficient& coefficient, const std::vector<Term>& terms)
      : coefficient_(coefficient), terms_(terms), vertices_(environment.mesh.vertices(terms[0].part->of)) {
    for (const Term& term : terms) evaluators_.emplace_back(term.program, environment);
  }

  const double* run(std::span<const Index> items) {
    std::fill_n(sum_.begin(), items.size() * vertices_, 0.0);
    for (std::size_t t = 0; t < terms_.size(); ++t) add(t, items);
    if (coefficient_.rule) check(items);
    return sum_.data();
  }

 private:
  void add(std::size_t t, std::span<const Index> items) {
    const Selection& part = *terms_[t].part;
    std::size_t count = 0;
    for (std::size_t k = 0; k < items.size(); ++k) {
      chosen_[count] = items[k];
      slots_[count] = k;
      count += part.members[items[k]];
    }
    if (count == 0) return;
    Evaluator& evaluator = evaluators_[t];
    const int points = evaluator.run({Sites::Quadrature, part.of, {chosen_.data(), count}});
    evaluator.requireFinite(0, terms_[t].origin);
    const double* values = evaluator.output(0);
    if (coefficient_.factor) {
      evaluator.requireFinite(1, coefficient_.factor->origin);
      for (int k = 0; k < points; ++k) product_[k] = values[k] * evaluator.output(1)[k];
      values = product_.data();
    }
    if (count == items.size()) {
      for (int k = 0; k < points; ++k) sum_[k] += values[k];
      return;
    }
    for (std::size_t k = 0; k < count; ++k) {
      for (std::size_t v = 0; v < vertices_; ++v) sum_[slots_[k] * vertices_ + v] += *values++;
    }
  }

  /// Blames the term that is least at the first point that breaks the rule.
  void check(std::span<const Index> items) {
    const Coefficient::Rule rule = coefficient_.rule.value_or(Coefficient::Rule{});
    for (std::size_t k = 0; k < items.size() * vertices_; ++k) {
      if (!breaks(rule, sum_[k])) continue;
      const auto item = items.subspan(k / vertices_, 1);
      const auto point = static_cast<int>(k % vertices_);
      std::size_t least = 0;
      std::vector<double> values;
      for (std::size_t t = 0; t < terms_.size(); ++t) {
        evaluators_[t].run({Sites::Quadrature, terms_[t].part->of, item});
        values.push_back(terms_[t].part->members[item[0]] != 0 ? evaluators_[t].output(0)[point] : HUGE_VAL);
        if (values[t] < values[least]) least = t;
      }
      throw Fault(
          rule.code,
          std::string(rule.subject) + (sum_[k] < 0 ? " is negative at " : " is zero at ") + evaluators_[0].where(point),
          terms_[least].origin);
    }
  }

  const Coefficient& coefficient_;
  const std::vector<Term>& terms_;
  std::size_t vertices_;
  std::vector<Evaluator> evaluators_;
  std::array<Index, kBatchSize> chosen_{};
  std::array<std::size_t, kBatchSize> slots_{};
  std::array<double, kBatchPoints> sum_{}, product_{};
};

template <int V>
double sumOf(const double* values) {
  double sum = 0;
  for (int v = 0; v < V; ++v) sum += values[v];
  return sum;
}

/// ∫ c φᵥ = |T| / V · (b Σ c + (a − b) cᵥ), with a and b the rule's own and other shares.
template <int V>
void addLoad(const Index* nodes, double measure, const double* c, Vector& load) {
  constexpr double a = ownShare(V), b = otherShare(V);
  const double shared = b * sumOf<V>(c);
  for (int v = 0; v < V; ++v) load[nodes[v]] += measure * (1.0 / V) * (shared + (a - b) * c[v]);
}

}  // namespace

Assembler::Assembler(const Mesh& mesh)
    : mesh_(mesh), cells_(mesh.scatterSchedule(Entity::Cells)), facets_(mesh.scatterSchedule(Entity::Facets)) {}

template <class Add>
void Assembler::integrate(const Environment& environment, const Coefficient& coefficient, const Add& add) const {
  const Selection* within = coefficient.within;
  for (const Entity of : {Entity::Cells, Entity::Facets}) {
    std::vector<CoefficientEvaluator::Term> terms;
    for (const PlacedOnPart& term : coefficient.terms) {
      std::vector<int> outputs{term.value};
      if (coefficient.factor) outputs.push_back(coefficient.factor->value);
      const Selection* part = environment.parts[term.part];
      if (part->of == of) terms.push_back({part, Program(environment.values, outputs), term.origin});
    }
    if (terms.empty() || (within != nullptr && within->of != of)) continue;
    const bool everywhere = coefficient.rule && coefficient.rule->strictlyPositive;
    const auto isMember = [&](Index i) {
      if (within != nullptr && within->members[i] == 0) return false;
      return everywhere || std::ranges::any_of(terms, [i](const auto& term) { return term.part->members[i] != 0; });
    };
    schedule(of).run([&](Index begin, Index end) {
      CoefficientEvaluator evaluator(environment, coefficient, terms);
      forEachBatch(begin, end, isMember, [&](std::span<const Index> items) {
        const double* values = evaluator.run(items);
        withSimplex(mesh_, of, [&](auto d, auto v) {
          vectorised([&] {
            for (std::size_t k = 0; k < items.size(); ++k) {
              const Index* nodes = mesh_.simplices(of).data() + std::ptrdiff_t{items[k]} * v;
              add(v, nodes, simplexMeasure<d, v>(mesh_, nodes), values + k * v);
            }
          });
        });
      });
    });
  }
}

Entries Assembler::zeroEntries() const {
  return {mesh_.graph, Vector(mesh_.graph->column.size(), 0), Vector(mesh_.nodeCount()), Vector(mesh_.nodeCount(), 0)};
}

std::shared_ptr<const Entries> Assembler::completed(Entries entries) {
  const Pattern& pattern = *entries.pattern;
  parallelFor(pattern.rows(), [&](Index i) {
    double diagonal = entries.rowSum[i];
    Index k = pattern.start[i];
    for (; pattern.column[k] < i; ++k)
      diagonal -= entries.values[k] = entries.values[pattern.find(pattern.column[k], i)];
    for (Index above = k + 1; above < pattern.start[i + 1]; ++above) diagonal -= entries.values[above];
    entries.values[k] = entries.diagonal[i] = diagonal;
  });
  return std::make_shared<const Entries>(std::move(entries));
}

/// For v ≠ w, ∫ c φᵥφ_w = |T| / V · (b² Σ c + b (a − b)(cᵥ + c_w)). The row sums are the load of c.
void Assembler::addMass(const Environment& environment, const Coefficient& coefficient, Entries& entries) const {
  const Pattern& pattern = *entries.pattern;
  integrate(environment, coefficient, [&](auto vertices, const Index* nodes, double measure, const double* c) {
    constexpr double a = ownShare(vertices), b = otherShare(vertices);
    const double shared = b * sumOf<vertices>(c), weight = b * measure * (1.0 / vertices);
    for (int v = 1; v < vertices; ++v) {
      for (int w = 0; w < v; ++w) {
        entries.values[upperPosition(pattern, nodes[v], nodes[w])] += weight * (shared + (a - b) * (c[v] + c[w]));
      }
    }
    addLoad<vertices>(nodes, measure, c, entries.rowSum);
  });
}

Matrix Assembler::matrix(const Environment& environment, const Coefficient& coefficient) {
  if (const auto value = uniformValue(environment, coefficient)) return {mass(), *value};
  Entries entries = zeroEntries();
  addMass(environment, coefficient, entries);
  return {completed(std::move(entries)), 1};
}

Field Assembler::volume(const Selection& part) {
  const std::vector<Instruction> one{{Op::Const, {}, 1}};
  return load({mesh_, one, {&part}}, {{PlacedOnPart{{0, -1}, 0}}});
}

Field Assembler::load(const Environment& environment, const Coefficient& coefficient) {
  if (const auto value = uniformValue(environment, coefficient)) {
    if (*value == 0) return Field();
    const Vector& volume = mass()->rowSum;
    if (*value == 1) return Field::viewOf(volume);
    return Field(tabulate(volume.count(), [&](Index i) { return *value * volume[i]; }));
  }
  Vector result(mesh_.nodeCount(), 0);
  integrate(environment, coefficient, [&](auto vertices, const Index* nodes, double measure, const double* c) {
    addLoad<vertices>(nodes, measure, c, result);
  });
  return Field(std::move(result));
}

}  // namespace ocpc
