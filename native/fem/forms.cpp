#include "fem/forms.hpp"

#include <bit>
#include <mutex>
#include <numeric>

#include "support/simd.hpp"

namespace ocpc {
namespace {

/// The entries that add to one sum.
struct Target {
  Vector* sum;
  /// How many of the two fields have a value at each node.
  int rank;
  std::vector<std::size_t> entries;
};

/// local[v][w] += c · rows[v] · columns[w], or without w for a rank of 1.
template <int V, int Rank>
void addProducts(int items, const double* __restrict c, const Basis::Values* __restrict rows,
                 const Basis::Values* __restrict columns, Basis::Values* __restrict local) {
  for (int item = 0; item < items; ++item) {
    for (int v = 0; v < V; ++v) {
      if constexpr (Rank == 1) local[v][item] += c[item] * rows[v][item];
      for (int w = 0; Rank == 2 && w < V; ++w) local[v * V + w][item] += c[item] * (rows[v][item] * columns[w][item]);
    }
  }
}

/// Where four values stand, or would, in the sorted stretch [begin, end).
inline std::array<Index, 4> placesAmong(const Index* sorted, Index begin, Index end,
                                        const std::array<Index, 4>& values) {
#if defined(__GNUC__) && !defined(OCPC_STANDARD_CXX)
  using Four [[gnu::vector_size(16)]] = Index;
  Four places{begin, begin, begin, begin};
  for (Index k = begin; k < end; ++k) places -= sorted[k] < std::bit_cast<Four>(values);
  return std::bit_cast<std::array<Index, 4>>(places);
#else
  std::array<Index, 4> places{};
  for (int k = 0; k < 4; ++k)
    places[k] = static_cast<Index>(std::lower_bound(sorted + begin, sorted + end, values[k]) - sorted);
  return places;
#endif
}

class ChunkAssembler {
 public:
  ChunkAssembler(const Environment& environment, const Program& program, std::span<const FormEntry> entries,
                 const std::vector<Target>& targets, const Form& form)
      : numbers(targets.size()),
        mesh_(environment.mesh),
        pattern_(*environment.mesh.graph),
        evaluator_(program, environment),
        entries_(entries),
        targets_(targets),
        form_(form) {}

  void add(const Batch& batch) {
    evaluator_.run(batch_ = batch);
    for (std::size_t k = 0; k < entries_.size(); ++k) evaluator_.requireFinite(k, form_.origin);
    if (batch.sites == Sites::Nodes) return addAtNodes(batch.items);
    const Basis& basis = evaluator_.basis();
    hasPositions_ = false;
    for (std::size_t t = 0; t < targets_.size(); ++t) {
      const Target& target = targets_[t];
      if (target.rank == 0) {
        vectorised([&] { addToNumber(basis, t); });
        continue;
      }
      const auto addWith = [&]<int V>() {
        vectorised([&] { target.rank == 1 ? addInCells<V, 1>(basis, target) : addInCells<V, 2>(basis, target); });
      };
      if (basis.vertices == 2) addWith.template operator()<2>();
      if (basis.vertices == 3) addWith.template operator()<3>();
      if (basis.vertices == 4) addWith.template operator()<4>();
    }
  }

  /// Of the targets of rank 0.
  std::vector<double> numbers;

 private:
  /// Whether this rank is the one that adds an item to a number.
  [[nodiscard]] bool counts(Index item) const {
    if (form_.rule == Form::Rule::Once) return isLead();
    if (form_.rule == Form::Rule::Nodes) return mesh_.ownsNode(item);
    return mesh_.owns(batch_.of, form_.rule == Form::Rule::Points ? batch_.points->places[item].cell : item);
  }

  void addAtNodes(std::span<const Index> nodes) {
    for (std::size_t t = 0; t < targets_.size(); ++t) {
      Vector& sum = *targets_[t].sum;
      for (const std::size_t entry : targets_[t].entries) {
        const double* values = evaluator_.output(entry);
        for (const Index i : nodes) {
          const double value = *values++;
          if (targets_[t].rank > 0) sum[sum.count() == pattern_.rows() ? i : pattern_.find(i, i)] += value;
          if (targets_[t].rank == 0 && counts(i)) numbers[t] += value;
        }
      }
    }
  }

  /// Each item is a lane of the vector registers. The rank is the target's.
  template <int V, int Rank>
  void addInCells(const Basis& basis, const Target& target) {
    constexpr int kSize = Rank == 2 ? V * V : V;
    const int items = basis.items;
    for (int k = 0; k < kSize; ++k) local_[k].fill(0);
    for (const std::size_t entry : target.entries) {
      const int row = entries_[entry].row.derivative, column = entries_[entry].column.derivative;
      // Slopes are the same at all points of an item.
      const bool isLevel = row > 0 && (Rank == 1 || column > 0);
      weigh(basis, evaluator_.output(entry), isLevel);
      for (int q = 0; q < (isLevel ? 1 : basis.pointsPerItem); ++q) {
        addProducts<V, Rank>(items, weighted_[q].data(), basis.of(row, q).data(), basis.of(column, q).data(),
                             local_.data());
      }
    }
    if (Rank == 2 && !std::exchange(hasPositions_, true)) findPositions<V>(basis);
    double* __restrict sum = target.sum->data();
    for (int item = 0; item < items; ++item) {
      for (int k = 0; k < kSize; ++k)
        sum[Rank == 2 ? positions_[item][k / V][k % V] : basis.nodes[item][k]] += local_[k][item];
    }
  }

  void addToNumber(const Basis& basis, std::size_t t) {
    for (const std::size_t entry : targets_[t].entries) {
      weigh(basis, evaluator_.output(entry), true);
      for (int item = 0; mesh_.halo && item < basis.items; ++item)
        weighted_[0][item] *= counts(batch_.items[item]) ? 1 : 0;
      numbers[t] += std::accumulate(weighted_[0].begin(), weighted_[0].begin() + basis.items, 0.0);
    }
  }

  /// Multiplies by the weights of the rule, and perhaps sums the points of each item.
  void weigh(const Basis& basis, const double* __restrict values, bool summed) {
    const auto weighWith = [&]<int Q>() {
      for (int item = 0; summed && item < basis.items; ++item) {
        double total = 0;
        for (int q = 0; q < Q; ++q) total += values[item * Q + q];
        weighted_[0][item] = total * basis.weight[item];
      }
      for (int item = 0; !summed && item < basis.items; ++item) {
        for (int q = 0; q < Q; ++q) weighted_[q][item] = values[item * Q + q] * basis.weight[item];
      }
    };
    if (basis.pointsPerItem == 1) weighWith.template operator()<1>();
    if (basis.pointsPerItem == 2) weighWith.template operator()<2>();
    if (basis.pointsPerItem == 3) weighWith.template operator()<3>();
    if (basis.pointsPerItem == 4) weighWith.template operator()<4>();
  }

  /// A position is the start of its row and the number of lower columns, which one pass counts for all vertices.
  template <int V>
  void findPositions(const Basis& basis) {
    const Index *start = pattern_.start.data(), *column = pattern_.column.data();
    for (int item = 0; item < basis.items; ++item) {
      std::array<Index, 4> nodes{};
      std::copy_n(basis.nodes[item], V, nodes.begin());
      for (int v = 0; v < V; ++v)
        positions_[item][v] = placesAmong(column, start[nodes[v]], start[nodes[v] + 1], nodes);
    }
  }

  const Mesh& mesh_;
  const Pattern& pattern_;
  Evaluator evaluator_;
  std::span<const FormEntry> entries_;
  const std::vector<Target>& targets_;
  const Form& form_;
  Batch batch_;
  bool hasPositions_ = false;
  Basis::OfVertices weighted_;
  std::array<Basis::Values, 16> local_;
  std::array<std::array<std::array<Index, 4>, 4>, kBatchSize> positions_;
};

std::vector<Target> targetsOf(const Environment& environment, const Form& form, std::span<const FormEntry> entries,
                              Sums& sums) {
  const Pattern& pattern = *environment.mesh.graph;
  const auto isNodal = [&](const Slot& slot) {
    return slot.field != kNoField && !environment.fields.at(slot.field).uniform;
  };
  std::vector<Target> targets;
  std::map<Vector*, std::size_t> known;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const int rank = (isNodal(entries[k].row) ? 1 : 0) + (isNodal(entries[k].column) ? 1 : 0);
    Vector& sum = sums[{entries[k].row.field, entries[k].column.field}];
    const bool full = rank == 2 && form.rule != Form::Rule::Nodes;
    if (sum.empty()) sum = Vector(full ? pattern.column.size() : (rank > 0 ? pattern.rows() : 1), 0);
    const auto [place, isNew] = known.insert({&sum, targets.size()});
    if (isNew) targets.push_back({&sum, rank, {}});
    targets[place->second].entries.push_back(k);
  }
  return targets;
}

}  // namespace

void addEntries(const Environment& environment, const Schedule& schedule, const Form& form, const FormSites& sites,
                std::span<const FormEntry> entries, Sums& sums) {
  if (entries.empty()) return;
  const std::vector<Target> targets = targetsOf(environment, form, entries, sums);
  std::vector<int> outputs;
  for (const FormEntry& entry : entries) outputs.push_back(entry.value);
  const Program program(environment.values, outputs);

  std::map<Index, std::vector<double>> numbersByChunk;
  std::mutex lock;
  const auto chunksOf = [&](const Batch& kind, const Mask* members) {
    return [&, kind, members](Index begin, Index end) {
      std::unique_ptr<ChunkAssembler> assembler;
      const auto isMember = [&](Index i) {
        return kind.points != nullptr ? kind.points->places[i].cell >= 0 : members == nullptr || (*members)[i] != 0;
      };
      forEachBatch(begin, end, isMember, [&](std::span<const Index> items) {
        if (!assembler) assembler = std::make_unique<ChunkAssembler>(environment, program, entries, targets, form);
        assembler->add({kind.sites, kind.of, items, kind.points});
      });
      const std::lock_guard guard(lock);
      if (assembler) numbersByChunk[begin] = std::move(assembler->numbers);
    };
  };
  failTogether([&] {
    if (form.rule == Form::Rule::Quadrature) {
      const Selection& part = *environment.parts[form.where];
      schedule.run(chunksOf({Sites::Quadrature, part.of, {}}, part.whole ? nullptr : &part.members));
    } else if (form.rule == Form::Rule::Nodes) {
      parallelChunks(environment.mesh.nodeCount(),
                     chunksOf({}, sites.nodes != nullptr ? sites.nodes : &environment.parts[form.where]->nodes));
    } else if (form.rule == Form::Rule::Points) {
      const PointSet& set = environment.points[form.where];
      const auto& starts = set.data->starts;
      const auto add = chunksOf({Sites::Points, Entity::Cells, {}, &set}, nullptr);
      starts.empty() ? add(0, static_cast<Index>(set.places.size()))
                     : add(starts[sites.instant], starts[sites.instant + 1]);
    } else {
      chunksOf({}, nullptr)(0, 1);
    }
  });
  for (std::size_t t = 0; t < targets.size(); ++t) {
    Vector& sum = *targets[t].sum;
    if (sum.count() == environment.mesh.nodeCount()) keepOwn(environment.mesh.halo.get(), sum, sum.count());
    if (targets[t].rank > 0) continue;
    double total = 0;
    for (const auto& [begin, numbers] : numbersByChunk) total += numbers[t];
    sum[0] += sumOverRanks(total);
  }
}

std::vector<Extremes> extremesOf(const Environment& environment, std::span<const int> values) {
  const Program program(environment.values, values);
  const auto isConstant = [&](int value) { return environment.values[value].op == Op::Const; };
  const Index cells = std::ranges::all_of(values, isConstant) ? 1 : environment.mesh.count(Entity::Cells);
  const auto chunks = mapChunks(cells, [&](Index begin, Index end) {
    Evaluator evaluator(program, environment);
    std::vector<Extremes> found(values.size());
    forEachBatch(
        begin, end, [](Index) { return true; },
        [&](std::span<const Index> items) {
          const int points = evaluator.run({Sites::Quadrature, Entity::Cells, items});
          for (std::size_t k = 0; k < values.size(); ++k) {
            const auto [least, greatest] = std::minmax_element(evaluator.output(k), evaluator.output(k) + points);
            if (*least <= 0 && *least < found[k].least)
              found[k].whereLeast = evaluator.where(static_cast<int>(least - evaluator.output(k)));
            found[k].least = std::min(found[k].least, *least);
            found[k].greatest = std::max(found[k].greatest, *greatest);
          }
        });
    return found;
  });
  std::vector<Extremes> result(values.size());
  for (const auto& found : chunks) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double greatest = std::max(result[k].greatest, found[k].greatest);
      if (found[k].least < result[k].least) result[k] = found[k];
      result[k].greatest = greatest;
    }
  }
  for (Extremes& own : result) {
    const double least = -maxOverRanks(-own.least);
    const auto place =
        firstOverRanks(least <= 0 && own.least == least ? std::optional(Finding{"", own.whereLeast}) : std::nullopt);
    own = {least, maxOverRanks(own.greatest), place ? place->detail : ""};
  }
  return result;
}

}  // namespace ocpc
