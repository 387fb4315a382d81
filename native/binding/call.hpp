// One call in flight: the way back from a driver thread to the JavaScript thread that made it.
#pragma once

#include <napi.h>

#include <atomic>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "plan/outcome.hpp"

namespace ocpc::binding {

/// The listener gets ("progress", iteration) any number of times, then ("done", value) or ("fault", finding).
/// Until then the event loop stays alive. If its thread ends first, the call is cancelled and nobody is told.
class Call {
 public:
  /// Makes the value on the JavaScript thread.
  using Reply = std::function<Napi::Value(Napi::Env)>;

  static std::shared_ptr<Call> create(const Napi::Function& listener);

  void report(const Iteration& iteration);
  void succeed(Reply reply) noexcept;
  void fail(const std::exception_ptr& error) noexcept;

  void cancel() noexcept;
  [[nodiscard]] const std::atomic<bool>& cancelled() const { return cancelled_; }

  /// Whether the listener has had its last event. For the JavaScript thread only.
  [[nodiscard]] bool settled() const { return settled_; }

 private:
  void wakeListener();
  void deliver(const Napi::Function& listener);

  std::atomic<bool> cancelled_ = false;
  bool settled_ = false;

  std::mutex mutex_;
  /// Null once Node has closed it, after which it must not be touched.
  napi_threadsafe_function channel_ = nullptr;
  std::vector<Iteration> iterations_;
  Reply reply_;
  std::optional<Finding> fault_;
};

}  // namespace ocpc::binding
