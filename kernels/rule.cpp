#include "kernels/rule.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace activedisks {
namespace {

Kick make_kick(const Parameters& parameters, Species species) {
  // A species with no disks may have a τ that the rule cannot take.
  const double tau = std::max(parameters.persistence_time_of(species),
                              has_fixed_length(parameters.steps) ? 1.0 : 0.0);
  Kick kick =
      AllStepRules::visit(parameters.steps, [tau](auto steps) { return steps.kick_for(tau); });
  kick.turn = std::llround(parameters.turn / std::numbers::pi * 2 * quarter_turn);
  return kick;
}

Coin make_coin(double share) {
  if (share == 0) return {};
  // A fair coin is the lowest bit. For any other, multiples of the golden ratio spread the
  // consecutive choices that pick one disk as evenly as can be.
  const std::uint32_t factor = share == 0.5 ? 1U << 31 : 0x9E3779B9;
  return {factor, static_cast<std::uint32_t>(std::min((1 - share) * 0x1p32, 0x1p32 - 1))};
}

}  // namespace

Rule make_rule(const Parameters& parameters) {
  const double step = parameters.max_step * diameter;
  return {.steps = parameters.steps,
          .kick_a = make_kick(parameters, Species::a),
          .kick_b = make_kick(parameters, Species::b),
          .step_scale = Scale::of(step / quarter_turn),
          .noise_scale = Scale::of(parameters.translational_noise * step / 65536),
          .coin = make_coin(parameters.memoryless_share())};
}

}  // namespace activedisks
