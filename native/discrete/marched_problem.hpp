// A problem in time whose controls are uniform or steady, stated in those alone. It marches through the instants with a
// window of two, and finds the state of each again from checkpoints. Pointwise constraints have rows only at the sites
// that it watches, which grow until no other is missed.
#pragma once

#include "discrete/checkpoints.hpp"
#include "discrete/form_problem.hpp"
#include "step/state_basis.hpp"

namespace ocpc {

class MarchedProblem final : public FormProblem {
 public:
  MarchedProblem(Setting& setting, double tolerance, bool knownConvex);

  Point settle(Vector x) override;
  std::unique_ptr<LocalModel> linearise(const Point& point, const Vector& multipliers) override;
  void sharpen() override { rung = Rung::Direct; }

  void adopt(Earlier& earlier, bool shifted) override;
  [[nodiscard]] Earlier remembered(Iterand iterand) override {
    return {std::move(iterand.point.x), std::move(iterand.multipliers), watched_};
  }
  Ending solve(NewtonGoal goal, Iterand& iterand, Monitor& monitor) override;
  /// It shows which sites to watch.
  [[nodiscard]] bool gainsFromStart() const override {
    return !isQuadratic() || nodalRows_ > 0 || layout_.nodal > layout_.states;
  }
  void replay(const Point& point, const Visit& visit) override;
  Vector adjointAt(const Point& point, const Vector& multipliers) override;
  [[nodiscard]] Site siteOf(int constraint, Index row) const override {
    return row < nodalRows_ ? watched_[row] : FormProblem::siteOf(constraint, row);
  }

  /// The states of a point. They last until another is settled.
  Checkpoints& statesOf(const Vector& x);
  /// Calls visit(constraint, rows) for each pointwise constraint that is watched at an instant.
  template <class Visitor>
  void forEachWatched(int instant, const Visitor& visit) const {
    forEachPointwise(instant, [&](int c) {
      if (const Range rows = watchedAt(c, instant); rows.size() > 0) visit(c, rows);
    });
  }

 private:
  /// A site that is not watched, and the value of its constraint.
  struct Candidate {
    Site site;
    double value;
  };

  Point settleCold(Vector x) override;
  [[nodiscard]] Range watchedAt(int constraint, int instant) const;
  void findCandidates(int constraint, int instant, const Vector& values);
  /// The most by which a constraint is missed beyond its watched sites, in its scale.
  double missBeyondWatched(const Point& point, const std::vector<double>& scales);
  /// Watches the candidates of the last settled point too. The multipliers follow their sites.
  void widen(Vector& multipliers);
  void watch(std::vector<std::pair<Site, double>> sites, std::span<const double> ofScalars, Vector& multipliers);
  [[nodiscard]] std::vector<int> instantOfEachUnknown() const;

  std::vector<Site> watched_;
  std::vector<Candidate> candidates_;
  /// The x whose states are kept, and whether the candidates are its own.
  Vector solvedFor_;
  bool hasCandidates_ = false;
  std::optional<Checkpoints> states_;
  /// It is kept if the equation is linear, and the pinned unknowns, which it depends on, never change.
  std::shared_ptr<const StateBasis> basis_;
  double basisError_;
};

}  // namespace ocpc
