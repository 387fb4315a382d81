// Assembles the entries of any form. An entry with the value c and the slots (a, b) adds ∫ c · a(φᵢ) · b(φⱼ), where a
// slot takes the value or a derivative of a shape function. A slot without a field, or with a uniform one, takes 1.
#pragma once

#include <cmath>
#include <map>

#include "fem/evaluator.hpp"

namespace ocpc {

/// By the fields of the row and of the column: the values of a matrix on the mesh's pattern, or of a diagonal one if
/// only nodes have added to it; one value a node; or one number.
using Sums = std::map<std::pair<int, int>, Vector>;

/// Where a form is taken, beyond what it says itself.
struct FormSites {
  /// For a form at the nodes, in place of those of its part.
  const Mask* nodes = nullptr;
  /// For points that have a time.
  int instant = 0;
};

/// Throws "not-finite" for a value that is not.
void addEntries(const Environment& environment, const Schedule& schedule, const Form& form, const FormSites& sites,
                std::span<const FormEntry> entries, Sums& sums);

/// Over the quadrature points of all cells.
struct Extremes {
  double least = HUGE_VAL, greatest = -HUGE_VAL;
  std::string whereLeast;
};

std::vector<Extremes> extremesOf(const Environment& environment, std::span<const int> values);

}  // namespace ocpc
