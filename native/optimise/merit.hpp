// The line search. It judges a point by  f + Σ ν · miss,  with a penalty ν for each group of constraints that exceeds
// the sum of its multipliers.
//
// A full step along a curved constraint, or a curved valley of the cost, may raise the merit although the next step
// would more than repay it. So such a step is taken on trial, and undone if a few more do not get below where it began.
#pragma once

#include "optimise/subproblem.hpp"

namespace ocpc {

class Merit {
 public:
  Merit(Problem& problem, Iterand& iterand)
      : problem_(problem),
        iterand_(iterand),
        penalties_(problem.constraints().groups.size()),
        wait_(penalties_.empty() ? 1 : 0) {}

  /// How much the merit falls over the step, to first order. Updates the penalties.
  double predictFall(const Subproblem& qp, const Proposal& proposal);

  /// Moves towards the proposal, and returns the share of the way, or 0. A `trusted` step need only have a value.
  double search(Proposal proposal, double fall, bool trusted);

  /// Undoes the steps on trial, and takes part of the first. Empty if there are none.
  std::optional<double> undoTrial();

  /// Why a point of the last search had no value.
  std::string trouble;

 private:
  struct Trial {
    Iterand start;
    Proposal proposal;
    double fall, reached;
    int steps = 0;
  };

  [[nodiscard]] double valueOf(const Point& point) const;
  [[nodiscard]] bool repays(const Point& from, const Point& to, double fall) const;
  std::optional<Point> pointAt(const Vector& target, double length);
  void extend(const Vector& target, double fall, Point& reached);
  double backtrack(const Proposal& proposal, double fall, double reached);

  Problem& problem_;
  Iterand& iterand_;
  std::vector<double> penalties_;
  std::optional<Trial> trial_;
  /// The steps to cut short before the next trial, and what that becomes when a trial fails.
  int wait_, nextWait_ = 2;
};

}  // namespace ocpc
