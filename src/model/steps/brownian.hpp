#pragma once

#include <numbers>

#include "model/steps/fixed_length.hpp"

namespace activedisks {

/// Each kick turns the step by a uniform angle in [−a, a], where sin(a) / a = 1 − 1/τ.
struct Brownian : FixedLength {
  static constexpr const char* name = "brownian";

  static Kick kick_for(double tau) {
    // In half turns, by bisection.
    double spread = 0;
    for (int bit = 1; bit <= 53; ++bit) {
      const double tried = spread + std::ldexp(1, -bit);
      if (forgetting(std::numbers::pi * tried) * tau <= 1) spread = tried;
    }
    return Kick::up_to(2.0 * quarter_turn * spread);
  }

  ACTIVEDISKS_SHARED static Phase kick(Kick size, std::uint32_t noise) {
    return {0, size.of(centred_noise(noise).y) + size.turn};
  }

 private:
  /// 1 − sin(a) / a by its series, which is the same on every machine, and exact for a small a.
  static double forgetting(double a) {
    double sum = 0;
    for (int k = 20; k > 0; --k) sum = a * a / (2 * k * (2 * k + 1)) * (1 - sum);
    return sum;
  }
};

}  // namespace activedisks
