#pragma once

#include <algorithm>

#include "model/steps/fixed_length.hpp"

namespace activedisks {

/// Each kick draws a new direction with the chance 1/τ.
struct Tumble : FixedLength {
  static constexpr const char* name = "tumble";

  static Kick kick_for(double tau) {
    return {.threshold = static_cast<std::uint32_t>(std::max(0.0, 0x1p32 / tau - 0.5))};
  }

  /// To add a uniform angle is to draw a new one. The words that tumble are consecutive, so their
  /// multiples of the golden ratio lie evenly round the circle.
  ACTIVEDISKS_SHARED static Phase kick(Kick size, std::uint32_t noise) {
    return {0, (noise <= size.threshold ? (noise + 1) * 0x9E3779B9 : 0) + size.turn};
  }
};

}  // namespace activedisks
