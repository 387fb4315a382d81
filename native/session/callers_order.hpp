// Arrays in the order of the mesh that the caller knows. One with several instants has the nodes of each in turn.
// One rank's piece keeps its own order, and has values at its ghosts too.
#pragma once

#include "mesh/mesh.hpp"

namespace ocpc {

template <class T, class ValueAt>
Array<T> inCallersNodeOrder(const Mesh& mesh, Index size, const ValueAt& valueAt) {
  Array<T> result(size);
  for (Index first = 0; first < size; first += mesh.nodeCount()) {
    parallelFor(mesh.nodeCount(), [&](Index i) { result[first + mesh.callersNode(i)] = valueAt(first + i); });
    if (mesh.halo) mesh.halo->fillAny(result.data() + first);
  }
  return result;
}

template <class T>
Array<T> inCallersNodeOrder(const Mesh& mesh, Array<T> values) {
  if (mesh.nodeOrder.empty() && !mesh.halo) return values;
  return inCallersNodeOrder<T>(mesh, values.count(), [&](Index i) { return values[i]; });
}

template <class T, class ValueAt>
Array<T> inCallersCellOrder(const Mesh& mesh, const ValueAt& valueAt) {
  Array<T> result(mesh.count(Entity::Cells));
  parallelFor(result.count(), [&](Index cell) { result[mesh.callersCell(cell)] = valueAt(cell); });
  return result;
}

}  // namespace ocpc
