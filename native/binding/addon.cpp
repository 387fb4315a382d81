// The addon's one class, as src/runtime/addon.ts declares it.
#include <napi.h>

#include <algorithm>
#include <utility>

#include "binding/pin.hpp"
#include "binding/ranks.hpp"
#include "binding/read_plan.hpp"
#include "binding/tasks.hpp"
#include "binding/work_queue.hpp"

namespace ocpc::binding {
namespace {

constexpr int kMaxThreads = 1024;
constexpr std::int64_t kMaxBytesPerNode = std::int64_t{1} << 31;

int readThreads(const Reader& threads) {
  return threads.isNull() ? availableCores() : std::max(1, static_cast<int>(threads.count(kMaxThreads)));
}

ProblemRequest readProblem(const Reader& request) {
  const Reader solver = request["solver"];
  return {readAssemblyPlan(request["assembly"]),
          solver.isNull() ? std::nullopt : std::optional<SolverPlan>(readSolverPlan(solver)),
          readSolveData(request["data"])};
}

template <class T>
void append(std::vector<T>& target, const Reader& slice, const Reader& total) {
  target.reserve(total.count(std::numeric_limits<Index>::max()));
  const std::span<const T> elements = slice.view<T>();
  target.insert(target.end(), elements.begin(), elements.end());
}

class SessionHandle : public Napi::ObjectWrap<SessionHandle> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Session",
        {InstanceMethod<&SessionHandle::stage>("stage"), InstanceMethod<&SessionHandle::open>("open"),
         InstanceMethod<&SessionHandle::prepare>("prepare"), InstanceMethod<&SessionHandle::solve>("solve"),
         InstanceMethod<&SessionHandle::cancel>("cancel"), InstanceMethod<&SessionHandle::rest>("rest"),
         InstanceMethod<&SessionHandle::wake>("wake"), InstanceMethod<&SessionHandle::close>("close")});
  }

  explicit SessionHandle(const Napi::CallbackInfo& info) : ObjectWrap(info), slot_(makeDeletedLater<Slot>()) {}
  ~SessionHandle() override { release(); }
  SessionHandle(const SessionHandle&) = delete;
  SessionHandle& operator=(const SessionHandle&) = delete;

 private:
  /// Appends a slice to the mesh's points or cells, so that a large mesh crosses over several turns of the event loop.
  void stage(const Napi::CallbackInfo& info) {
    start(info, [](const Job& job, const Reader& request) {
      if (request["array"].choice<bool>({"cells", "points"})) {
        append(job.slot->meshData.points, request["slice"], request["total"]);
      } else {
        append(job.slot->meshData.cells, request["slice"], request["total"]);
      }
      job.call->succeed([](Napi::Env env) { return env.Null(); });
    });
  }

  void open(const Napi::CallbackInfo& info) {
    start(info, [](const Job& job, const Reader& request) {
      job.slot->meshData.dimension = request["dimension"].integer();
      job.slot->meshData.groups = readGroups(request["groups"]);
      startOpen(job, {readMeshPlan(request["plan"]), request["maxNodes"].count(std::numeric_limits<Index>::max()),
                      request["bytesPerNode"].count(kMaxBytesPerNode), request["budget"].count(),
                      request["mostBytes"].count(), request["exportMesh"].boolean()});
    });
  }

  void prepare(const Napi::CallbackInfo& info) {
    start(info, [](const Job& job, const Reader& request) {
      startPrepare(job, readProblem(request), request["keepsHistory"].boolean());
    });
  }

  void solve(const Napi::CallbackInfo& info) {
    start(info, [](const Job& job, const Reader& request) {
      SolveSettings settings;
      settings.request.fields = request["fields"].choice<Fields>({"none", "solution", "all"});
      settings.request.reusable = request["reusable"].boolean();
      settings.request.start = request["start"].choice<Start>({"cold", "warm", "shifted"});
      settings.request.factorBytes = request["factorBytes"].number();
      settings.request.keepsHistory = request["keepsHistory"].boolean();
      settings.reportProgress = request["reportProgress"].boolean();
      settings.exportMesh = request["exportMesh"].boolean();
      startSolve(job, readProblem(request), std::move(settings));
    });
  }

  void cancel(const Napi::CallbackInfo& /*info*/) {
    if (busy()) call_->cancel();
  }

  Napi::Value rest(const Napi::CallbackInfo& info) {
    if (slot_ && !busy()) {
      ticket_ = park(slot_, slot_->memory);
      slot_.reset();
    }
    return Napi::Boolean::New(info.Env(), slot_ == nullptr);
  }

  Napi::Value wake(const Napi::CallbackInfo& info) {
    reclaim();
    return Napi::Boolean::New(info.Env(), slot_ != nullptr);
  }

  void close(const Napi::CallbackInfo& /*info*/) { release(); }

  /// Runs begin(job, request) for the arguments (request, listener). Every failure goes to the listener.
  void start(const Napi::CallbackInfo& info, void (*begin)(const Job&, const Reader&)) {
    if (!info[1].IsFunction()) throw Napi::TypeError::New(info.Env(), "the listener must be a function");
    const std::shared_ptr<Call> call = Call::create(info[1].As<Napi::Function>());
    try {
      if (!slot_) throw Fault("invalid-plan", "the session is closed or at rest");
      if (busy()) throw Fault("invalid-plan", "the session is busy");
      // Claimed before the request is read, since its getters could call back into this object.
      call_ = call;
      Job job{slot_, call};
      const Reader request(info[0], "the request");
      job.threads = readThreads(request["threads"]);
      begin(job, request);
    } catch (const Napi::Error&) {
      // Not passed on, because it holds a reference that only this thread may drop.
      call->fail(std::make_exception_ptr(Fault("invalid-plan", "the request could not be read")));
    } catch (const std::exception&) {
      call->fail(std::current_exception());
    }
  }

  [[nodiscard]] bool busy() const { return call_ && !call_->settled(); }

  void reclaim() {
    if (ticket_ != 0) slot_ = std::static_pointer_cast<Slot>(unpark(std::exchange(ticket_, 0)));
  }

  void release() {
    if (busy()) call_->cancel();
    reclaim();
    // Ranks must free what they share in step, which another thread would not.
    if (hasJoinedRanks() && slot_ && !busy()) slot_->session.reset();
    slot_.reset();
  }

  std::shared_ptr<Slot> slot_;
  std::shared_ptr<Call> call_;
  /// Not 0 while the slot is parked.
  std::uint64_t ticket_ = 0;
};

}  // namespace

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  if (!pinAddon()) throw Napi::Error::New(env, "the system refused to keep it loaded");
  exports.Set("Session", SessionHandle::define(env));
  exports.Set("limitCores", Napi::Function::New(env, [](const Napi::CallbackInfo& info) {
                limitCores(info[0].ToNumber().Int32Value());
              }));
  exportRankFunctions(env, exports);
  return exports;
}

}  // namespace ocpc::binding

using ocpc::binding::initialize;
NODE_API_MODULE(ocpc, initialize)
