#pragma once

#include "activedisks/engine.hpp"

namespace activedisks::validation {

/// So many copies along each axis. They part ways at once, since each cell has its own random
/// numbers.
State tiled(const State& tile, Vector2<std::int64_t> copies);

/// A steady, clustered state of any size, made quickly: where N allows, copies of a smaller one
/// tile the box.
State clustered_state(const Parameters& parameters);

/// One slab across the whole box, and its gas. Where N allows, it is a stack of copies of a strip.
State separated_state(const Parameters& parameters);

/// So many steady states with seeds of their own, which go through the paper's plane in turn: φ is
/// 0.04, 0.12, 0.31 or 0.5, and τ is 1, 10, 100 or 1000.
std::vector<State> plane_of_states(std::size_t points, std::uint64_t disks);

struct Throughput {
  double trials_per_second;
  /// As in Sample, on a GPU.
  int tile;
  double share_outside_tiles;
};

/// Over at least `seconds` of sweeps, and over whole periods of the board's shift.
Throughput measure_throughput(Engine& engine, double seconds);

/// The trials a second of all those states at once, by the clock on the wall, and the first one's
/// engine. A GPU gives them the cells of an ensemble. The CPU gives each a thread, on so many
/// cores.
std::pair<double, EngineInfo> measure_ensemble(std::span<const State> states, EngineOptions options,
                                               int cores, double seconds);

struct Timing {
  std::uint64_t disks;
  bool on_gpu;
  double trials_per_second;
};

/// Among timings of one state: the least N from which on a GPU beats every other engine.
std::optional<std::uint64_t> crossover(std::span<const Timing> timings);

}  // namespace activedisks::validation
