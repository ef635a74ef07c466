#include "validation/benchmark.hpp"

#include <array>
#include <atomic>
#include <map>

#include "activedisks/start.hpp"
#include "engines/engines.hpp"
#include "kernels/schedule.hpp"
#include "model/parallel.hpp"
#include "model/stopwatch.hpp"
#include "validation/observe.hpp"

namespace activedisks::validation {
namespace {

constexpr std::uint64_t smallest_tile = 4000;

}  // namespace

State tiled(const State& tile, Vector2<std::int64_t> copies) {
  Parameters parameters = tile.system.parameters;
  // So that every copy has as many of each species.
  parameters.fraction_b = static_cast<double>(parameters.disks_b()) / parameters.disks;
  parameters.disks *= copies.x * copies.y;
  parameters.aspect = parameters.aspect * copies.x / copies.y;
  State state{{.parameters = parameters, .random_key = parameters.seed}, tile.sweep};
  const Position sides = tile.system.sides().times(copies);
  state.system.set_sides({sides.x, sides.y});
  state.positions.reserve(parameters.disks);
  state.phases.reserve(parameters.disks);
  // Neighbouring ids are far apart, as in a real run.
  for (std::size_t disk = 0; disk < tile.positions.size(); ++disk) {
    for (std::int64_t copy = 0; copy < copies.x * copies.y; ++copy) {
      state.positions.push_back(tile.positions[disk] + tile.system.sides().times(Position{
                                                           copy % copies.x, copy / copies.x}));
      state.phases.push_back(tile.phases[disk]);
    }
  }
  return state;
}

State clustered_state(const Parameters& parameters) {
  parameters.validate();
  if (!parameters.environment().is_uniform()) return steady_state(parameters);
  std::int64_t side = 1;
  for (std::uint64_t k = 2; k * k * smallest_tile <= parameters.disks; ++k) {
    if (parameters.disks % (k * k) == 0) side = k;
  }
  Parameters small = parameters;
  small.disks /= side * side;
  return tiled(steady_state(small), {side, side});
}

State separated_state(const Parameters& parameters) {
  // The slab starts at about its final density, so its edges alone have to settle.
  constexpr std::uint64_t settling_sweeps = 1000;
  parameters.validate();
  std::int64_t rows = 1;
  for (std::uint64_t k = 2; parameters.environment().is_uniform() && parameters.aspect >= 1 &&
                            k * parameters.aspect <= max_aspect;
       ++k) {
    if (parameters.disks % k == 0 && k * smallest_tile <= parameters.disks) rows = k;
  }
  Parameters strip = parameters;
  strip.disks /= rows;
  strip.aspect *= rows;
  const auto engine = make_engine(slab_start(strip), {.kind = EngineKind::cpu});
  engine->advance(settling_sweeps);
  return tiled(engine->state(), {1, rows});
}

std::vector<State> plane_of_states(std::size_t points, std::uint64_t disks) {
  constexpr std::array packing_fractions{0.04, 0.12, 0.31, 0.5};
  constexpr std::array persistence_times{1.0, 10.0, 100.0, 1000.0};
  constexpr std::size_t columns = packing_fractions.size();
  constexpr std::size_t distinct = columns * persistence_times.size();
  std::vector<State> states;
  for (std::size_t k = 0; k < points; ++k) {
    // Along diagonals, so that even a few points have every φ and every τ.
    states.push_back(
        k >= distinct ? states[k - distinct]
                      : clustered_state(
                            {.disks = disks,
                             .packing_fraction = packing_fractions[k % columns],
                             .persistence_time =
                                 persistence_times[(k + k / columns) % persistence_times.size()]}));
    states.back().system.random_key = k;
  }
  return states;
}

Throughput measure_throughput(Engine& engine, double seconds) {
  const std::optional<double> width = engine.info().cell_width;
  std::uint64_t sweeps = width ? make_board(engine.system(), *width).shift_period() : 1;
  engine.advance(1);  // The first touches its memory.
  double trials = 0;
  double outside = 0;
  double elapsed = 0;
  int tile = 0;
  do {
    engine.submit({.sweeps = sweeps});
    const Sample sample = engine.collect();
    trials += static_cast<double>(sample.counters.trials);
    outside += static_cast<double>(sample.trials_outside_tiles);
    tile = sample.tile;
    elapsed += sample.seconds;
    if (sample.seconds < seconds / 8) sweeps *= 2;
  } while (elapsed < seconds);
  return {trials / elapsed, tile, outside / trials};
}

std::pair<double, EngineInfo> measure_ensemble(std::span<const State> states, EngineOptions options,
                                               int cores, double seconds) {
  const bool own_cells = options.kind == EngineKind::cuda && !options.cell_width;
  options.threads = 1;
  std::vector<std::unique_ptr<Engine>> engines;
  for (const State& state : states) {
    if (own_cells) options.cell_width = ensemble_cell_width(state.system);
    engines.push_back(make_engine(state, options));
  }

  std::atomic<std::uint64_t> trials = 0;
  const auto advance_all = [&](std::uint64_t sweeps) {
    for (const auto& engine : engines) engine->submit({.sweeps = sweeps});
    const auto collect = [&](std::size_t k) { trials += engines[k]->collect().counters.trials; };
    // Only the CPU's engines work when they are collected, and so gain from threads.
    run_tasks(engines.size(), cores > 1 ? max_disks : 0, collect);
  };
  advance_all(1);  // The first touches their memory.
  trials = 0;
  const Stopwatch clock;
  do {
    advance_all(longest_shift_period);
  } while (clock.seconds() < seconds);
  return {static_cast<double>(trials) / clock.seconds(), engines.front()->info()};
}

std::optional<std::uint64_t> crossover(std::span<const Timing> timings) {
  std::map<std::uint64_t, Timing, std::greater<>> fastest;
  for (const Timing& timing : timings) {
    Timing& best = fastest.try_emplace(timing.disks, timing).first->second;
    if (timing.trials_per_second > best.trials_per_second) best = timing;
  }
  std::optional<std::uint64_t> least;
  for (const auto& [disks, best] : fastest) {
    if (!best.on_gpu) break;
    least = disks;
  }
  return least;
}

}  // namespace activedisks::validation
