// The scalars of a plan, which are integrals, values at points and uniform controls, and the functions of them.
#pragma once

#include "discrete/pieces.hpp"

namespace ocpc {

/// A number that no unknown enters.
double knownNumber(Setting& setting, const Scalar& scalar);

/// Those that `needed` marks; the others are 0.
Vector scalarsAt(Setting& setting, const Layout& layout, const Vector& x, const std::vector<bool>& needed);

/// Works out values that are functions of the scalars alone.
class ScalarProgram {
 public:
  ScalarProgram(const Setting& setting, const std::vector<int>& outputs);

  /// For each scalar, whether any output uses it.
  [[nodiscard]] const std::vector<bool>& needed() const { return needed_; }
  /// The result is indexed as the plan's values are.
  [[nodiscard]] std::vector<double> run(const Vector& scalars) const;

 private:
  const Setting& setting_;
  std::vector<int> steps_;
  std::vector<bool> needed_;
};

}  // namespace ocpc
