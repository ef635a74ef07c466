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
    return fmt::format("N={} phi={} tau={} eta={} delta0={} seed={} W={} sweep={}", p.disks,
                       p.packing_fraction, p.persistence_time, p.translational_noise, p.max_step,
                       p.seed, cell_width, state.sweep);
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

  State state = p.packing_fraction > max_random_packing ? lattice_start(p) : random_start(p);
  // Just short of a shift of the board, and sometimes of a carry into the sweep's high word.
  state.sweep = (random() % 2 == 0 ? longest_shift_period : 1ULL << 32) - 1 - random() % 3;
  return {state, narrowest_cell(p) * one_of({1, 1, 1.3, 2, 5})};
}

/// By brute force.
inline bool has_overlap(const State& state) {
  const std::int64_t box = state.system.box;
  const auto gap = [box](std::int64_t d) {
    const std::int64_t apart = std::abs(d) % box;
    return std::min<std::int64_t>({apart, box - apart, diameter});
  };
  for (std::size_t i = 0; i < state.positions.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Position d = state.positions[i] - state.positions[j];
      if (gap(d.x) * gap(d.x) + gap(d.y) * gap(d.y) < diameter_squared) return true;
    }
  }
  return false;
}

}  // namespace activedisks
