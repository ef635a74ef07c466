#include "validation/benchmark.hpp"

#include <map>

#include "activedisks/start.hpp"
#include "kernels/schedule.hpp"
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
