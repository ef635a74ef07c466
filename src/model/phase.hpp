#pragma once

// From a `Phase` to the step vector that it stands for.

#include <cstdint>

#include "model/host_device.hpp"

namespace activedisks {

/// A step of δ0, as a phase.
inline constexpr std::int32_t quarter_turn = 1 << 30;

/// The triangle wave of a phase: a component of the step, in [−quarter_turn, quarter_turn].
ACTIVEDISKS_SHARED std::int32_t fold(std::uint32_t phase) {
  const std::uint32_t rising = phase + quarter_turn;
  const std::uint32_t falling = 0U - rising;
  return static_cast<std::int32_t>((rising < falling ? rising : falling) - quarter_turn);
}

}  // namespace activedisks
