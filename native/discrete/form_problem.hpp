// The plan's general problem on one mesh, steady or in time: its unknowns, its rows, and the cost and the constraints
// an instant at a time. StoredProblem and MarchedProblem add the state, whose history only the first keeps in x.
#pragma once

#include "discrete/numbers.hpp"
#include "discrete/state_equation.hpp"
#include "optimise/minimise.hpp"
#include "step/models.hpp"

namespace ocpc {

/// What a row stands for. A scalar constraint has node 0.
struct Site {
  int constraint = 0, instant = 0;
  Index node = 0;

  auto operator<=>(const Site&) const = default;
};

/// A solution, as far as it serves to start another solve.
struct Earlier {
  Vector x, multipliers;
  /// Of the rows of pointwise constraints, if only some have one.
  std::vector<Site> sites{};
  /// A first guess of the adjoint, if there is one.
  Vector adjoint{};
};

/// The outer functions at a point: their values and derivatives, and the weight that the cost and the rows with their
/// multipliers give each number.
struct Weighing {
  std::vector<double> outer;
  Vector inCost, inRows;
};

class FormProblem : public Problem {
 public:
  using Visit = std::function<void(int instant, const Vector& x)>;

  [[nodiscard]] const Variables& variables() const override { return variables_; }
  [[nodiscard]] const Constraints& constraints() const override { return constraints_; }
  [[nodiscard]] bool isQuadratic() const override { return plan_.quadratic; }
  [[nodiscard]] bool isConvex() const override { return convex_; }
  int takeIterations() override { return equation_.takeIterations(); }
  void weighMisses(const std::vector<double>& weights) override;

  /// The controls that the source starts from, and for the others the value nearest to 0, or else one well within the
  /// bounds. The state is 0.
  [[nodiscard]] Vector firstGuess(bool central) const;
  /// Throws if the data of the cost or of a constraint are not finite, where that shows without a solve.
  void checkData();
  /// Settles such a guess.
  Point start(Vector x);
  /// Makes an earlier solution fit the rows of this problem. If `shifted`, each instant takes the values of the next,
  /// and the last stays as it is.
  virtual void adopt(Earlier& earlier, bool shifted) = 0;
  [[nodiscard]] virtual Earlier remembered(Iterand iterand) = 0;
  virtual Ending solve(NewtonGoal goal, Iterand& iterand, Monitor& monitor) = 0;
  /// Whether a solve gains by starting from a coarser mesh.
  [[nodiscard]] virtual bool gainsFromStart() const = 0;

  /// Visits each instant in turn, with an x that holds the point's state then.
  virtual void replay(const Point& point, const Visit& visit) = 0;
  /// The multipliers of the equation, at every instant.
  virtual Vector adjointAt(const Point& point, const Vector& multipliers) = 0;
  [[nodiscard]] virtual Site siteOf(int constraint, Index row) const;
  /// The rows of the pointwise constraints, which come first.
  [[nodiscard]] Index nodalRows() const { return nodalRows_; }
  [[nodiscard]] Range rowsOf(int constraint) const { return rows_[constraint]; }

  /// The derivatives of the cost and of the scalar constraints by the numbers, and those by the misses.
  Weighing placeOuterSlopes(const Point& point, const Vector& multipliers, Matrices& at) const;
  void placeOuterCurvature(const Weighing& weighing, const Vector& multipliers, Matrices& at) const;
  void addMissSlopes(Vector& gradient) const;
  /// The derivatives of the numbers of an instant: all of them, or those that `only` marks.
  void placeNumberSlopes(const Vector& x, int instant, Matrices& at, const std::vector<bool>* only = nullptr) const;
  void placeNumberCurvature(const Vector& x, int instant, const Weighing& weighing, Matrices& at) const;
  /// Those of a pointwise constraint. The second ones are weighted by a multiplier at each node.
  [[nodiscard]] std::vector<Piece> pointwiseSlopes(int constraint, const Vector& x, int instant) const;
  void placePointwiseCurvature(int constraint, const Vector& x, int instant, const double* multipliers,
                               Matrices& at) const;

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] Setting& setting() const { return setting_; }
  [[nodiscard]] StateEquation& equation() { return equation_; }
  /// The relative error that the state is solved to.
  [[nodiscard]] double accuracy() const { return accuracy_; }
  /// The step solver that has served so far.
  Rung rung = Rung::Cycle;

 protected:
  /// Throws for faults of the data that need no solve to be found.
  FormProblem(Setting& setting, double tolerance, bool knownConvex, bool window);

  /// Settles a point that has no guess of the state.
  virtual Point settleCold(Vector x) = 0;

  /// Gives each pointwise constraint count(constraint) rows, whose shares are left to the caller.
  void setRows(const std::function<std::int64_t(int)>& count);
  /// Calls visit(constraint) for each pointwise one that holds at an instant.
  template <class Visitor>
  void forEachPointwise(int instant, const Visitor& visit) const {
    for (int c = 0; c < std::ssize(plan_.constraints); ++c) {
      if (plan_.constraints[c].pointwise && instant >= plan_.constraints[c].firstInstant) visit(c);
    }
  }
  /// The share of its part that a node stands for, or 0 if nothing that the constraint holds can change there.
  [[nodiscard]] double liveShare(int constraint, int instant, Index node) const;
  [[nodiscard]] Vector pointwiseAt(int constraint, const Vector& x, int instant) const;
  /// With room for its numbers and its rows.
  [[nodiscard]] Point emptyPoint(Vector x) const;
  /// Works out the cost and the other rows, once the numbers and the pointwise rows are there.
  void finish(Point& point) const;
  /// For the controls and the scalar constraints.
  void shiftInTime(Vector& x, Vector& multipliers) const;

  Setting& setting_;
  const GeneralPlan& plan_;
  Layout layout_;
  double accuracy_;
  StateEquation equation_;
  ScalarProgram outer_;
  bool convex_;
  Variables variables_;
  Constraints constraints_;
  Index nodalRows_ = 0;

 private:
  void setBounds();
  void setSparsity();
  void requireUnbroken(int constraint, Vector& x, int instant);

  /// Calls visit(function, row) for each row of each scalar constraint.
  template <class Visitor>
  void forEachScalarRow(const Visitor& visit) const {
    for (std::size_t c = 0; c < plan_.constraints.size(); ++c) {
      Index row = rows_[c].begin;
      for (const Outer& function : plan_.constraints[c].rows) visit(function, row++);
    }
  }

  /// For each constraint: its rows, and for a pointwise one the shares of the nodes in its part.
  std::vector<Range> rows_;
  std::vector<Vector> partShares_;
  /// For each uniform unknown, whether its bounds leave it room.
  std::vector<bool> uniformMoves_;
  /// Empty unless the cost is the misses.
  std::vector<double> missWeights_;
};

}  // namespace ocpc
