#include "kernels/rule.hpp"

#include <algorithm>
#include <cmath>

namespace activedisks {
namespace {

Scale scale_of(double factor) { return {static_cast<float>(factor)}; }

Kick make_kick(double tau) {
  // A kick of up to half a turn either way leaves the phase uniform, as τ = 0 asks.
  double largest = tau > 0 ? quarter_turn / std::sqrt(tau) : 2.0 * quarter_turn;
  std::uint32_t shift = 0;
  for (; largest >= quarter_turn; largest /= 2) ++shift;
  return {scale_of(largest / 65536), shift};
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
  return {.kick_a = make_kick(parameters.persistence_time_of(Species::a)),
          .kick_b = make_kick(parameters.persistence_time_of(Species::b)),
          .step_scale = scale_of(step / quarter_turn),
          .noise_scale = scale_of(parameters.translational_noise * step / 65536),
          .coin = make_coin(parameters.memoryless_share())};
}

}  // namespace activedisks
