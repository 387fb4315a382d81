// With Z = (−A⁻¹B, I), the model is in the controls alone: gradient Zᵀg, Hessian ZᵀH Z and rows C Z.
#include "linalg/dense.hpp"
#include "linalg/inner_products.hpp"
#include "step/models.hpp"

namespace ocpc {
namespace {

class DenseModel final : public LocalModel {
 public:
  DenseModel(Derivatives derivatives, std::shared_ptr<const Sensitivities> sensitivities)
      : at_(std::move(derivatives)),
        answers_(std::move(sensitivities)),
        states_(at_.variables.states),
        count_(at_.variables.count()),
        gradient_(at_.variables.size(), 0),
        rows_(count_) {
    for (Index j = 0; j < count_; ++j) {
      if (!onAnyRank(!at_.variables.isPinned(j))) continue;
      moving_.push_back(j);
      const Vector z = column(j);
      gradient_[states_ + j] = onLead(dot(z, at_.gradient));
      rows_[j] = at_.rowsAlong(z.data());
    }
    reduceHessian();
  }

  bool useCurvature(Curvature curvature) override {
    if (!at_.useCurvature(curvature)) return false;
    reduceHessian();
    return true;
  }

  [[nodiscard]] Step residual(const Step& at) const override {
    Step result{gradient_.clone(), Vector(states_, 0), rowsAlong(at.x)};
    for (const Index j : moving_) result.x[states_ + j] += onLead(hessianRow(j, at.x) + dot(rows_[j], at.rows));
    addScaled(result.rows, 1, at_.point.rows);
    return result;
  }

  [[nodiscard]] const Vector& gradient() const override { return gradient_; }

  [[nodiscard]] double curvatureAlong(const Vector& d) const override {
    double sum = 0;
    for (const Index j : moving_) sum += d[states_ + j] != 0 ? d[states_ + j] * hessianRow(j, d) : 0;
    return fromLead(sum);
  }

  [[nodiscard]] Vector rowsAlong(const Vector& d) const override {
    Vector change(at_.point.rows.size(), 0);
    const Vector u = controlsOf(d);
    for (const Index j : moving_) {
      if (u[j] != 0) addScaled(change, u[j], rows_[j]);
    }
    return change;
  }

  [[nodiscard]] const Vector& ownCurvature() const override { return own_; }
  [[nodiscard]] double energyOfPoint() const override { return at_.energyOf(at_.point.x); }
  void follow(Vector&) override {}

  void complete(Vector& d) const override {
    const Vector u = controlsOf(d);
    for (const Index j : moving_) addScaled(d, u[j], (*answers_)[j]);
  }

  bool prepare(Weights weights) override {
    compliance_ = std::move(weights.compliance);
    takeFromLead(weights.controls);
    free_.clear();
    Columns rows;
    for (const Index j : moving_) {
      if (std::isinf(weights.controls[j])) continue;
      free_.push_back(j);
      rows.push_back(&rows_[j]);
    }
    DenseMatrix system(static_cast<int>(free_.size()));
    system.entries = innerProducts(
        rows, rows, compliance_.count(), [&](Index i) { return 1 / compliance_[i]; }, true);
    for (int a = 0; a < system.size; ++a) {
      system(a, a) += weights.controls[free_[a]];
      for (int b = a; b < system.size; ++b) system(b, a) = system(a, b) += hessian_(free_[a], free_[b]);
    }
    return factors_.emplace(system).isPositive();
  }

  Solved solve(const Step& residual, double /*error*/, Step& step) override {
    const Vector forces = tabulate(compliance_.count(), [&](Index i) { return residual.rows[i] / compliance_[i]; });
    std::vector<double> values;
    for (const Index j : free_) values.push_back(-residual.x[states_ + j] - dot(rows_[j], forces));
    takeFromLead(values);
    factors_->solve(values);
    std::fill(step.x.begin() + states_, step.x.end(), 0.0);
    for (std::size_t k = 0; k < free_.size(); ++k) step.x[states_ + free_[k]] = onLead(values[k]);
    const Vector change = rowsAlong(step.x);
    parallelFor(change.count(), [&](Index i) { step.rows[i] = (change[i] + residual.rows[i]) / compliance_[i]; });
    return {0, std::ranges::all_of(values, [](double value) { return std::isfinite(value); }) ? 0 : HUGE_VAL};
  }

  bool findsNegativeCurvature() override { return false; }

 private:
  [[nodiscard]] Vector column(Index j) const {
    Vector z(at_.variables.size(), 0);
    addScaled(z, 1, (*answers_)[j]);
    z[states_ + j] = onLead(1);
    return z;
  }

  [[nodiscard]] Vector controlsOf(const Vector& d) const {
    Vector u = Vector::copyOf(d.data() + states_, count_);
    takeFromLead(u);
    return u;
  }

  [[nodiscard]] double hessianRow(Index j, const Vector& d) const {
    return denseDot(&hessian_.entries[static_cast<std::size_t>(j) * count_], d.data() + states_, count_);
  }

  void reduceHessian() {
    constexpr std::size_t kBatch = 48;
    own_ = Vector::copyOf(at_.hessianDiagonal().data() + states_, count_);
    hessian_ = DenseMatrix(count_);
    std::vector<Index> acting;
    Columns answers;
    for (std::size_t first = 0; first < moving_.size(); first += kBatch) {
      std::vector<Vector> images;
      Columns batch;
      images.reserve(kBatch);
      for (std::size_t k = first; k < std::min(first + kBatch, moving_.size()); ++k) {
        const Index j = moving_[k];
        at_.addHessianProduct(column(j).data(), images.emplace_back(at_.variables.size(), 0).data());
        batch.push_back(&images.back());
        for (const Index i : moving_) hessian_(i, j) = images.back()[states_ + i];
        if ((*answers_)[j].empty()) continue;
        acting.push_back(j);
        answers.push_back(&(*answers_)[j]);
      }
      const auto products = innerProducts(
          answers, batch, states_, [](Index) { return 1.0; }, false);
      for (std::size_t k = 0; k < products.size(); ++k) {
        hessian_(acting[k / batch.size()], moving_[first + k % batch.size()]) += products[k];
      }
    }
    for (Index j = 0; j < count_; ++j) {
      for (Index i = 0; i < j; ++i) hessian_(j, i) = hessian_(i, j);
    }
    takeFromLead(hessian_.entries);
  }

  Derivatives at_;
  std::shared_ptr<const Sensitivities> answers_;
  Index states_, count_;
  /// The unknowns that are not pinned, and those of them that the last weights do not hold.
  std::vector<Index> moving_, free_;
  Vector gradient_, own_, compliance_;
  std::vector<Vector> rows_;
  DenseMatrix hessian_;
  std::optional<Cholesky> factors_;
};

}  // namespace

Sensitivities sensitivitiesOf(const Derivatives& at, double error) {
  const Index states = at.variables.states;
  Sensitivities answers(at.variables.count());
  for (const SparseLine& line : at.jacobian.columns) {
    Vector& answer = answers[line.at - states];
    if (answer.empty()) answer = Vector(states, 0);
    line.entries->addTo(answer.data() + line.offset, -line.scale);
  }
  if (at.jacobian.columns.size() > 12) at.states.expectManySolves();
  for (Vector& answer : answers) {
    if (!answer.empty()) at.states.solve(answer.data(), false, error);
  }
  return answers;
}

std::unique_ptr<LocalModel> makeDenseModel(Derivatives derivatives,
                                           std::shared_ptr<const Sensitivities> sensitivities) {
  return std::make_unique<DenseModel>(std::move(derivatives), std::move(sensitivities));
}

}  // namespace ocpc
