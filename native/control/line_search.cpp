#include "control/line_search.hpp"

namespace ocpc {
namespace {

/// φ(t) = Φ(t) − Φ(0) along the direction, written in differences so that nothing cancels. With Δ = u(t) − u(0),
/// Q_y = δyᵀM_y δy and Q = Q_y + δuᵀM_u δu:
///
///   φ(t)  = −Q t + ½ Q_y t² + (q(t) − ½ M_u (u(t) + u(0)))ᵀΔ − Σ wᵢ (|uᵢ(t)| − |uᵢ(0)|)
///   φ′(t) = −Q + Q_y t + (q(t) − q(0))ᵀΔ / t
class Line {
 public:
  struct Point {
    double length, value, slope;
  };

  Line(Newton& newton, double accuracy)
      : newton_(newton),
        accuracy_(accuracy),
        control_(newton.iterate().control.clone()),
        force_(newton.controlMap().force().clone()) {
    const auto [state, control] = newton.curvatures();
    stateCurvature_ = state;
    descent_ = state + control;
  }

  [[nodiscard]] double descent() const { return descent_; }
  [[nodiscard]] bool decreases(const Point& point) const { return point.value <= -1e-4 * point.length * descent_; }

  Point moveTo(double t) {
    newton_.advance(t - std::exchange(at_, t));
    newton_.project(accuracy_);
    const DiscreteProblem& problem = newton_.problem();
    const Vector &u = newton_.iterate().control, &q = newton_.controlMap().force();
    const auto [gap, work] = vectorSums<2>(problem.size(), [&](Index i, auto& sums) {
      const double change = u[i] - control_[i];
      if (change == 0) return;
      const double mean = problem.controlWeight.gather(i, [&](Index j) { return u[j] + control_[j]; }) / 2;
      sums[0] += (q[i] - mean) * change - problem.sparsity[i] * (std::abs(u[i]) - std::abs(control_[i]));
      sums[1] += (q[i] - force_[i]) * change;
    });
    return {t, (stateCurvature_ * t / 2 - descent_) * t + gap, stateCurvature_ * t - descent_ + work / t};
  }

 private:
  Newton& newton_;
  double accuracy_;
  Vector control_, force_;
  double stateCurvature_ = 0, descent_ = 0, at_ = 0;
};

}  // namespace

double searchLine(Newton& newton, bool armijo, double accuracy) {
  constexpr int kMaxTrials = 30;
  Line line(newton, accuracy);
  Line::Point point = line.moveTo(1);
  if (line.decreases(point) || !(line.descent() > 0)) return 1;
  Line::Point below{0, 0, -line.descent()}, above = point;
  for (int trial = 0; trial < kMaxTrials; ++trial) {
    // φ′ rises piecewise linearly: take the secant's root, kept away from the ends of the bracket.
    const double share = armijo ? 0.5 : std::clamp(below.slope / (below.slope - above.slope), 0.1, 0.9);
    point = line.moveTo(below.length + share * (above.length - below.length));
    if (line.decreases(point) && (armijo || std::abs(point.slope) <= 0.2 * line.descent())) break;
    (armijo || !(point.slope < 0) ? above : below) = point;
  }
  return point.length;
}

}  // namespace ocpc
