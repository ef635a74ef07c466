#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <random>
#include <string>

#include "activedisks/start.hpp"
#include "kernels/schedule.hpp"

namespace activedisks {

/// A starting state and a cell width, from every corner of the model.
struct RandomSystem {
  State state;
  double cell_width;

  std::string describe() const {
    const Parameters& p = state.system.parameters;
    return fmt::format(
        "N={} phi={} tau={} eta={} delta0={} seed={} W={} sweep={} aspect={} fraction_b={} "
        "diameter_b={} tau_b={} noise_share={} steps={} force={},{} trap={} response={} walls={} "
        "obstacles={}",
        p.disks, p.packing_fraction, p.persistence_time, p.translational_noise, p.max_step, p.seed,
        cell_width, state.sweep, p.aspect, p.fraction_b, p.diameter_b,
        p.persistence_time_of(Species::b), p.noise_share, static_cast<int>(p.steps), p.force_x,
        p.force_y, p.trap, p.response, static_cast<int>(p.walls), p.obstacles.list().size());
  }
};

inline RandomSystem random_system(std::uint64_t seed, std::uint64_t most_disks) {
  std::mt19937_64 random(seed);
  const auto one_of = [&](std::initializer_list<double> values) {
    return values.begin()[random() % values.size()];
  };
  Parameters p{.seed = random()};
  p.disks = seed % 8 == 0 ? 1 + seed / 8 % 5 : 20 + random() % (most_disks - 19);
  p.packing_fraction = one_of({0, 1e-3, 0.05, 0.12, 0.3, 0.5, 0.5, 0.68, 0.8});
  p.packing_fraction = std::min(p.packing_fraction, p.disks < 20 ? 0.5 : p.disks < 200 ? 0.68 : 1);
  p.persistence_time = one_of({0, 0.01, 1, 10, 100, 1e4});
  p.translational_noise = one_of({0, 0, 0.5, 2});
  p.max_step = one_of({0.01, 0.1, 0.1, 0.1, 0.3, 1});

  if (seed % 3 == 1) {
    // A thin box must still have room for a few disks across.
    p.aspect = p.disks < 20    ? 1.2
               : p.disks < 200 ? one_of({0.5, 1, 2.5})
                               : one_of({0.125, 0.7, 1, 4, 16});
    p.fraction_b = one_of({0, 0.05, 0.5, 0.5, 0.5, 1});
    p.diameter_b = one_of({1, 1.0001, 1.4, 1.4, 2});
    p.persistence_time_b = one_of({0, 3, p.persistence_time});
    p.noise_share = one_of({0, 0.1, 0.5, 0.9, 1});
    p.packing_fraction = std::min(p.packing_fraction, p.disks < 20                     ? 0.2
                                                      : p.aspect > 2 || p.aspect < 0.5 ? 0.68
                                                                                       : 1);
  }

  State state = p.packing_fraction > max_random_packing && p.largest_diameter() == 1
                    ? lattice_start(p)
                    : random_start(p);
  // Just short of a shift of the board, and sometimes of a carry into the sweep's high word.
  state.sweep = (random() % 2 == 0 ? longest_shift_period : 1ULL << 32) - 1 - random() % 3;
  return {state, narrowest_cell(state.system) * one_of({1, 1, 1.3, 2, 5})};
}

/// The same with some of the forces, the walls, the obstacles and the other step rules.
inline RandomSystem driven_system(std::uint64_t seed, std::uint64_t most_disks) {
  const RandomSystem plain = random_system(seed, most_disks);
  std::mt19937_64 random(~seed);
  const auto one_of = [&](std::initializer_list<double> values) {
    return values.begin()[random() % values.size()];
  };
  Parameters p = plain.state.system.parameters;
  p.packing_fraction = std::min(p.packing_fraction, p.disks < 100 || p.aspect != 1 ? 0.1 : 0.5);
  p.steps = static_cast<StepRule>(random() % 3);
  if (p.steps != StepRule::walk) {
    p.persistence_time = std::max(p.persistence_time, 1.0);
    p.persistence_time_b = one_of({1, 30});
    p.turn = one_of({0, 0.05, -3});
  }
  p.force_x = one_of({0, 0, 1, -30});
  p.force_y = one_of({0, 0, -2});
  p.trap = one_of({0, 0, 0, 0.1});
  p.response = one_of({0, 0, 5});
  p.walls = static_cast<Walls>(one_of({0, 0, 1, 2, 3, p.aspect == 1 ? 4.0 : 0}));
  if (p.disks >= 100 && random() % 2 == 0) {
    p.max_step = std::min(p.max_step, 0.1);
    const auto place = [&] {
      return p.sides().times(Vec2{one_of({0, 0.2, 0.5, 0.99}), one_of({0, 0.3, 0.7, 1})});
    };
    const Vec2 pillar = place();
    p.obstacles =
        Obstacles({{pillar, pillar, 1.5}, {place(), place(), 0}, {place(), place(), 0.2}});
  }
  State state = random_start(p);
  state.sweep = plain.state.sweep;
  return {state, std::min(1000.0, narrowest_cell(state.system) * one_of({1, 1, 1.3, 2, 5, 1000}))};
}

/// Two sizes, with the longest moves, in the widest cells and in the widest box of one cell.
inline std::vector<RandomSystem> longest_moves() {
  std::vector<RandomSystem> systems;
  for (const double side : {409.0, 819.0}) {
    Parameters p{.disks = 600,
                 .packing_fraction = 1,
                 .translational_noise = 10,
                 .max_step = 1,
                 .fraction_b = 0.5,
                 .diameter_b = 2};
    p.packing_fraction = p.covered_area() / (side * side);
    systems.push_back({random_start(p), 1000});
  }
  return systems;
}

/// By brute force.
inline bool has_overlap(const State& state) {
  const TickBox box = state.system.sides();
  const Snapshot snapshot = to_snapshot(state);
  const auto gap = [](std::int64_t d, std::int64_t side) {
    const std::int64_t apart = std::abs(d) % side;
    return static_cast<double>(std::min(apart, side - apart));
  };
  for (std::size_t i = 0; i < state.positions.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Position d = state.positions[i] - state.positions[j];
      const Vec2 apart{gap(d.x, box.x), gap(d.y, box.y)};
      const double contact = (snapshot.diameter_of(i) + snapshot.diameter_of(j)) / 2 * diameter;
      if (dot(apart, apart) < contact * contact - 0.5) return true;
    }
  }
  return false;
}

inline double distance_to_segment(Vec2 point, Vec2 from, Vec2 to) {
  const Vec2 r = point - from;
  const Vec2 bar = to - from;
  const Vec2 gap = r - (from == to ? 0 : std::clamp(dot(r, bar) / dot(bar, bar), 0.0, 1.0)) * bar;
  return std::hypot(gap.x, gap.y);
}

/// By brute force, to within a millionth of a diameter.
inline bool enters_solid(const State& state) {
  const Snapshot frame = to_snapshot(state);
  const Environment& around = frame.environment;
  const Box box = frame.sides();
  for (std::size_t disk = 0; disk < frame.positions.size(); ++disk) {
    const double radius = frame.diameter_of(disk) / 2 - 1e-6;
    const Vec2 out = frame.positions[disk] - box.times(Vec2{0.5, 0.5});
    if ((!frame.periodic.x && std::abs(out.x) > box.x / 2 - radius) ||
        (!frame.periodic.y && std::abs(out.y) > box.y / 2 - radius) ||
        (around.walls == Walls::circle && std::hypot(out.x, out.y) > box.x / 2 - radius)) {
      return true;
    }
    for (const auto& [from, to, thickness] : around.obstacles.list()) {
      for (int image = 0; image < 9; ++image) {
        const Vector2<int> shift{frame.periodic.x ? image % 3 - 1 : 0,
                                 frame.periodic.y ? image / 3 - 1 : 0};
        const Vec2 r = wrap(frame.positions[disk], box) + box.times(shift);
        if (distance_to_segment(r, from, to) < thickness + radius) return true;
      }
    }
  }
  return false;
}

}  // namespace activedisks
