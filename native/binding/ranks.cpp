#include "binding/ranks.hpp"

#ifdef OCPC_MPI
#include "petsc/world.hpp"
#endif

namespace ocpc::binding {

#ifdef OCPC_MPI

void exportRankFunctions(Napi::Env env, Napi::Object exports) {
  exports.Set("joinRanks", Napi::Function::New(env, [](const Napi::CallbackInfo& info) {
                const Ranks& ranks = petsc::join();
                Napi::Object place = Napi::Object::New(info.Env());
                place.Set("rank", ranks.rank);
                place.Set("size", ranks.count);
                return place;
              }));
  exports.Set("leaveRanks", Napi::Function::New(env, [](const Napi::CallbackInfo&) { petsc::leave(); }));
}

std::unique_ptr<Divider> makeDivider() { return hasJoinedRanks() ? petsc::makeDivider() : std::make_unique<Divider>(); }

#else

void exportRankFunctions(Napi::Env /*env*/, Napi::Object /*exports*/) {}

std::unique_ptr<Divider> makeDivider() { return std::make_unique<Divider>(); }

#endif

}  // namespace ocpc::binding
