// Keeps the record of a solve, and passes each iteration on as it ends.
#pragma once

#include <cmath>
#include <functional>

#include "plan/outcome.hpp"
#include "support/stopwatch.hpp"

namespace ocpc {

/// How a method ended.
struct Verdict {
  Status status = Status::NumericalError;
  double residual = 0, eta = 0;
  /// The error that rounding the data may cause, and whether that is what kept it from converging.
  double roundingError = 0;
  bool rounding = false;
};

class Monitor {
 public:
  explicit Monitor(std::function<void(const Iteration&)> onIteration) : onIteration_(std::move(onIteration)) {}

  /// Starts a phase, or goes on with the last if it has the same method and level.
  void enter(const std::string& method, Index nodes) {
    if (std::exchange(continues_, true) && phases.back().method == method && phases.back().nodes == nodes) return;
    phases.push_back({method, nodes, 0, 0, 0});
    phaseClock_.lap();
  }
  void leave() {
    if (!phases.empty()) phases.back().seconds = phaseClock_.seconds();
  }

  /// The next phase is a new one, with its own count of iterations.
  void restart() { continues_ = false; }

  /// The value of whatever eases the problem, such as a factor on α. Each change of it starts a stage.
  void ease(double value) { easing_ = value; }

  [[nodiscard]] int iterations() const { return phases.back().iterations; }

  /// The linear iterations so far, each times the nodes of its level.
  [[nodiscard]] double work() const {
    double sum = 0;
    for (const PhaseReport& phase : phases) sum += static_cast<double>(phase.nodes) * phase.linearIterations;
    return sum;
  }

  /// Counts linear iterations towards the next record.
  void addLinear(int count) {
    phases.back().linearIterations += count;
    pendingLinear_ += count;
  }

  void record(const Verdict& verdict, double step, Index active) {
    PhaseReport& phase = phases.back();
    history.push_back({phase.method, static_cast<int>(phases.size()) - 1, phase.nodes, ++phase.iterations,
                       verdict.residual, verdict.eta, std::exchange(pendingLinear_, 0), step, active,
                       clock_.seconds()});
    if (std::exchange(recordedEasing_, easing_) != easing_ && history.size() > 1) ++stage_;
    history.back().stage = stage_;
    if (onIteration_) onIteration_(history.back());
  }

  std::vector<PhaseReport> phases;
  std::vector<Iteration> history;

 private:
  std::function<void(const Iteration&)> onIteration_;
  Stopwatch clock_, phaseClock_;
  int pendingLinear_ = 0;
  bool continues_ = false;
  double easing_ = 1, recordedEasing_ = 1;
  int stage_ = 0;
};

/// Tells when a residual has stopped falling.
class StallWatch {
 public:
  /// Returns for how many calls the residual has not fallen clearly below its best.
  int idleAfter(double residual) {
    if (residual < 0.9 * best_) {
      best_ = residual;
      return idle_ = 0;
    }
    return ++idle_;
  }

 private:
  double best_ = HUGE_VAL;
  int idle_ = 0;
};

}  // namespace ocpc
