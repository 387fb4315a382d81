#include "control/control_map.hpp"

#include <cstring>

#include "support/simd.hpp"

namespace ocpc {

ControlMap::ControlMap(const DiscreteProblem& problem)
    : problem_(problem), force_(problem.size()), slack_(problem.size(), HUGE_VAL), marks_(problem.size()) {}

void ControlMap::guess(Iterate& iterate) const {
  parallelFor(problem_.size(), [&](Index i) {
    const double inverse = problem_.isPinned(i) ? 0 : 1 / problem_.controlWeight.rowSum(i);
    const double force = problem_.controlLoad[i] + problem_.gain.rowSum(i) * iterate.adjoint[i];
    iterate.control[i] =
        proximal(force * inverse, problem_.sparsity[i] * inverse, problem_.lower[i], problem_.upper[i]).value;
  });
}

void ControlMap::updateForce(const Iterate& iterate) {
  vectorFor(problem_.size(), [&](Index i) {
    force_[i] = problem_.isPinned(i) ? 0 : problem_.controlLoad[i] + problem_.gain.product(i, iterate.adjoint.data());
  });
}

/// choose(i, v, shrink) gives the new value from the unconstrained one, v.
template <class Choose>
void ControlMap::relax(Iterate& iterate, double threshold, const Choose& choose) {
  constexpr int kMaxSweeps = 100;
  constexpr double kRounding = 1e-15;
  const Matrix& weight = problem_.controlWeight;
  const Pattern& pattern = weight.pattern();
  double* u = iterate.control.data();
  const auto update = [&](Index i) {
    if (problem_.isPinned(i)) return false;
    const double inverse = 1 / weight.diagonal(i), v = u[i] + (force_[i] - weight.product(i, u)) * inverse;
    const double value = choose(i, v, problem_.sparsity[i] * inverse), change = std::abs(value - u[i]);
    u[i] = value;
    return change > threshold && change > kRounding * (std::abs(value) + std::abs(force_[i] * inverse));
  };
  if (weight.isDiagonal()) {
    vectorFor(problem_.size(), update);
    return;
  }

  // Chunks of one colour may mark the same neighbour outside them.
  const auto markShared = [](Mark& mark) {
    __atomic_store_n(reinterpret_cast<std::uint8_t*>(&mark), 1, __ATOMIC_RELAXED);
  };
  marks_.fill(Mark::Stale);
  Mark* marks = marks_.data();
  std::atomic<bool> moved{true};
  for (int sweep = 0; sweep < kMaxSweeps && moved.exchange(false); ++sweep) {
    pattern.sweeps.run([&](Index begin, Index end) {
      bool movedHere = false;
      const auto visit = [&](Index i) {
        if (marks[i] == Mark::Settled) return;
        if (update(i)) {
          movedHere = true;
          for (const Index j : pattern.row(i))
            j >= begin&& j < end ? void(marks[j] = Mark::Stale) : markShared(marks[j]);
        }
        marks[i] = Mark::Settled;
      };
      constexpr Index kRun = 256;
      vectorised([&] {
        for (Index from = begin; from < end; from += kRun) {
          const Index to = std::min(end, from + kRun);
          if (std::memchr(marks + from, static_cast<int>(Mark::Stale), to - from) != nullptr)
            interleaved(from, to, visit);
        }
      });
      if (movedHere) moved = true;
    });
  }
}

void ControlMap::project(Iterate& iterate, double threshold) {
  updateForce(iterate);
  relax(iterate, threshold, [&](Index i, double v, double shrink) {
    const Proximal result = proximal(v, shrink, problem_.lower[i], problem_.upper[i]);
    iterate.holds[i] = result.hold;
    slack_[i] = result.slack;
    return result.value;
  });
}

void ControlMap::solveFree(Iterate& iterate, double threshold) {
  updateForce(iterate);
  relax(iterate, threshold, [&](Index i, double v, double shrink) {
    const Hold hold = iterate.holds[i];
    if (isFree(hold)) return hold == Hold::FreePositive ? v - shrink : v + shrink;
    if (hold == Hold::Zero) return 0.0;
    return hold == Hold::Upper ? problem_.upper[i] : problem_.lower[i];
  });
}

void ControlMap::holdByMultiplier(Iterate& iterate, double c) {
  updateForce(iterate);
  parallelFor(problem_.size(), [&](Index i) {
    const double multiplier = force_[i] - problem_.controlWeight.product(i, iterate.control.data());
    iterate.holds[i] =
        proximal(iterate.control[i] + multiplier / c, problem_.sparsity[i] / c, problem_.lower[i], problem_.upper[i])
            .hold;
  });
}

}  // namespace ocpc
