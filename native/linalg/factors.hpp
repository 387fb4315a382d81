// Sparse factors of a matrix over several fields of one mesh.
#pragma once

#include <cstdint>

#include "support/parallel.hpp"

namespace ocpc {

class Factors {
 public:
  enum class Kind : std::uint8_t { General, Symmetric, SymmetricWithInertia };

  virtual ~Factors() = default;
  [[nodiscard]] virtual bool isSingular() const = 0;
  [[nodiscard]] virtual Index negativeEigenvalues() const = 0;
  /// x ← A⁻¹x, or A⁻ᵀx. Unknowns that are left out become 0.
  virtual void solve(double* x, bool transposed) const = 0;
};

}  // namespace ocpc
