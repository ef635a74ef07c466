// The paper's rule, word for word. It is the reference for the other engines, so it shares neither
// their step arithmetic nor their schedule.

#include <cmath>

#include "engines/array_engine.hpp"
#include "engines/engines.hpp"
#include "model/disk_grid.hpp"
#include "model/random.hpp"

namespace activedisks {
namespace {

/// Uniform in (−1, 1).
double symmetric(std::uint32_t word) { return (word + 0.5) * 0x1p-31 - 1; }

/// Steps are in units of δ0, so the mirrors stand at ±1.
double reflect(double step) {
  while (std::abs(step) > 1) step = std::copysign(2, step) - step;
  return step;
}

Vec2 step_of(Phase phase) {
  return (1.0 / quarter_turn) * vector_cast<double>(Point{fold(phase.x), fold(phase.y)});
}

Position rounded(Vec2 v) { return {std::llrint(v.x), std::llrint(v.y)}; }

Phase phase_of(Vec2 step) { return vector_cast<std::uint32_t>(rounded(quarter_turn * step)); }

class SequentialEngine final : public ArrayEngine {
 public:
  SequentialEngine(const State& state, const EngineInfo& info)
      : ArrayEngine(state, info),
        model_(state.system.parameters),
        species_(state.system.species()),
        grid_(state.system, positions) {}

 private:
  Counters sweep(std::uint64_t first, std::uint64_t count) override {
    Counters counters{.trials = count * model_.disks};
    for (Dice dice{system().random_key, first}; dice.sweep < first + count; ++dice.sweep) {
      for (std::uint32_t k = 0; k < model_.disks; ++k) {
        if (trial(dice, k)) ++counters.accepted;
      }
    }
    return counters;
  }

  bool trial(Dice dice, std::uint32_t k) {
    const Words random = dice.roll(Stream::sequential_trials, k);
    const auto disk = static_cast<std::uint32_t>((random.low() >> 1) % model_.disks);
    // A fair coin takes one spare bit, and any other a block of its own.
    const double share = model_.memoryless_share();
    const bool thermal =
        share == 0.5
            ? random.a % 2 == 1
            : share > 0 && unit_interval(dice.roll(Stream::sequential_trials, k, 1).low()) < share;
    const Vec2 xi{symmetric(random.c), symmetric(random.d)};

    const Vec2 step = thermal ? model_.translational_noise * xi : next_step(disk, xi);
    const Position target = positions[disk] + rounded(model_.max_step * diameter * step);
    if (model_.interacting()) {
      if (grid_.overlaps(target, disk)) return false;
      grid_.move(disk, target);
    }
    positions[disk] = target;
    return true;
  }

  Vec2 next_step(std::uint32_t disk, Vec2 xi) {
    Vec2 step = xi;
    if (const double tau = model_.persistence_time_of(species_.of(disk)); tau > 0) {
      step = step_of(phases[disk]) + 1 / std::sqrt(tau) * xi;
      step = {reflect(step.x), reflect(step.y)};
    }
    phases[disk] = phase_of(step);
    return step;
  }

  Parameters model_;
  SpeciesTable species_;
  DiskGrid grid_;
};

}  // namespace

std::unique_ptr<Engine> make_sequential_engine(const State& state, const EnginePlan& plan) {
  return std::make_unique<SequentialEngine>(state, plan.info);
}

}  // namespace activedisks
