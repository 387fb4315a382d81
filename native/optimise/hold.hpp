#pragma once

#include <cstdint>

namespace ocpc {

/// Where a control unknown stands. It is free on either side of the L1 term's kink.
enum class Hold : std::uint8_t { FreePositive, FreeNegative, Zero, Lower, Upper, Pinned };

constexpr bool isFree(Hold hold) { return hold <= Hold::FreeNegative; }

}  // namespace ocpc
