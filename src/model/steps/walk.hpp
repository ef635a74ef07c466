#pragma once

#include "model/steps/kick.hpp"

namespace activedisks {

/// The paper's rule: each component of the step vector walks at random between mirrors at ±δ0.
struct Walk {
  static constexpr const char* name = "walk";
  static constexpr bool has_fixed_length = false;

  static Kick kick_for(double tau) {
    // A kick of up to half a turn either way leaves the phase uniform, as τ = 0 asks.
    return Kick::up_to(tau > 0 ? quarter_turn / std::sqrt(tau) : 2.0 * quarter_turn);
  }

  ACTIVEDISKS_SHARED static Phase kick(Kick size, std::uint32_t noise) {
    const auto xi = centred_noise(noise);
    return {size.of(xi.x), size.of(xi.y)};
  }

  ACTIVEDISKS_SHARED static Heading heading(Phase phase) { return {fold(phase.x), fold(phase.y)}; }

  static Phase phase_for(Vec2 heading) {
    return vector_cast<std::uint32_t>(Position{std::llround(heading.x), std::llround(heading.y)});
  }
};

}  // namespace activedisks
