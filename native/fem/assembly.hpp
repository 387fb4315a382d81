// P1 assembly with the symmetric degree-2 rule, straight into the mesh's pattern.
#pragma once

#include <optional>

#include "fem/evaluator.hpp"

namespace ocpc {

/// A coefficient: the sum of some integrals' values, each on its own part.
struct Coefficient {
  /// What the sum must be, and the fault if it is not.
  struct Rule {
    bool strictlyPositive;
    const char *code, *subject;
  };

  std::vector<PlacedOnPart> terms;
  /// If given, the sum is zero outside this part.
  const Selection* within = nullptr;
  std::optional<Rule> rule{};
  /// Another value to multiply by.
  std::optional<Placed> factor{};
};

struct Stiffness {
  std::shared_ptr<const Entries> matrix;
  /// Bounds on the ratio of A's largest and smallest eigenvalues: over the whole domain, and at any one point.
  double contrast = 1, anisotropy = 1;
  /// A bound on its smallest eigenvalue anywhere.
  double least = 1;
};

class Assembler {
 public:
  explicit Assembler(const Mesh& mesh);

  /// ∫ φᵢφⱼ over the domain. The first stiffness matrix leaves it behind, as both need the same positions.
  const std::shared_ptr<const Entries>& mass();
  /// ∫ c φᵢφⱼ. A constant on the whole domain gives a multiple of mass().
  Matrix matrix(const Environment& environment, const Coefficient& coefficient);
  /// ∫ c φᵢ
  Field load(const Environment& environment, const Coefficient& coefficient);
  /// ∫ A∇φⱼ·∇φᵢ + ∫ c φᵢφⱼ
  Stiffness stiffness(const Environment& environment, std::span<const int> diffusion, int origin,
                      const Coefficient& reaction);
  /// ∫ φᵢ over a part.
  Field volume(const Selection& part);

  [[nodiscard]] const Schedule& schedule(Entity of) const { return of == Entity::Cells ? cells_ : facets_; }

 private:
  [[nodiscard]] Entries zeroEntries() const;
  void addMass(const Environment& environment, const Coefficient& coefficient, Entries& entries) const;
  /// Runs add(vertices, nodes, measure, c) for each cell or facet, with c the coefficient at its points.
  template <class Add>
  void integrate(const Environment& environment, const Coefficient& coefficient, const Add& add) const;

  /// Copies the entries above the diagonal to those below, and sets the diagonal from the row sums.
  static std::shared_ptr<const Entries> completed(Entries entries);

  const Mesh& mesh_;
  Schedule cells_, facets_;
  std::shared_ptr<const Entries> mass_;
};

/// The position of the entry above the diagonal that joins two nodes.
inline Index upperPosition(const Pattern& pattern, Index a, Index b) {
  return pattern.find(std::min(a, b), std::max(a, b));
}

}  // namespace ocpc
