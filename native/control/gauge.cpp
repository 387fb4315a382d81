#include "control/gauge.hpp"

#include <limits>

namespace ocpc {

namespace {

constexpr double kLeast = 1e-140, kTenRoundings = 2e-15;

}  // namespace

Gauge::Gauge(const DiscreteProblem& problem, const Character& character, double tolerance)
    : problem_(problem), compliance_(character.compliance), floorShare_(std::min(1e-3, kTenRoundings / tolerance)) {
  const auto sums = parallelSums<8>(problem.size(), [&](Index i, auto& sum) {
    sum[0] += problem.grid().volume[i];
    sum[1] += problem.controlVolume[i];
    sum[2] += std::abs(problem.gain.rowSum(i));
    sum[3] += problem.controlWeight.rowSum(i);
    sum[4] += std::abs(problem.controlLoad[i]);
    if (problem.grid().fixed[i] != 0) return;
    const double g = problem.stateLoad[i];
    sum[5] += std::abs(problem.source[i]);
    sum[6] += std::abs(g);
    sum[7] += g == 0 ? 0 : g * g / problem.stateWeight.rowSum(i);
  });
  measure_ = sums[0];
  controlMeasure_ = std::max(sums[1], std::numeric_limits<double>::min());
  gain_ = sums[2];
  controlWeight_ = std::max(sums[3], std::numeric_limits<double>::min());
  controlLoad_ = sums[4];
  source_ = sums[5];
  stateLoad_ = sums[6];
  target_ = std::sqrt(sums[7]);
}

void Gauge::calibrate(const Iterate& iterate) {
  const Field& volume = problem_.grid().volume;
  const auto [y, p, u, observed, energy, driven] = vectorSums<6>(problem_.size(), [&](Index i, auto& sums) {
    const double state = iterate.state[i], control = iterate.control[i], mass = problem_.stateWeight.rowSum(i);
    sums[0] += volume[i] * state * state;
    sums[1] += volume[i] * iterate.adjoint[i] * iterate.adjoint[i];
    sums[2] += problem_.controlVolume[i] * control * control;
    sums[3] += mass * std::abs(state);
    sums[4] += mass * state * state;
    sums[5] += std::abs(problem_.gain.rowSum(i) * control);
  });
  // Typical values. A change of the target moves the control through the adjoint, and never by more than its energy.
  const double adjoint = compliance_ * (stateLoad_ + observed) / measure_;
  const double control =
      controlLoad_ / controlWeight_ +
      std::min(adjoint * gain_ / controlWeight_, (target_ + std::sqrt(energy)) / std::sqrt(controlWeight_));
  const double state = compliance_ * (source_ + driven + gain_ * control) / measure_;
  references_ = {state * std::sqrt(measure_), adjoint * std::sqrt(measure_), control * std::sqrt(controlMeasure_)};
  // A control held at zero throughout is as certain as the force that holds it.
  controlSize_ = std::sqrt(u > 0 ? u : parallelSum(problem_.size(), [&](Index i) {
    return problem_.controlVolume[i] * std::pow(problem_.sensitivity(i) * iterate.adjoint[i], 2);
  }));
  scales_ = {std::max(std::sqrt(y), floorShare_ * references_.state),
             std::max(std::sqrt(p), floorShare_ * references_.adjoint),
             std::max(std::sqrt(u), floorShare_ * references_.control)};
}

FieldSizes Gauge::scalesFor(const FieldSizes& correction) const {
  return {std::max({scales_.state, correction.state, kLeast}), std::max({scales_.adjoint, correction.adjoint, kLeast}),
          std::max({scales_.control, correction.control, kLeast})};
}

double Gauge::roundingError() const {
  const double noise = kTenRoundings * references_.control;
  if (controlSize_ == 0 || controlSize_ >= floorShare_ * references_.control) return 0;
  return noise / controlSize_;
}

bool Gauge::underflows(const FieldSizes& correction) const {
  const FieldSizes scales = scalesFor(correction);
  return std::max({scales.state, scales.adjoint, scales.control}) <= kLeast;
}

double Gauge::relative(const FieldSizes& correction) const {
  const FieldSizes scales = scalesFor(correction);
  if (!std::isfinite(scales.state + scales.adjoint + scales.control + correction.state + correction.adjoint +
                     correction.control)) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  return std::max(
      {correction.state / scales.state, correction.adjoint / scales.adjoint, correction.control / scales.control});
}

}  // namespace ocpc
