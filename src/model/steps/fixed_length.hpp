#pragma once

#include "model/steps/kick.hpp"

namespace activedisks {

/// What the rules share whose steps have the length δ0. A phase's y is the angle from the x axis.
struct FixedLength {
  static constexpr bool has_fixed_length = true;

  ACTIVEDISKS_SHARED static Heading heading(Phase phase) {
    return {sine(phase.y + quarter_turn), sine(phase.y)};
  }

  /// By bisection, since the last bit of an arc tangent differs between machines.
  static Phase phase_for(Vec2 towards) {
    std::uint32_t angle = towards.y < 0 ? 2U * quarter_turn : 0;
    for (std::uint32_t bit = quarter_turn; bit > 0; bit /= 2) {
      const auto tried = vector_cast<double>(heading({0, angle + bit}));
      if (tried.x * towards.y >= tried.y * towards.x) angle += bit;
    }
    return {0, angle};
  }

 private:
  /// The polynomial is a least-squares fit to sin(πt/2), and is good to single precision. It is
  /// odd, so opposite directions give exactly opposite steps.
  ACTIVEDISKS_SHARED static std::int32_t sine(std::uint32_t angle) {
    const auto folded = static_cast<float>(fold(angle));
    const float s = folded * folded * 0x1p-60F;
    return static_cast<std::int32_t>(
        folded * (1.5707963F + s * (-0.64596336F + s * (0.079688474F + s * (-0.0046722194F +
                                                                            s * 0.00015081674F)))));
  }
};

}  // namespace activedisks
