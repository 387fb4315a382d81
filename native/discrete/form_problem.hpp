// The plan's general problem on one mesh, steady or in time.
#pragma once

#include "discrete/numbers.hpp"
#include "discrete/state_equation.hpp"
#include "step/models.hpp"

namespace ocpc {

class FormProblem final : public Problem {
 public:
  /// Throws for faults of the data that need no solve to be found.
  FormProblem(Setting& setting, double tolerance, bool knownConvex);

  [[nodiscard]] const Variables& variables() const override { return variables_; }
  [[nodiscard]] const Constraints& constraints() const override { return constraints_; }
  [[nodiscard]] bool isQuadratic() const override { return plan_.quadratic; }
  [[nodiscard]] bool isConvex() const override { return convex_; }
  Point settle(Vector x) override;
  std::unique_ptr<LocalModel> linearise(const Point& point, const Vector& multipliers) override;
  void sharpen() override { rung = rung == Rung::Cycle ? Rung::Reduced : Rung::Direct; }
  int takeIterations() override { return equation_.takeIterations(); }
  void weighMisses(const std::vector<double>& weights) override;

  /// The controls that the source starts from, and for the others the value nearest to 0, or else one well within the
  /// bounds. The state is 0.
  [[nodiscard]] Vector firstGuess(bool central) const;
  /// Throws if the data of the cost or of a constraint are not finite, where that shows without a solve.
  void checkData();
  /// Settles such a guess.
  Point start(Vector x);
  /// Gives each instant the values of the next, and leaves the last as it is. Arrays of another problem stay as they
  /// are.
  void shiftInTime(Vector& x, Vector& multipliers) const;
  /// The multipliers of the equation.
  Vector adjointAt(const Point& point, const Vector& multipliers);

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] Setting& setting() const { return setting_; }
  [[nodiscard]] StateEquation& equation() { return equation_; }
  /// The constraint of the plan that a group belongs to.
  [[nodiscard]] int constraintOf(std::size_t group) const { return constraintOfGroup_[group]; }
  /// Whether a solve needs no more solves of the equation than it has controls.
  [[nodiscard]] bool isSuperposed() const { return dense_ && plan_.equation.linear; }
  /// The step solver that has served so far.
  Rung rung = Rung::Cycle;

 private:
  void setBounds();
  void setSparsity();
  void setRows();
  void findDeadRows(const Constraint& constraint, Range rows);

  Point evaluate(Vector x);
  [[nodiscard]] Vector pointwiseAt(const Constraint& constraint, const Vector& x, int instant);
  /// Fills all but the Hessian. Returns the values of the outer functions and their derivatives.
  std::vector<double> differentiate(const Point& point, Derivatives& at);
  Vector solveAdjoint(const Derivatives& at, const Vector& multipliers) const;
  void addCurvature(const std::vector<double>& outer, const Vector& multipliers, Derivatives& at);
  std::shared_ptr<const Sensitivities> sensitivities(const Point& point);
  [[nodiscard]] Derivatives emptyDerivatives(const Point& point) const;

  /// Calls visit(constraint, first row, instant) for each instant of each pointwise constraint.
  template <class Visit>
  void forEachPointwise(const Visit& visit) const {
    for (std::size_t c = 0; c < plan_.constraints.size(); ++c) {
      const Constraint& constraint = plan_.constraints[c];
      for (int k = constraint.firstInstant; constraint.pointwise && k < layout_.instants(); ++k) {
        visit(constraint, firstRow_[c] + (k - constraint.firstInstant) * layout_.nodes, k);
      }
    }
  }

  /// Calls visit(function, row) for each row of each scalar constraint.
  template <class Visit>
  void forEachScalarRow(const Visit& visit) const {
    for (std::size_t c = 0; c < plan_.constraints.size(); ++c) {
      Index row = firstRow_[c];
      for (const Outer& function : plan_.constraints[c].rows) visit(function, row++);
    }
  }

  Setting& setting_;
  const GeneralPlan& plan_;
  Layout layout_;
  double accuracy_;
  StateEquation equation_;
  ScalarProgram outer_;
  bool convex_, dense_ = false;
  Variables variables_;
  Constraints constraints_;
  std::vector<Index> firstRow_;
  std::vector<int> constraintOfGroup_;
  Index nodalRows_ = 0;
  /// Empty unless the cost is the misses.
  std::vector<double> missWeights_;
};

}  // namespace ocpc
