#pragma once

// The arithmetic that the step rules share. Its only floating-point operations are products and
// sums. IEEE 754 rounds them alike everywhere, as the build forbids fusing them.

#include <cmath>
#include <cstdint>

#include "activedisks/state.hpp"
#include "model/phase.hpp"

namespace activedisks {

/// A step vector, in units of δ0 / quarter_turn.
using Heading = Vector2<std::int32_t>;

/// 16 random bits as 65536 ξ: an odd number, so that its distribution is symmetric about zero.
ACTIVEDISKS_SHARED std::int32_t centred(std::uint32_t bits) {
  return static_cast<std::int32_t>(2 * bits) - 65535;
}

ACTIVEDISKS_SHARED Vector2<std::int32_t> centred_noise(std::uint32_t noise) {
  return {centred(noise & 0xFFFF), centred(noise >> 16)};
}

/// A factor, applied with halves rounded away from zero. Any lopsided rounding would be a drift.
struct Scale {
  /// With exactly a half, the sum would round up for the float just below a half.
  static constexpr float almost_half = 0.49999997F;

  float factor;

  static Scale of(double factor) { return {static_cast<float>(factor)}; }

  ACTIVEDISKS_SHARED std::int32_t operator()(std::int32_t value) const {
    const float product = static_cast<float>(value) * factor;
    return static_cast<std::int32_t>(product + copysignf(almost_half, product));
  }
};

/// The numbers that a step rule keeps for one species. Each rule uses those that it needs.
struct Kick {
  /// These two turn 65536 ξ into a phase. The shift carries kicks of more than a quarter turn.
  Scale scale{};
  std::uint32_t shift = 0;
  /// For a rule that acts by chance: the highest random word for which it does.
  std::uint32_t threshold = 0;
  /// What every kick adds to the direction.
  std::uint32_t turn = 0;

  /// One that is uniform, and up to this phase either way.
  static Kick up_to(double largest) {
    std::uint32_t shift = 0;
    for (; largest >= quarter_turn; largest /= 2) ++shift;
    return {Scale::of(largest / 65536), shift};
  }

  ACTIVEDISKS_SHARED std::uint32_t of(std::int32_t xi) const {
    return static_cast<std::uint32_t>(scale(xi)) << shift;
  }
};

}  // namespace activedisks
