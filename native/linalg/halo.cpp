#include "linalg/halo.hpp"

namespace ocpc {

Halo::Halo(Mask own, Index whole) : owned(std::move(own)), wholeNodes(whole) {
  for (Index i = 0; i < owned.count(); ++i) {
    if (owned[i] == 0) ghosts_.push_back(i);
  }
}

Vector Halo::filled(const double* values) const {
  Vector copy = Vector::copyOf(values, owned.size());
  fill(copy.data());
  return copy;
}

double Halo::sample(const double* values) const {
  return fromLead(values[std::ranges::find(owned, 1) - owned.begin()]);
}

void keepOwn(const Halo* halo, std::span<double> values, Index nodal) {
  if (halo == nullptr) return;
  for (Index first = 0; first < nodal; first += halo->owned.count()) halo->clearGhosts(values.data() + first);
  if (!isLead()) std::ranges::fill(values.subspan(nodal), 0.0);
}

}  // namespace ocpc
