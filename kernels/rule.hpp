#pragma once

// One trial, as every checkerboard engine makes it. The only floating-point operations are one
// product and one sum. IEEE 754 rounds them alike everywhere, as the build forbids fusing them.

#include <cmath>
#include <cstdint>

#include "activedisks/parameters.hpp"
#include "activedisks/state.hpp"
#include "model/host_device.hpp"
#include "model/phase.hpp"
#include "model/random.hpp"

namespace activedisks {

/// In ticks, from the corner of a cell.
using Point = Vector2<std::int32_t>;

inline constexpr std::int64_t diameter_squared = std::int64_t{diameter} * diameter;

ACTIVEDISKS_SHARED bool overlap(Point a, Point b, std::int32_t contact = diameter) {
  const Point d = a - b;
  return std::int64_t{d.x} * d.x + std::int64_t{d.y} * d.y < std::int64_t{contact} * contact;
}

/// The random bits of one trial, which are half of a Philox block.
struct Draw {
  /// Picks the disk. Its low bits toss the coin between the two kinds of trial.
  std::uint32_t choice;
  /// 16 bits for each component of ξ.
  std::uint32_t noise;
};

ACTIVEDISKS_SHARED Draw draw_trial(Dice dice, std::uint32_t cell, std::uint32_t trial) {
  const Words words = dice.roll(Stream::trials, cell, trial / 2);
  return trial % 2 == 0 ? Draw{words.a, words.b} : Draw{words.c, words.d};
}

/// 16 random bits as 65536 ξ: an odd number, so that its distribution is symmetric about zero.
ACTIVEDISKS_SHARED std::int32_t centred(std::uint32_t bits) {
  return static_cast<std::int32_t>(2 * bits) - 65535;
}

ACTIVEDISKS_SHARED Point centred_noise(std::uint32_t noise) {
  return {centred(noise & 0xFFFF), centred(noise >> 16)};
}

/// A factor, applied with halves rounded away from zero. Any lopsided rounding would be a drift.
struct Scale {
  /// With exactly a half, the sum would round up for the float just below a half.
  static constexpr float almost_half = 0.49999997F;

  float factor;

  ACTIVEDISKS_SHARED std::int32_t operator()(std::int32_t value) const {
    const float product = static_cast<float>(value) * factor;
    return static_cast<std::int32_t>(product + copysignf(almost_half, product));
  }
};

/// Turns 65536 ξ into δ1 ξ, as a phase.
struct Kick {
  Scale scale;
  /// It carries kicks of more than a quarter turn.
  std::uint32_t shift;
};

/// Chooses the memoryless trials. The factor stirs a choice's low bits into the high ones, so that
/// the outcome does not depend on the disk that the choice picks.
struct Coin {
  std::uint32_t factor = 0;
  std::uint32_t threshold = 1;

  ACTIVEDISKS_SHARED bool is_tossed() const { return factor != 0; }
};

struct Rule {
  Kick kick_a;
  Kick kick_b;
  /// A folded phase to ticks.
  Scale step_scale;
  /// 65536 ξ to ηδ0 ξ in ticks.
  Scale noise_scale;
  Coin coin;

  ACTIVEDISKS_SHARED bool is_thermal(std::uint32_t choice) const {
    return choice * coin.factor >= coin.threshold;
  }

  /// What a trial adds to one component of its disk's phase, whether or not the disk then moves.
  ACTIVEDISKS_SHARED std::uint32_t kick(Species species, bool thermal, std::int32_t xi) const {
    const Scale scale{species == Species::b ? kick_b.scale.factor : kick_a.scale.factor};
    const std::uint32_t shift = species == Species::b ? kick_b.shift : kick_a.shift;
    return static_cast<std::uint32_t>(scale(thermal ? 0 : xi)) << shift;
  }

  /// One component of the move that the trial proposes, given the phase after its kick.
  ACTIVEDISKS_SHARED std::int32_t move(bool thermal, std::int32_t xi, std::uint32_t phase) const {
    const Scale scale{thermal ? noise_scale.factor : step_scale.factor};
    // Written as a choice, this becomes a branch, and the CPU's loop over it is not vectorised.
    const std::int32_t if_thermal = thermal ? -1 : 0;
    return scale((xi & if_thermal) | (fold(phase) & ~if_thermal));
  }

  ACTIVEDISKS_SHARED Phase kick(Species species, Draw draw) const {
    const Point xi = centred_noise(draw.noise);
    const bool thermal = is_thermal(draw.choice);
    return {kick(species, thermal, xi.x), kick(species, thermal, xi.y)};
  }

  ACTIVEDISKS_SHARED Point move(Draw draw, Phase phase) const {
    const Point xi = centred_noise(draw.noise);
    const bool thermal = is_thermal(draw.choice);
    return {move(thermal, xi.x, phase.x), move(thermal, xi.y, phase.y)};
  }
};

Rule make_rule(const Parameters& parameters);

}  // namespace activedisks
