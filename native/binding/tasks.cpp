#include "binding/tasks.hpp"

#include <utility>

#include "binding/ranks.hpp"
#include "binding/work_queue.hpp"
#include "binding/write_outcome.hpp"
#include "support/parallel.hpp"

namespace ocpc::binding {
namespace {

/// Runs `work` on a driver thread and settles the call, unless `work` gives no reply because it has passed the job on.
template <class Work>
void drive(const Job& job, Work work) noexcept {
  try {
    runOnDriver([job, work = std::move(work)]() mutable {
      try {
        Call::Reply reply;
        {
          const ExecutionScope scope(job.threads, &job.call->cancelled());
          throwIfCancelled();
          reply = work(job);
        }
        if (reply) job.call->succeed(std::move(reply));
      } catch (...) {
        job.call->fail(std::current_exception());
      }
    });
  } catch (...) {
    job.call->fail(std::current_exception());
  }
}

template <class Value>
Call::Reply replyWithMesh(const char* key, Value value, const Session& session, bool exportMesh) {
  auto held = std::make_shared<Value>(std::move(value));
  auto mesh = exportMesh ? std::make_shared<MeshArrays>(session.exportMesh()) : nullptr;
  return [key, held, mesh](Napi::Env env) {
    Napi::Object reply = Napi::Object::New(env);
    reply.Set(key, toJs(env, *held));
    reply.Set("mesh", mesh ? toJs(env, *mesh) : env.Null());
    return reply;
  };
}

std::unique_ptr<Session> buildSession(const Slot& slot, const OpenRequest& request) {
  return std::make_unique<Session>(request.plan, slot.meshData, request.maxNodes, *makeDivider());
}

Call::Reply finishOpen(Slot& slot, std::unique_ptr<Session> session, const OpenRequest& request) {
  const MeshSummary summary = session->meshSummary();
  slot.meshData = {};
  slot.facts = {summary.dimension, summary.nodes, session->groupKinds()};
  slot.session = std::move(session);
  return replyWithMesh("summary", summary, *slot.session, request.exportMesh);
}

Session& validated(const Slot& slot, const ProblemRequest& problem, bool needInputs) {
  if (!slot.session) throw Fault("invalid-plan", "the session has no mesh");
  validateData(problem.data, slot.facts, needInputs);
  validateAssembly(problem.assembly, problem.data, slot.facts);
  if (problem.solver) validateSolver(*problem.solver);
  return *slot.session;
}

}  // namespace

void startOpen(const Job& job, OpenRequest request) {
  drive(job, [request = std::move(request)](const Job& job) -> Call::Reply {
    Slot& slot = *job.slot;
    if (slot.session) throw Fault("invalid-plan", "the session has a mesh already");
    validateMesh(request.plan, slot.meshData);

    // Only the mesh can tell how many nodes refinement gives. It is cheap beside a solve, so one that must wait is
    // dropped and built again: a long queue then holds no meshes.
    std::unique_ptr<Session> session = buildSession(slot, request);
    const Claim claim{std::min(session->meshSummary().nodes / rankCount() * request.bytesPerNode, request.mostBytes),
                      request.budget};
    if (slot.memory.tryAcquire(claim)) return finishOpen(slot, std::move(session), request);
    session.reset();
    slot.memory.acquire(claim, job.call->cancelled(), [job, request]() mutable {
      drive(job, [request = std::move(request)](const Job& admitted) {
        return finishOpen(*admitted.slot, buildSession(*admitted.slot, request), request);
      });
    });
    return nullptr;
  });
}

void startPrepare(const Job& job, ProblemRequest problem, bool keepsHistory) {
  drive(job, [problem = std::move(problem), keepsHistory](const Job& job) mutable -> Call::Reply {
    Session& session = validated(*job.slot, problem, false);
    const SolverPlan* solver = problem.solver ? &*problem.solver : nullptr;
    return [report = session.prepare(problem.assembly, solver, std::move(problem.data), keepsHistory)](Napi::Env env) {
      return toJs(env, report);
    };
  });
}

void startSolve(const Job& job, ProblemRequest problem, SolveSettings settings) {
  drive(job, [problem = std::move(problem), settings = std::move(settings)](const Job& job) mutable {
    if (!problem.solver) throw Fault("invalid-plan", "a solve needs a solver plan");
    Session& session = validated(*job.slot, problem, true);
    settings.request.onIteration = [call = job.call, wanted = settings.reportProgress](const Iteration& iteration) {
      if (wanted) call->report(iteration);
    };
    Outcome outcome = session.solve(problem.assembly, *problem.solver, std::move(problem.data), settings.request);
    return replyWithMesh("outcome", std::move(outcome), session, settings.exportMesh);
  });
}

}  // namespace ocpc::binding
