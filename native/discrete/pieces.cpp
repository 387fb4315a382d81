#include "discrete/pieces.hpp"

#include "optimise/problem.hpp"

namespace ocpc {
namespace {

using Fields = std::pair<int, int>;

Fields fieldsOf(const FormEntry& entry) { return {entry.row.field, entry.column.field}; }

void addKey(Setting& setting, const FormEntry& entry, Fingerprint& key) {
  for (const Slot& slot : {entry.row, entry.column}) key.add(slot.field).add(slot.derivative);
  key.add(setting.keyOf(entry.value));
}

void clearRows(const Pattern& pattern, const Mask& nodes, Sums& sums) {
  for (auto& [fields, sum] : sums) {
    if (fields.first != kAdjoint) continue;
    parallelFor(nodes.count(), [&, values = sum.data(), full = sum.count() != nodes.count()](Index i) {
      if (nodes[i] != 0)
        std::fill(values + (full ? pattern.start[i] : i), values + (full ? pattern.start[i + 1] : i + 1), 0.0);
    });
  }
}

/// The factor, if an entry is a constant times the mass matrix, which needs no quadrature.
std::optional<double> multipleOfMass(const Setting& setting, const Summand& summand, const FormEntry& entry) {
  const auto isPlainField = [&](const Slot& slot) {
    return slot.field != kNoField && slot.derivative == 0 && !summand.environment->fields[slot.field].uniform;
  };
  if (summand.form->rule != Form::Rule::Quadrature || !isPlainField(entry.row) || !isPlainField(entry.column))
    return std::nullopt;
  const Selection& part = setting.part(summand.form->where);
  const Instruction& value = setting.plan().values[entry.value];
  const bool isConstant =
      part.whole && part.of == Entity::Cells && value.op == Op::Const && std::isfinite(value.constant);
  return isConstant ? std::optional(value.constant) : std::nullopt;
}

template <class IsWanted>
Sums sumOfSome(Setting& setting, std::span<const Summand> summands, Order which, const IsWanted& isWanted) {
  Sums sums;
  for (const Summand& summand : summands) {
    const auto& [form, environment, sites, cleared] = summand;
    if (cleared != nullptr) clearRows(*setting.mesh.graph, *cleared, sums);
    std::vector<FormEntry> entries;
    for (const FormEntry& entry : form->*which) {
      if (!isWanted(entry)) continue;
      if (const auto factor = multipleOfMass(setting, summand, entry)) {
        const Vector& mass = setting.assembler.mass()->values;
        Vector& sum = sums[fieldsOf(entry)];
        if (sum.empty()) sum = Vector(mass.size(), 0);
        addScaled(sum, *factor, mass);
      } else {
        entries.push_back(entry);
      }
    }
    const Entity of = form->rule == Form::Rule::Quadrature ? setting.part(form->where).of : Entity::Cells;
    try {
      addEntries(*environment, setting.assembler.schedule(of), *form, sites, entries, sums);
    } catch (const Fault& fault) {
      const auto usesUnknown = [&](const FormEntry& entry) { return setting.usesUnknown(entry.value); };
      const bool isData = setting.plan().general.quadratic || std::ranges::none_of(entries, usesUnknown);
      if (fault.finding().code != "not-finite" || isData) throw;
      throw Trouble("not-finite", fault.finding().detail, fault.finding().origin);
    }
  }
  return sums;
}

}  // namespace

Sums sumOf(Setting& setting, std::span<const Summand> summands, Order which) {
  return sumOfSome(setting, summands, which, [](const FormEntry&) { return true; });
}

std::vector<Piece> piecesOf(Setting& setting, std::span<const Summand> summands, Order which) {
  struct Wanted {
    Fingerprint key;
    bool varies = false;
    std::shared_ptr<const Piece> kept;
    std::optional<double> timesMass = 0;
  };
  std::map<Fields, Wanted> wanted;
  for (const Summand& summand : summands) {
    const auto& [form, environment, sites, cleared] = summand;
    Fingerprint where = setting.keyOfSites(*form);
    if (form->rule == Form::Rule::Points && !environment->points[form->where].data->starts.empty())
      where.add(sites.instant);
    for (const FormEntry& entry : form->*which) {
      Wanted& piece = wanted[fieldsOf(entry)];
      addKey(setting, entry, piece.key.add(where));
      if (setting.usesTime(entry.value)) piece.key.addNumber(environment->time);
      piece.varies = piece.varies || setting.varies(entry.value);
      const auto factor = which == &Form::curvature ? multipleOfMass(setting, summand, entry) : std::nullopt;
      piece.timesMass = factor && piece.timesMass ? std::optional(*piece.timesMass + *factor) : std::nullopt;
    }
    for (auto& [fields, piece] : wanted) piece.key.add(cleared != nullptr ? setting.fixed().key() : Fingerprint());
  }
  for (auto& [fields, piece] : wanted) {
    if (piece.timesMass) {
      piece.kept =
          std::make_shared<Piece>(Piece{fields.first, fields.second, setting.massMatrix(), {}, *piece.timesMass});
    } else if (!piece.varies) {
      piece.kept = setting.memo.find<const Piece>(piece.key);
    }
  }

  Sums sums =
      sumOfSome(setting, summands, which, [&](const FormEntry& entry) { return !wanted[fieldsOf(entry)].kept; });
  std::vector<Piece> pieces;
  for (auto& [fields, state] : wanted) {
    if (state.kept) {
      pieces.push_back(*state.kept);
      continue;
    }
    const auto isNodal = [&](int field) {
      return field != kNoField && !summands[0].environment->fields[field].uniform;
    };
    Piece& piece = pieces.emplace_back(Piece{fields.first, fields.second, {}, {}, 1, state.key});
    Vector sum = std::move(sums[fields]);
    if (isNodal(piece.column)) {
      piece.matrix = sum.count() == setting.mesh.nodeCount()
                         ? std::make_shared<const NodalMatrix>(std::move(sum))
                         : std::make_shared<const NodalMatrix>(setting.grid().pattern, std::move(sum));
    } else if (isNodal(piece.row)) {
      piece.vector = std::make_shared<const SparseVector>(sum);
    } else {
      piece.number = sum[0];
    }
    if (state.varies) continue;
    setting.memo.keep(state.key, std::make_shared<Piece>(piece));
    if (piece.matrix)
      setting.noteRebuilt(fields == Fields{kAdjoint, kState} && !piece.matrix->isDiagonal() ? "stiffness" : "matrices");
  }
  return pieces;
}

Fingerprint keyOf(Setting& setting, std::span<const Form> forms, Order which) {
  Fingerprint key;
  for (const Form& form : forms) {
    key.add(setting.keyOfSites(form));
    for (const FormEntry& entry : form.*which) addKey(setting, entry, key);
  }
  return key;
}

void placeRows(const Layout& layout, int instant, std::span<const Piece> pieces, Index firstRow, BlockMatrix& matrix) {
  for (const Piece& piece : pieces) {
    if (piece.matrix) matrix.blocks.push_back({firstRow, layout.at(piece.column, instant), piece.matrix});
    if (piece.vector) matrix.columns.push_back({layout.at(piece.column, instant), firstRow, piece.vector});
  }
}

void placeGradient(const Layout& layout, int instant, std::span<const Piece> pieces, Index row, BlockMatrix& matrix) {
  for (const Piece& piece : pieces) {
    if (piece.vector) matrix.rows.push_back({row, layout.at(piece.row, instant), piece.vector});
    if (!piece.vector) matrix.entries.push_back({row, layout.at(piece.row, instant), piece.number});
  }
}

void placeCurvature(const Layout& layout, int instant, std::span<const Piece> pieces, double weight,
                    BlockMatrix& matrix) {
  for (const Piece& piece : pieces) {
    const Index row = layout.at(piece.row, instant), column = layout.at(piece.column, instant);
    if (piece.matrix) matrix.blocks.push_back({row, column, piece.matrix, weight * piece.number});
    if (piece.vector) matrix.columns.push_back({column, row, piece.vector, weight});
    if (!piece.matrix && !piece.vector) matrix.entries.push_back({row, column, weight * piece.number});
  }
}

}  // namespace ocpc
