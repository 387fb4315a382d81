// A problem in two numbers, with no state: what the optimisers need, and nothing of finite elements.
#pragma once

#include <functional>

#include "optimise/minimise.hpp"

namespace ocpc {

struct Jet {
  double value;
  std::array<double, 2> slope;
  /// By aa, ab and bb.
  std::array<double, 3> curvature{};
};
using Function = std::function<Jet(double, double)>;

class PlaneModel final : public LocalModel {
 public:
  PlaneModel(const Jet& cost, const Jet& row, double multiplier)
      : row_(row), gradient_(Vector::copyOf(cost.slope.data(), 2)) {
    for (int k = 0; k < 3; ++k) hessian_[k] = cost.curvature[k] + multiplier * row.curvature[k];
    own_ = tabulate(2, [&](Index j) { return hessian_[2 * j]; });
  }

  bool useCurvature(Curvature) override { return false; }
  [[nodiscard]] Step residual(const Step& at) const override {
    const auto force = [&](Index j) { return gradient_[j] + bent(at.x, j) + row_.slope[j] * at.rows[0]; };
    return {tabulate(2, force), {}, Vector(1, row_.value + rowsAlong(at.x)[0])};
  }
  [[nodiscard]] const Vector& gradient() const override { return gradient_; }
  [[nodiscard]] double curvatureAlong(const Vector& d) const override { return d[0] * bent(d, 0) + d[1] * bent(d, 1); }
  [[nodiscard]] Vector rowsAlong(const Vector& d) const override {
    return Vector(1, row_.slope[0] * d[0] + row_.slope[1] * d[1]);
  }
  [[nodiscard]] const Vector& ownCurvature() const override { return own_; }
  [[nodiscard]] double energyOfPoint() const override { return 0; }
  void follow(Vector&) override {}
  bool findsNegativeCurvature() override { return false; }

  bool prepare(Weights weights) override {
    weights_ = std::move(weights);
    const auto entry = [&](int i, int j) {
      if (isHeld(i) || isHeld(j)) return i == j ? 1.0 : 0.0;
      return hessian_[i + j] + row_.slope[i] * row_.slope[j] / weights_.compliance[0] +
             (i == j ? weights_.controls[i] : 0);
    };
    pivot_ = entry(0, 0);
    ratio_ = entry(0, 1) / pivot_;
    rest_ = entry(1, 1) - ratio_ * entry(0, 1);
    return pivot_ > 0 && rest_ > 0;
  }

  Solved solve(const Step& residual, double, Step& step) override {
    const auto load = [&](int j) {
      return isHeld(j) ? 0 : -residual.x[j] - row_.slope[j] * residual.rows[0] / weights_.compliance[0];
    };
    step.x[1] = (load(1) - ratio_ * load(0)) / rest_;
    step.x[0] = load(0) / pivot_ - ratio_ * step.x[1];
    step.rows[0] = (rowsAlong(step.x)[0] + residual.rows[0]) / weights_.compliance[0];
    return {};
  }

 private:
  [[nodiscard]] bool isHeld(int j) const { return std::isinf(weights_.controls[j]); }
  [[nodiscard]] double bent(const Vector& d, int j) const { return hessian_[j] * d[0] + hessian_[j + 1] * d[1]; }

  Jet row_;
  Vector gradient_, own_;
  std::array<double, 3> hessian_{};
  Weights weights_;
  double pivot_ = 0, ratio_ = 0, rest_ = 0;
};

/// Minimises cost + sparsity · (|a| + |b|) within [−10, 10]², subject to row ≤ 0 or = 0.
class PlaneProblem final : public Problem {
 public:
  PlaneProblem(Function cost, Function row, bool equality = false, double sparsity = 0)
      : cost_(std::move(cost)),
        row_(std::move(row)),
        variables_{0, Vector(2, -10), Vector(2, 10), Vector(2, sparsity), Vector(2, 1), {{0, 1}, {1, 2}}},
        constraints_{Vector(1, 1), {{{0, 1}, equality}}} {}

  [[nodiscard]] const Variables& variables() const override { return variables_; }
  [[nodiscard]] const Constraints& constraints() const override { return constraints_; }
  [[nodiscard]] bool isQuadratic() const override { return false; }
  [[nodiscard]] bool isConvex() const override { return false; }
  void sharpen() override {}
  int takeIterations() override { return 0; }
  void weighMisses(const std::vector<double>&) override { throw std::logic_error("no test should be blocked"); }

  Point settle(Vector x) override {
    const double a = x[0], b = x[1];
    const double cost = cost_(a, b).value + variables_.sparsity[0] * (std::abs(a) + std::abs(b));
    if (!std::isfinite(cost)) throw Trouble("not-finite", "the cost has no value");
    return {std::move(x), cost, Vector(1, row_(a, b).value), {}};
  }

  std::unique_ptr<LocalModel> linearise(const Point& at, const Vector& multipliers) override {
    return std::make_unique<PlaneModel>(cost_(at.x[0], at.x[1]), row_(at.x[0], at.x[1]), multipliers[0]);
  }

 private:
  Function cost_, row_;
  Variables variables_;
  Constraints constraints_;
};

}  // namespace ocpc
