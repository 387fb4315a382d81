#include "step/control_model.hpp"

#include "step/control_inverse.hpp"
#include "step/riccati.hpp"

namespace ocpc {
namespace {

constexpr int kMostIterations = 1000, kProbeIterations = 20;
/// CG's directions may take so many numbers, so many more a node, and this share of the memory for factors.
constexpr double kLeastKept = 2e5, kKeptPerNode = 60, kKeptShare = 0.25;

class ControlModel final : public LocalModel {
 public:
  ControlModel(ControlDerivatives derivatives, const Vector& multipliers)
      : at_(std::move(derivatives)),
        space_(at_.exact ? *at_.exact : *at_.projection),
        states_(at_.variables.states),
        count_(at_.variables.count()),
        own_(Vector::copyOf(at_.own.data() + states_, count_)),
        directions_(kLeastKept + kKeptPerNode * at_.grid.size() + kKeptShare * at_.grid.factorBytes / sizeof(double)) {
    addScaled(at_.gradient.data() + states_, -1, pullOf(multipliers));
  }

  [[nodiscard]] bool isExact() const override { return at_.exact != nullptr; }

  bool useCurvature(Curvature curvature) override {
    if (!space_.useCurvature(curvature)) return false;
    if (at_.exact && at_.projection) at_.projection->useCurvature(curvature);
    riccati_.reset();
    own_ = Vector::copyOf(at_.ownOfCost.data() + states_, count_);
    return true;
  }

  [[nodiscard]] Step residual(const Step& at) const override {
    Step result{at_.gradient.clone(), Vector(states_, 0), at_.point.rows.clone()};
    if (dot(at.x, at.x) == 0 && dot(at.rows, at.rows) == 0) return result;
    addScaled(result.x.data() + states_, 1, space_.forceOf(at.x.data() + states_, [&](Vector& rows) {
      addScaled(result.rows, 1, rows);
      rows = at.rows.clone();
    }));
    return result;
  }

  [[nodiscard]] const Vector& gradient() const override { return at_.gradient; }

  [[nodiscard]] double curvatureAlong(const Vector& d) const override {
    return dot(space_.forceOf(d.data() + states_, [](Vector& rows) { rows.fill(0); }), d.data() + states_);
  }

  [[nodiscard]] Vector rowsAlong(const Vector& d) const override {
    return at_.point.rows.empty() ? Vector() : space_.rowsAlong(d.data() + states_);
  }

  [[nodiscard]] const Vector& ownCurvature() const override { return own_; }
  [[nodiscard]] double energyOfPoint() const override { return at_.energy; }
  void follow(Vector&) override {}

  bool prepare(Weights weights) override {
    weights_ = std::move(weights);
    directions_.forget();
    norm_ =
        at_.variables.weightsBelow(tabulate(count_, [&](Index j) { return std::abs(own_[j]) + weights_.controls[j]; }));
    if (at_.projection && !riccati_) riccati_.emplace(at_.projection->stages(), at_.projection->matrices());
    isFactored_ = riccati_ && riccati_->factor(weights_, at_.convex);
    return isFactored_ || (!isDecidedByFactors() && prepareDiagonal());
  }

  Solved solve(const Step& residual, double error, Step& step) override {
    Vector u = pullOf(overCompliance(residual.rows.clone()));
    parallelFor(count_, [&](Index j) { u[j] = isHeld(j) ? 0 : -u[j] - residual.x[states_ + j]; });
    const Solved solved = iterate(u, error, kMostIterations);
    copyEntries(u.data(), count_, step.x.data() + states_);
    step.rows = rowsAlong(step.x);
    addScaled(step.rows, 1, residual.rows);
    step.rows = overCompliance(std::move(step.rows));
    return solved;
  }

  bool findsNegativeCurvature() override {
    if (isDecidedByFactors()) return false;
    Vector load =
        tabulate(count_, [&](Index j) { return isHeld(j) ? 0 : at_.variables.share[j] * (1 + 3 * noise(j)); });
    return iterate(load, 1e-3, kProbeIterations).indefinite;
  }

 private:
  [[nodiscard]] bool isHeld(Index j) const { return std::isinf(weights_.controls[j]); }
  [[nodiscard]] bool isDecidedByFactors() const { return riccati_ && riccati_->isComplete() && !at_.exact; }

  [[nodiscard]] Vector overCompliance(Vector rows) const {
    parallelFor(rows.count(), [&](Index i) { rows[i] /= weights_.compliance[i]; });
    return rows;
  }

  /// Cᵀλ
  [[nodiscard]] Vector pullOf(const Vector& multipliers) const {
    Vector zero(count_, 0);
    if (dot(multipliers, multipliers) == 0) return zero;
    return space_.forceOf(zero.data(), [&](Vector& rows) { rows = multipliers.clone(); });
  }

  /// (H + Σ + CᵀE⁻¹C) d, on the free unknowns.
  [[nodiscard]] Vector weighted(const Vector& d) const {
    Vector image = space_.forceOf(d.data(), [&](Vector& rows) { rows = overCompliance(std::move(rows)); });
    parallelFor(count_, [&](Index j) { image[j] = isHeld(j) ? 0 : image[j] + weights_.controls[j] * d[j]; });
    return image;
  }

  /// The controls' own blocks. One with no curvature of its own is given some of that of a move of it as a whole.
  bool prepareDiagonal() {
    constexpr double kShareOfWhole = 1e-3;
    const Index fields = at_.nodal - states_;
    diagonal_ = tabulate(count_, [&](Index j) { return weights_.controls[j] + (j < fields ? 0 : std::abs(own_[j])); });
    for (const Range control : at_.variables.controls) {
      if (maxOver(control, [&](Index j) { return diagonal_[j] == 0 && at_.ownOfCost[states_ + j] == 0; }) == 0)
        continue;
      const Vector d = tabulate(count_, [&](Index j) { return j >= control.begin && j < control.end && !isHeld(j); });
      const double curvature = kShareOfWhole * std::abs(dot(d, weighted(d)));
      forEachIn(control, [&](Index j) { diagonal_[j] += curvature * at_.variables.share[j]; });
    }
    inverse_.emplace(at_.grid, at_.fieldBlocks, Range{states_, at_.nodal}, diagonal_.data());
    return inverse_->isPositive() && maxOver({fields, count_}, [&](Index j) { return !(diagonal_[j] > 0); }) == 0;
  }

  [[nodiscard]] Vector preconditioned(const Vector& residual) {
    Vector result = residual.clone();
    if (isFactored_) {
      riccati_->solve(result.data());
    } else {
      inverse_->solve(result.data());
      forEachIn({at_.nodal - states_, count_}, [&](Index j) { result[j] /= diagonal_[j]; });
    }
    return result;
  }

  /// Turns the right side into the solution.
  Solved iterate(Vector& u, double error, int maxIterations) {
    const Vector right = u.clone();
    const auto residualAfter = [&](const Vector& d) {
      Vector left = right.clone();
      if (dot(d, d) > 0) addScaled(left, -1, weighted(d));
      return left;
    };
    return directions_.solve({[&](const Vector& d, Vector& image) { return dot(d, image = weighted(d)); },
                              [&](const Vector& residual) { return preconditioned(residual); }, residualAfter, norm_},
                             u, error, maxIterations);
  }

  ControlDerivatives at_;
  ControlSpace& space_;
  Index states_, count_;
  Vector own_;
  ConjugateDirections directions_;
  Weights weights_;
  std::optional<Riccati> riccati_;
  bool isFactored_ = false;
  std::optional<ControlInverse> inverse_;
  Vector diagonal_, norm_;
};

}  // namespace

std::unique_ptr<LocalModel> makeControlModel(ControlDerivatives derivatives, const Vector& multipliers) {
  return std::make_unique<ControlModel>(std::move(derivatives), multipliers);
}

}  // namespace ocpc
