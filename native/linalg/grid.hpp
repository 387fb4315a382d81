// What the solvers need to know of a mesh.
#pragma once

#include <map>

#include "linalg/block_matrix.hpp"
#include "linalg/dissection.hpp"
#include "linalg/hierarchy.hpp"
#include "linalg/residual_bound.hpp"

namespace ocpc {

/// Copies of the mesh: one for each instant, tied to the next, and perhaps a last one that is tied to them all.
struct Sheets {
  int instants = 1;
  bool timeless = false;

  [[nodiscard]] int count() const { return instants + (timeless ? 1 : 0); }
  auto operator<=>(const Sheets&) const = default;
};

class Grid {
 public:
  Grid(std::shared_ptr<const Pattern> graph, const Vector& points, std::span<const Nesting> coarser,
       const Vector& volumes, Conductance conductances, const Halo* halo = nullptr)
      : pattern(std::move(graph), halo),
        nestings(coarser),
        volume(volumes),
        conductance(std::move(conductances)),
        points_(points) {}

  [[nodiscard]] Index size() const { return volume.count(); }
  [[nodiscard]] const Halo* halo() const { return pattern.halo; }
  /// The nodes of all ranks.
  [[nodiscard]] double wholeSize() const { return halo() != nullptr ? halo()->wholeNodes : size(); }
  [[nodiscard]] int dimension() const { return points_.count() / size(); }
  /// Node i of sheet k is its node k · size() + i.
  [[nodiscard]] const Dissection& dissection(Sheets sheets = {}) const;
  /// The multiplications that factoring takes with `width` unknowns a node, or infinity if the factors would not fit.
  /// The dissection is not made if the size of the mesh shows that they would be over `most`.
  [[nodiscard]] double factorWork(double width, bool symmetric, double most = HUGE_VAL, Sheets sheets = {}) const;
  /// The arguments are those of Multifrontal.
  [[nodiscard]] std::unique_ptr<Factors> factor(const std::vector<Block>& blocks, Vector scale, Factors::Kind kind,
                                                Sheets sheets = {}, const std::vector<int>& sheetOfField = {}) const;

  MirroredPattern pattern;
  std::span<const Nesting> nestings;
  /// The volume is 0 at ghosts.
  const Vector& volume;
  Conductance conductance;
  /// The memory that one factorisation may take, on each rank.
  double factorBytes = HUGE_VAL;

 private:
  const Vector& points_;
  mutable std::map<Sheets, Dissection> dissections_;
};

}  // namespace ocpc
