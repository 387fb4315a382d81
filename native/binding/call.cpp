#include "binding/call.hpp"

#include <new>
#include <utility>

#include "binding/memory_ledger.hpp"
#include "binding/write_outcome.hpp"
#include "support/error.hpp"

namespace ocpc::binding {
namespace {

Finding describe(const std::exception_ptr& error) noexcept {
  try {
    try {
      std::rethrow_exception(error);
    } catch (const Fault& fault) {
      return fault.finding();
    } catch (const std::bad_alloc&) {
      return {"out-of-memory", "an allocation failed"};
    } catch (const std::exception& other) {
      return {"internal", other.what()};
    }
  } catch (...) {
    // There was no room even for the message. These strings are short enough to need none.
    return {"out-of-memory", "none is left"};
  }
}

}  // namespace

std::shared_ptr<Call> Call::create(const Napi::Function& listener) {
  const auto onClosed = [](napi_env, void* data, void*) {
    const std::unique_ptr<std::shared_ptr<Call>> owner(static_cast<std::shared_ptr<Call>*>(data));
    Call& closed = **owner;
    {
      const std::lock_guard lock(closed.mutex_);
      closed.channel_ = nullptr;
    }
    if (!closed.settled_) closed.cancel();
  };
  const auto onWoken = [](napi_env env, napi_value function, void* context, void*) {
    if (env == nullptr) return;
    try {
      static_cast<Call*>(context)->deliver(Napi::Function(env, function));
    } catch (const std::exception&) {
      // The listener does not throw, so its thread is being ended and there is nobody left to tell.
    }
  };

  const Napi::Env env = listener.Env();
  auto call = std::make_shared<Call>();
  const Napi::String name = Napi::String::New(env, "ocpc");
  auto* owner = new std::shared_ptr<Call>(call);
  if (napi_create_threadsafe_function(env, listener, nullptr, name, 0, 1, owner, onClosed, call.get(), onWoken,
                                      &call->channel_) != napi_ok) {
    delete owner;
    throw Napi::Error::New(env);
  }
  return call;
}

void Call::report(const Iteration& iteration) {
  const std::lock_guard lock(mutex_);
  iterations_.push_back(iteration);
  if (iterations_.size() == 1) wakeListener();
}

void Call::succeed(Reply reply) noexcept {
  const std::lock_guard lock(mutex_);
  reply_ = std::move(reply);
  wakeListener();
}

void Call::fail(const std::exception_ptr& error) noexcept {
  const std::lock_guard lock(mutex_);
  fault_ = describe(error);
  wakeListener();
}

void Call::cancel() noexcept {
  cancelled_ = true;
  reviewClaims();
}

void Call::wakeListener() {
  if (channel_ && napi_call_threadsafe_function(channel_, nullptr, napi_tsfn_nonblocking) == napi_closing) {
    channel_ = nullptr;
  }
}

void Call::deliver(const Napi::Function& listener) {
  std::vector<Iteration> iterations;
  Reply reply;
  std::optional<Finding> fault;
  {
    const std::lock_guard lock(mutex_);
    iterations.swap(iterations_);
    reply.swap(reply_);
    fault.swap(fault_);
    if ((reply || fault) && channel_) {
      napi_release_threadsafe_function(std::exchange(channel_, nullptr), napi_tsfn_release);
    }
  }

  const Napi::Env env = listener.Env();
  const auto emit = [&](const char* event, const Napi::Value& value) {
    listener.Call({Napi::String::New(env, event), value});
  };
  for (const Iteration& iteration : iterations) emit("progress", toJs(env, iteration));
  if (!reply && !fault) return;

  settled_ = true;
  Napi::Value value;
  try {
    if (reply) value = reply(env);
  } catch (const std::exception&) {
    fault = describe(std::current_exception());
  }
  emit(fault ? "fault" : "done", fault ? toJs(env, *fault) : value);
}

}  // namespace ocpc::binding
