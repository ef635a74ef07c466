#pragma once

// The move that a trial proposes, as every checkerboard engine finds it. Whether the move is
// allowed is a matter for the filter, and for the test of overlap.

#include <cstdint>

#include "activedisks/parameters.hpp"
#include "activedisks/state.hpp"
#include "model/host_device.hpp"
#include "model/random.hpp"
#include "model/steps/rules.hpp"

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

  /// The fraction of √2, which stirs the low bits of a choice in another way than the coin does.
  static constexpr std::uint32_t luck_factor = 0x6A09E667;

  /// Decides whether a move against a force is kept. It is exactly uniform for any one noise, and
  /// for any one choice, so it favours no move and no disk.
  ACTIVEDISKS_SHARED std::uint32_t luck() const { return choice * luck_factor + noise; }
};

ACTIVEDISKS_SHARED Draw draw_trial(Dice dice, std::uint32_t cell, std::uint32_t trial) {
  const Words words = dice.roll(Stream::trials, cell, trial / 2);
  return trial % 2 == 0 ? Draw{words.a, words.b} : Draw{words.c, words.d};
}

/// Chooses the memoryless trials. The factor stirs a choice's low bits into the high ones, so that
/// the outcome does not depend on the disk that the choice picks.
struct Coin {
  std::uint32_t factor = 0;
  std::uint32_t threshold = 1;

  ACTIVEDISKS_SHARED bool is_tossed() const { return factor != 0; }
};

struct Rule {
  StepRule steps;
  Kick kick_a;
  Kick kick_b;
  /// A heading to ticks.
  Scale step_scale;
  /// 65536 ξ to ηδ0 ξ in ticks.
  Scale noise_scale;
  Coin coin;

  ACTIVEDISKS_SHARED bool is_thermal(std::uint32_t choice) const {
    return choice * coin.factor >= coin.threshold;
  }

  /// What a trial adds to its disk's phase, whether or not the disk then moves.
  template <class Steps>
  ACTIVEDISKS_SHARED Phase kick(Steps /*rule*/, Species species, bool thermal,
                                std::uint32_t noise) const {
    const auto own = [is_b = species == Species::b](auto of_a, auto of_b) {
      return is_b ? of_b : of_a;
    };
    const Phase change = Steps::kick(
        {Scale{own(kick_a.scale.factor, kick_b.scale.factor)}, own(kick_a.shift, kick_b.shift),
         own(kick_a.threshold, kick_b.threshold), own(kick_a.turn, kick_b.turn)},
        noise);
    return {thermal ? 0 : change.x, thermal ? 0 : change.y};
  }

  /// The move that the trial proposes, given the phase after its kick.
  template <class Steps>
  ACTIVEDISKS_SHARED Point move(Steps /*rule*/, bool thermal, std::uint32_t noise,
                                Phase phase) const {
    const Scale scale{thermal ? noise_scale.factor : step_scale.factor};
    // Written as a choice, this becomes a branch, and the CPU's loop over it is not vectorised.
    const std::int32_t if_thermal = thermal ? -1 : 0;
    const Point xi = centred_noise(noise);
    const Heading heading = Steps::heading(phase);
    return {scale((xi.x & if_thermal) | (heading.x & ~if_thermal)),
            scale((xi.y & if_thermal) | (heading.y & ~if_thermal))};
  }

  // The same for one draw, by whichever of `Rules` this is.

  template <class Rules = AllStepRules>
  ACTIVEDISKS_SHARED Phase kick(Species species, Draw draw) const {
    return Rules::visit(
        steps, [&](auto own) { return kick(own, species, is_thermal(draw.choice), draw.noise); });
  }

  template <class Rules = AllStepRules>
  ACTIVEDISKS_SHARED Point move(Draw draw, Phase phase) const {
    return Rules::visit(
        steps, [&](auto own) { return move(own, is_thermal(draw.choice), draw.noise, phase); });
  }
};

Rule make_rule(const Parameters& parameters);

}  // namespace activedisks
