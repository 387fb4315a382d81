#pragma once

#include "support/error.hpp"

namespace ocpc {

inline void require(bool condition, const char* detail) {
  if (!condition) throw Fault("invalid-plan", detail);
}

inline bool within(int index, std::size_t count) { return index >= 0 && static_cast<std::size_t>(index) < count; }

}  // namespace ocpc
