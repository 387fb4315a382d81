// All in which the addon for several ranks differs from the usual one.
#pragma once

#include <napi.h>

#include "mesh/mesh.hpp"

namespace ocpc::binding {

void exportRankFunctions(Napi::Env env, Napi::Object exports);
std::unique_ptr<Divider> makeDivider();

}  // namespace ocpc::binding
