// PETSc's objects and error codes, in the manner of the rest of the core.
#pragma once

#include <petscksp.h>
#include <petscsf.h>

#include <utility>

#include "support/parallel.hpp"

namespace ocpc::petsc {

static_assert(std::is_same_v<PetscScalar, double>, "ocpc needs a PETSc for real numbers in double precision");

/// Throws "petsc", or std::bad_alloc.
void check(int code);

template <class T, PetscErrorCode (*Destroy)(T*)>
class Handle {
 public:
  explicit Handle(T object = nullptr) : object_(object) {}
  ~Handle() {
    if (object_ != nullptr && PetscFinalizeCalled == PETSC_FALSE) Destroy(&object_);
  }
  Handle(Handle&& other) noexcept : object_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }

  operator T() const { return object_; }
  /// For the function that makes it.
  T* out() { return &object_; }
  T release() { return std::exchange(object_, nullptr); }

 private:
  T object_;
};

using MatHandle = Handle<Mat, MatDestroy>;
using VecHandle = Handle<Vec, VecDestroy>;
using PcHandle = Handle<PC, PCDestroy>;
using StarForest = Handle<PetscSF, PetscSFDestroy>;
using LayoutHandle = Handle<PetscLayout, PetscLayoutDestroy>;

/// The indices 0 … size − 1, shared out evenly.
LayoutHandle evenLayout(Index size);
/// The sum of a count over the ranks before this one.
PetscInt countBefore(PetscInt own);

}  // namespace ocpc::petsc
