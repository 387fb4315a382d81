// The line search of the general method, on the exact penalty  cost + Σ ρ · miss  over the groups of constraints.
// The state equation is solved at each trial point, so it needs no penalty.
#pragma once

#include <deque>

#include "optimise/subproblem.hpp"

namespace ocpc {

class Merit {
 public:
  explicit Merit(Problem& problem) : problem_(problem), penalties_(problem.constraints().groups.size()) {}

  /// Sets the penalties above the proposal's multipliers, and returns the fall of the merit that the slope predicts.
  double predictFall(const Subproblem& qp, const Proposal& proposal);

  /// Moves `point` towards `target`, by Armijo's rule, and returns the length, or 0. A `trusted` step needs only a
  /// point at which the problem has a value.
  double search(Point& point, const Vector& target, double fall, bool trusted);

  /// What last made a step shorter, if the last search met any such thing.
  std::string trouble;

 private:
  struct Record {
    double cost;
    std::vector<double> misses;
  };

  [[nodiscard]] Record recordOf(const Point& point) const;
  [[nodiscard]] double valueOf(const Record& record) const;

  Problem& problem_;
  std::vector<double> penalties_;
  std::deque<Record> recent_;
};

}  // namespace ocpc
