#include "kernels/rule.hpp"

#include <cmath>

namespace activedisks {

Rule make_rule(const Parameters& parameters) {
  const auto scale = [](double factor) { return Scale{static_cast<float>(factor)}; };
  const double step = parameters.max_step * diameter;

  // A kick of up to half a turn either way leaves the phase uniform, whatever it was: that is τ =
  // 0.
  const double tau = parameters.persistence_time;
  double largest_kick = tau > 0 ? quarter_turn / std::sqrt(tau) : 2.0 * quarter_turn;
  std::uint32_t kick_shift = 0;
  for (; largest_kick >= quarter_turn; largest_kick /= 2) ++kick_shift;

  return {.kick_scale = scale(largest_kick / 65536),
          .kick_shift = kick_shift,
          .step_scale = scale(step / quarter_turn),
          .noise_scale = scale(parameters.translational_noise * step / 65536),
          .coin = parameters.translational_noise > 0 ? 1U : 0U};
}

}  // namespace activedisks
