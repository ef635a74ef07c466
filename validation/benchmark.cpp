#include "validation/benchmark.hpp"

#include <map>

#include "activedisks/start.hpp"
#include "kernels/schedule.hpp"
#include "validation/observe.hpp"

namespace activedisks::validation {

State tiled(const State& tile, std::uint64_t side) {
  Parameters parameters = tile.system.parameters;
  // So that every copy has as many of each species.
  parameters.fraction_b = static_cast<double>(parameters.disks_b()) / parameters.disks;
  parameters.disks *= side * side;
  const auto copies = static_cast<std::int64_t>(side);
  State state{{parameters, copies * tile.system.box, parameters.seed, copies * tile.system.box_y},
              tile.sweep};
  state.positions.reserve(parameters.disks);
  state.phases.reserve(parameters.disks);
  // Neighbouring ids are far apart, as in a real run.
  for (std::size_t disk = 0; disk < tile.positions.size(); ++disk) {
    for (std::int64_t copy = 0; copy < copies * copies; ++copy) {
      state.positions.push_back(tile.positions[disk] +
                                tile.system.sides().times(Position{copy % copies, copy / copies}));
      state.phases.push_back(tile.phases[disk]);
    }
  }
  return state;
}

State clustered_state(const Parameters& parameters) {
  constexpr std::uint64_t smallest_tile = 4000;
  parameters.validate();
  std::uint64_t side = 1;
  for (std::uint64_t k = 2; k * k * smallest_tile <= parameters.disks; ++k) {
    if (parameters.disks % (k * k) == 0) side = k;
  }
  Parameters small = parameters;
  small.disks /= side * side;
  return tiled(steady_state(small), side);
}

double trials_per_second(Engine& engine, double seconds) {
  const std::optional<double> width = engine.info().cell_width;
  std::uint64_t sweeps = width ? make_board(engine.system(), *width).shift_period() : 1;
  engine.advance(1);  // The first touches its memory.
  double trials = 0;
  double elapsed = 0;
  do {
    engine.submit({.sweeps = sweeps});
    const Sample sample = engine.collect();
    trials += static_cast<double>(sample.counters.trials);
    elapsed += sample.seconds;
    if (sample.seconds < seconds / 8) sweeps *= 2;
  } while (elapsed < seconds);
  return trials / elapsed;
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
