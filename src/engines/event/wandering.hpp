#pragma once

// How a step vector wanders: kick by kick while its disk is awake, and in one draw after a sleep.

#include <algorithm>
#include <cmath>

#include "engines/event/chance.hpp"
#include "model/steps/walk.hpp"

namespace activedisks::event {

/// Its phases are kept folded, so each is the step vector itself, in units of δ0 / quarter_turn.
class Wandering {
 public:
  /// `caution` is z, below.
  Wandering(const Parameters& model, double caution) : longest_step_(to_ticks(model.max_step)) {
    // A kick of up to half a turn either way leaves the phase uniform, as τ = 0 asks.
    if (model.persistence_time == 0) return;
    largest_kick_ = std::llround(quarter_turn / std::sqrt(model.persistence_time));
    variance_ = static_cast<double>(largest_kick_) * static_cast<double>(largest_kick_) / 3;
    const double depth =
        caution * std::sqrt(variance_) * static_cast<double>(longest_step_) / quarter_turn;
    one_sweep_deep_ = 2.0 * diameter * depth;
    sweeps_per_square_ = 1 / (one_sweep_deep_ * one_sweep_deep_);
  }

  static Phase folded(Phase phase) { return vector_cast<std::uint32_t>(Walk::heading(phase)); }

  /// In ticks.
  Position move(Phase phase) const {
    const auto ticks = [&](std::uint32_t component) {
      return (static_cast<std::int32_t>(component) * longest_step_ + quarter_turn / 2) >> 30;
    };
    return {ticks(phase.x), ticks(phase.y)};
  }

  Phase kick(std::uint32_t noise) const {
    const auto of = [&](std::uint32_t bits) {
      // The first half makes the 65536 values symmetric, and the second rounds the product.
      const std::int64_t halves = largest_kick_ / 2 + (1 << 14);
      return static_cast<std::uint32_t>(
          (static_cast<std::int16_t>(bits) * largest_kick_ + halves) >> 15);
    };
    return {of(noise), of(noise >> 16)};
  }

  static Phase kicked(Phase phase, Phase kick) {
    const Phase sum = phase + kick;
    const bool meets_mirror = ((sum.x + quarter_turn) | (sum.y + quarter_turn)) >> 31 != 0;
    if (meets_mirror) [[unlikely]]
      return folded(sum);
    return sum;
  }

  /// After so many sweeps. To fold the sum of their kicks is as good as to reflect after each.
  Phase caught_up(Phase phase, double sweeps, Draw draw) const {
    const Vec2 change =
        std::sqrt(sweeps * variance_) * Vec2{normals_(draw.choice), normals_(draw.noise)};
    return folded(phase + vector_cast<std::uint32_t>(vector_cast<std::int64_t>(change)));
  }

  /// A disk gets one kick a sweep, with the variance δ1² / 3 in any direction. So a depth s inside
  /// a blocker is z standard deviations of the change in 3 s² / (z δ1)² sweeps, which this returns.
  /// If d is the distance from the end of the move to the blocker, it takes s = (σ² − d²) / 2σ.
  /// That needs no root, and is a little less than σ − d.
  double safe_sweeps(std::int64_t squared_distance) const {
    const auto shortfall = static_cast<double>(diameter_squared - squared_distance);
    return shortfall * shortfall * sweeps_per_square_;
  }
  /// The d² below which more than so many sweeps are safe.
  std::int64_t safe_below(double sweeps) const {
    return static_cast<std::int64_t>(
        std::max(0.0, diameter_squared - 1 - one_sweep_deep_ * std::sqrt(sweeps)));
  }

 private:
  /// δ0 in ticks, and δ1 as a phase.
  std::int64_t longest_step_;
  std::int64_t largest_kick_ = std::int64_t{2} * quarter_turn;
  /// Of each component of a phase, for each sweep.
  double variance_ = 0;
  /// The σ² − d² at which one sweep is safe, and one over its square.
  double one_sweep_deep_ = diameter_squared;
  double sweeps_per_square_ = 0;
  Normals normals_ = normal_quantiles();
};

}  // namespace activedisks::event
