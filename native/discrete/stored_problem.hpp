// A problem whose x holds the state at every instant, and which has a row for every node of a pointwise constraint.
#pragma once

#include "discrete/form_problem.hpp"

namespace ocpc {

class StoredProblem final : public FormProblem {
 public:
  StoredProblem(Setting& setting, double tolerance, bool knownConvex);

  Point settle(Vector x) override;
  std::unique_ptr<LocalModel> linearise(const Point& point, const Vector& multipliers) override;
  std::unique_ptr<LocalModel> lineariseUnsettled(Point& point, const Vector& adjoint) override;
  void sharpen() override { rung = rung == Rung::Cycle ? Rung::Reduced : Rung::Direct; }

  void adopt(Earlier& earlier, bool shifted) override;
  [[nodiscard]] Earlier remembered(Iterand iterand) override {
    return {std::move(iterand.point.x), std::move(iterand.multipliers), {}, std::move(adjoint_)};
  }
  Ending solve(NewtonGoal goal, Iterand& iterand, Monitor& monitor) override {
    return minimise(*this, goal, setting_.mesh.wholeNodes(), iterand, monitor);
  }
  [[nodiscard]] bool gainsFromStart() const override { return !isQuadratic() || !isSuperposed(); }
  void replay(const Point& point, const Visit& visit) override {
    for (int k = 0; k < layout_.instants(); ++k) visit(k, point.x);
  }
  Vector adjointAt(const Point& point, const Vector& multipliers) override;

 private:
  Point settleCold(Vector x) override;
  /// Whether a solve needs no more solves of the equation than it has controls.
  [[nodiscard]] bool isSuperposed() const { return dense_ && plan_.equation.linear; }
  [[nodiscard]] Index firstRow(int constraint, int instant) const {
    return rowsOf(constraint).begin + (instant - plan_.constraints[constraint].firstInstant) * layout_.nodes;
  }
  Point evaluate(Vector x);
  [[nodiscard]] Derivatives emptyDerivatives(const Point& point) const;
  /// Fills the gradient, and the slopes of the numbers and of the rows.
  Weighing differentiate(const Vector& multipliers, Derivatives& at) const;
  /// All but those of the equation.
  Derivatives withCurvature(const Point& point, const Vector& multipliers) const;
  /// Turns the gradient and the Hessian into those of the Lagrangian.
  void addEquation(const Vector& adjoint, Derivatives& at);
  /// Corrects the last one, to a relative error of the correction.
  void solveAdjoint(const Derivatives& at, const Vector& multipliers, double error);
  std::shared_ptr<const Sensitivities> sensitivities(const Point& point);

  bool dense_ = false;
  Vector adjoint_;
};

}  // namespace ocpc
