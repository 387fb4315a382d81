// The addon's own threads. They belong to the process, so Node's workers share them and libuv's pool stays free.
#pragma once

#include <functional>
#include <memory>

namespace ocpc::binding {

/// Runs `task`, which must not throw, on one of a bounded number of driver threads, in order of arrival.
void runOnDriver(std::function<void()> task);

/// Runs `destroy(object)` on a thread kept for that, since unmapping gigabytes would stall the event loop.
void disposeLater(void* object, void (*destroy)(void*)) noexcept;

template <class T>
void deleteLater(T* object) noexcept {
  disposeLater(object, [](void* erased) { delete static_cast<T*>(erased); });
}

/// A shared object whose last owner, on whichever thread, does not wait for its destructor.
template <class T>
std::shared_ptr<T> makeDeletedLater() {
  return std::shared_ptr<T>(new T(), deleteLater<T>);
}

}  // namespace ocpc::binding
