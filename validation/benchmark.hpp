#pragma once

#include "activedisks/engine.hpp"

namespace activedisks::validation {

/// `side` × `side` copies. They part ways at once, since each cell has its own random numbers.
State tiled(const State& tile, std::uint64_t side);

/// A steady, clustered state of any size, made quickly: where N allows, copies of a smaller one
/// tile the box.
State clustered_state(const Parameters& parameters);

/// Over at least `seconds` of sweeps, and over whole periods of the board's shift.
double trials_per_second(Engine& engine, double seconds);

struct Timing {
  std::uint64_t disks;
  bool on_gpu;
  double trials_per_second;
};

/// Among timings of one state: the least N from which on a GPU beats every other engine.
std::optional<std::uint64_t> crossover(std::span<const Timing> timings);

}  // namespace activedisks::validation
