// From the structs of plan/outcome.hpp to the objects of src/plan/outcome.ts.
#pragma once

#include <napi.h>

#include "plan/outcome.hpp"

namespace ocpc::binding {

Napi::Value toJs(Napi::Env env, const Finding& finding);
Napi::Value toJs(Napi::Env env, const Iteration& iteration);
Napi::Value toJs(Napi::Env env, const MeshSummary& summary);
Napi::Value toJs(Napi::Env env, const AssemblyReport& report);

/// These two take the large arrays out of their argument rather than copy them.
Napi::Value toJs(Napi::Env env, MeshArrays& mesh);
Napi::Value toJs(Napi::Env env, Outcome& outcome);

}  // namespace ocpc::binding
