#include "binding/write_outcome.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <utility>

#include "binding/work_queue.hpp"

namespace ocpc::binding {
namespace {

/// Up to this size an array is copied into an ordinary buffer, which JavaScript can transfer and frees sooner.
constexpr std::size_t kLargestCopiedBytes = std::size_t{2} << 20;

// The overloads below would hide those of the header.
using binding::toJs;

Napi::Value toJs(Napi::Env env, double number) { return Napi::Number::New(env, number); }
Napi::Value toJs(Napi::Env env, const std::string& text) { return Napi::String::New(env, text); }

Napi::Object object(Napi::Env env, std::initializer_list<std::pair<const char*, Napi::Value>> fields) {
  Napi::Object result = Napi::Object::New(env);
  for (const auto& [key, value] : fields) result.Set(key, value);
  return result;
}

template <class T>
Napi::Value toJs(Napi::Env env, Array<T>& array) {
  const std::size_t size = array.size();
  if (size * sizeof(T) > kLargestCopiedBytes) {
    auto* owner = new Array<T>(std::move(array));
    const auto release = [](napi_env, void*, void* hint) { deleteLater(static_cast<Array<T>*>(hint)); };
    napi_value buffer = nullptr;
    const napi_status status =
        napi_create_external_arraybuffer(env, owner->data(), size * sizeof(T), release, owner, &buffer);
    if (status == napi_ok) return Napi::TypedArrayOf<T>::New(env, size, Napi::ArrayBuffer(env, buffer), 0);
    // After any other failure Node may have called `release` already.
    if (status != napi_no_external_buffers_allowed) throw Napi::Error::New(env);
    array = std::move(*owner);
    delete owner;
  }
  auto copy = Napi::TypedArrayOf<T>::New(env, size);
  std::copy(array.begin(), array.end(), copy.Data());
  return copy;
}

Napi::Value toJs(Napi::Env env, const Extent& extent) {
  return object(env, {{"count", toJs(env, static_cast<double>(extent.count))}, {"measure", toJs(env, extent.measure)}});
}

Napi::Value toJs(Napi::Env env, const ActiveTally& tally) {
  return object(
      env, {{"lower", toJs(env, tally.lower)}, {"upper", toJs(env, tally.upper)}, {"zero", toJs(env, tally.zero)}});
}

Napi::Value toJs(Napi::Env env, const PhaseReport& phase) {
  return object(env, {{"method", toJs(env, phase.method)},
                      {"nodes", toJs(env, phase.nodes)},
                      {"iterations", toJs(env, phase.iterations)},
                      {"linearIterations", toJs(env, phase.linearIterations)},
                      {"seconds", toJs(env, phase.seconds)}});
}

Napi::Value toJs(Napi::Env env, ConstraintReport& constraint);

template <class Items>
Napi::Value list(Napi::Env env, Items& items) {
  Napi::Array result = Napi::Array::New(env, items.size());
  for (std::uint32_t i = 0; i < items.size(); ++i) result.Set(i, toJs(env, items[i]));
  return result;
}

Napi::Value toJs(Napi::Env env, ConstraintReport& constraint) {
  return object(env, {{"violation", toJs(env, constraint.violation)},
                      {"multiplier", toJs(env, constraint.multiplier)},
                      {"active", toJs(env, constraint.active)},
                      {"point", list(env, constraint.point)},
                      {"instant", toJs(env, constraint.instant)},
                      {"multipliers", toJs(env, constraint.multipliers)}});
}

}  // namespace

Napi::Value toJs(Napi::Env env, const Finding& finding) {
  return object(env, {{"code", toJs(env, finding.code)},
                      {"detail", toJs(env, finding.detail)},
                      {"origin", toJs(env, finding.origin)}});
}

Napi::Value toJs(Napi::Env env, const Iteration& iteration) {
  return object(env, {{"method", toJs(env, iteration.method)},
                      {"phase", toJs(env, iteration.phase)},
                      {"stage", toJs(env, iteration.stage)},
                      {"nodes", toJs(env, iteration.nodes)},
                      {"iteration", toJs(env, iteration.iteration)},
                      {"residual", toJs(env, iteration.residual)},
                      {"eta", toJs(env, iteration.eta)},
                      {"linearIterations", toJs(env, iteration.linearIterations)},
                      {"step", toJs(env, iteration.step)},
                      {"active", toJs(env, iteration.active)},
                      {"seconds", toJs(env, iteration.seconds)}});
}

Napi::Value toJs(Napi::Env env, const MeshSummary& summary) {
  return object(env, {{"dimension", toJs(env, summary.dimension)},
                      {"nodes", toJs(env, static_cast<double>(summary.nodes))},
                      {"cells", toJs(env, static_cast<double>(summary.cells))},
                      {"measure", toJs(env, summary.measure)},
                      {"longestEdge", toJs(env, summary.longestEdge)}});
}

Napi::Value toJs(Napi::Env env, const AssemblyReport& report) {
  auto freeBoundary = toJs(env, report.freeBoundary).As<Napi::Object>();
  freeBoundary.Set("groups", list(env, report.freeBoundaryGroups));
  freeBoundary.Set("ungrouped", report.ungroupedFreeBoundary);
  const Napi::Object unknowns =
      object(env, {{"state", toJs(env, report.stateUnknowns)}, {"control", toJs(env, report.controlUnknowns)}});
  return object(env, {{"unknowns", unknowns},
                      {"parts", list(env, report.parts)},
                      {"freeBoundary", freeBoundary},
                      {"notices", list(env, report.notices)},
                      {"rebuilt", list(env, report.rebuilt)}});
}

Napi::Value toJs(Napi::Env env, MeshArrays& mesh) {
  return object(env, {{"points", toJs(env, mesh.points)},
                      {"cells", toJs(env, mesh.cells)},
                      {"nodeIds", toJs(env, mesh.nodeIds)},
                      {"cellIds", toJs(env, mesh.cellIds)}});
}

Napi::Value toJs(Napi::Env env, Outcome& outcome) {
  constexpr std::array kStatusNames{"converged", "max-iterations", "stalled", "numerical-error", "infeasible"};
  Napi::Object seconds = Napi::Object::New(env);
  for (const auto& [stage, duration] : outcome.seconds) seconds.Set(stage, duration);
  return object(env, {{"status", toJs(env, kStatusNames.at(static_cast<std::size_t>(outcome.status)))},
                      {"reason", toJs(env, outcome.reason)},
                      {"residual", toJs(env, outcome.residual)},
                      {"eta", toJs(env, outcome.eta)},
                      {"assembly", toJs(env, outcome.assembly)},
                      {"active", toJs(env, outcome.active)},
                      {"activeShare", toJs(env, outcome.activeShare)},
                      {"measures", list(env, outcome.measures)},
                      {"outputs", list(env, outcome.outputs)},
                      {"constraints", list(env, outcome.constraints)},
                      {"local", Napi::Boolean::New(env, outcome.local)},
                      {"phases", list(env, outcome.phases)},
                      {"history", list(env, outcome.history)},
                      {"seconds", seconds},
                      {"state", toJs(env, outcome.state)},
                      {"controls", list(env, outcome.controls)},
                      {"adjoint", toJs(env, outcome.adjoint)},
                      {"activeSet", toJs(env, outcome.activeSet)},
                      {"nodalOutputs", list(env, outcome.nodalOutputs)},
                      {"partNodes", list(env, outcome.partNodes)},
                      {"partCells", list(env, outcome.partCells)},
                      {"cellGroup", toJs(env, outcome.cellGroup)}});
}

}  // namespace ocpc::binding
