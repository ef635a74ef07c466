// The model, word for word. It is the reference for the other engines, so it shares neither their
// step arithmetic, nor their filter, nor their schedule.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engines/array_engine.hpp"
#include "engines/engines.hpp"
#include "model/disk_grid.hpp"
#include "model/phase.hpp"
#include "model/random.hpp"
#include "model/solids.hpp"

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
  return (1.0 / quarter_turn) * vector_cast<double>(Position{fold(phase.x), fold(phase.y)});
}

Position rounded(Vec2 v) { return {std::llrint(v.x), std::llrint(v.y)}; }

Phase phase_of(Vec2 step) { return vector_cast<std::uint32_t>(rounded(quarter_turn * step)); }

/// Radians, for each unit of a phase.
constexpr double phase_angle = std::numbers::pi / 2 / quarter_turn;

/// The a for which sin(a) / a = 1 − 1/τ.
double brownian_spread(double tau) {
  double low = 0;
  double high = std::numbers::pi;
  for (int halving = 0; halving < 50; ++halving) {
    const double a = (low + high) / 2;
    (std::sin(a) / a > 1 - 1 / tau ? low : high) = a;
  }
  return low;
}

class SequentialEngine final : public ArrayEngine {
 public:
  SequentialEngine(const State& state, const EngineInfo& info)
      : ArrayEngine(state, info),
        model_(state.system.parameters),
        species_(state.system.species()),
        grid_(state.system, positions),
        around_(model_.environment()),
        box_(to_diameters(state.system.sides())),
        solids_(state.system) {
    if (model_.steps != StepRule::brownian) return;
    spread_a_ = brownian_spread(model_.persistence_time_of(Species::a));
    spread_b_ = brownian_spread(model_.persistence_time_of(Species::b));
  }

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
    if (around_.has_solids() && !has_room(disk, target)) return false;
    if (around_.has_forces()) {
      const double w = work(disk, target);
      if (w < 0 && unit_interval(dice.roll(Stream::sequential_trials, k, 1).high()) >= std::exp(w))
        return false;
    }
    if (model_.interacting()) {
      if (grid_.overlaps(target, disk)) return false;
      grid_.move(disk, target);
    }
    positions[disk] = target;
    return true;
  }

  Vec2 next_step(std::uint32_t disk, Vec2 xi) {
    const Species species = species_.of(disk);
    const double angle = phase_angle * phases[disk].y + model_.turn;
    switch (model_.steps) {
      case StepRule::brownian:
        return point_along(disk, angle + (species == Species::a ? spread_a_ : spread_b_) * xi.x);
      case StepRule::tumble:
        return point_along(disk, std::abs(xi.x) * model_.persistence_time_of(species) < 1
                                     ? std::numbers::pi * xi.y
                                     : angle);
      case StepRule::walk:
        break;
    }
    return walk(disk, xi);
  }

  Vec2 point_along(std::uint32_t disk, double angle) {
    phases[disk].y = static_cast<std::uint32_t>(std::llrint(angle / phase_angle));
    return {std::cos(angle), std::sin(angle)};
  }

  Vec2 walk(std::uint32_t disk, Vec2 xi) {
    Vec2 step = xi;
    if (const double tau = model_.persistence_time_of(species_.of(disk)); tau > 0) {
      step = step_of(phases[disk]) + 1 / std::sqrt(tau) * xi;
      step = {reflect(step.x), reflect(step.y)};
    }
    phases[disk] = phase_of(step);
    return step;
  }

  /// Of the forces, in kT.
  double work(std::uint32_t disk, Position target) const {
    const auto trap_energy = [&](Position position) {
      const Vec2 r = to_diameters(grid_.wrapped(position)) - box_.times(Vec2{0.5, 0.5});
      return around_.trap * dot(r, r) / 2;
    };
    return dot(around_.force_on(disk), to_diameters(target - positions[disk])) +
           trap_energy(positions[disk]) - trap_energy(target);
  }

  /// In ticks. It shares only the bins that find the obstacles nearby.
  bool has_room(std::uint32_t disk, Position target) const {
    const double radius = species_.radius(species_.of(disk));
    const SolidsView solids = solids_.view();
    const Vec2 half = solids.box.times(Vec2{0.5, 0.5});
    const Vec2 r =
        vector_cast<double>(grid_.wrapped(positions[disk]) + target - positions[disk]) - half;
    if (!around_.periodic().x && std::abs(r.x) + radius > half.x) return false;
    if (!around_.periodic().y && std::abs(r.y) + radius > half.y) return false;
    if (around_.walls == Walls::circle && std::sqrt(dot(r, r)) + radius > half.x) return false;

    const Vec2 inside = vector_cast<double>(grid_.wrapped(target));
    return !solids.any_capsule_near(inside, [&](const Capsule& capsule) {
      const Vec2 d = inside - capsule.middle;
      const double beyond = std::abs(dot(d, capsule.direction)) - capsule.half_length;
      const double across = d.x * capsule.direction.y - d.y * capsule.direction.x;
      const double squared = capsule.half_length > 0
                                 ? std::pow(std::max(beyond, 0.0), 2) + across * across
                                 : dot(d, d);
      return std::sqrt(squared) < capsule.radius + radius;
    });
  }

  Parameters model_;
  SpeciesTable species_;
  DiskGrid grid_;
  Environment around_;
  Box box_;
  Solids solids_;
  double spread_a_ = 0;
  double spread_b_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_sequential_engine(const State& state, const EnginePlan& plan) {
  return std::make_unique<SequentialEngine>(state, plan.info);
}

}  // namespace activedisks
