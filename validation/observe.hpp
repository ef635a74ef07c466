#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "activedisks/engine.hpp"
#include "activedisks/report.hpp"

namespace activedisks::validation {

/// What one engine is compared with another on.
struct Observations {
  Estimate acceptance;
  Estimate mean_cluster_size;
  Estimate weighted_cluster_size;
  /// By lag.
  std::map<std::uint64_t, Estimate> msd;
  /// The share of the disks in clusters of 1, 2 to 3, 4 to 7, and so on.
  std::vector<Estimate> mass_by_octave;
  /// Of species B alone, if there is any.
  std::map<std::uint64_t, Estimate> msd_b;
};

/// Runs the engine on for this many sweeps. Free disks get an MSD and nothing else.
Observations observe(Engine& engine, std::uint64_t sweeps);

/// A random start that the CPU engine has run for ten persistence times, and 500 sweeps besides.
State steady_state(const Parameters& parameters);

/// Whether it is too dense for a random start.
bool needs_lattice(const Parameters& parameters);

}  // namespace activedisks::validation
