#pragma once

// The counting half of validation/benchmarks/gpu_cost.py.

#include <nlohmann/json.hpp>

#include "activedisks/run.hpp"

namespace interpreter {

using Json = nlohmann::json;

/// By mangled name, since this was last called.
Json take_kernels();

/// The host's side of a rehearsal, from its making to `report`.
class HostAccount {
 public:
  HostAccount();
  /// With the kernels that were launched meanwhile.
  Json report() const;

 private:
  double seconds_;
  std::uint64_t calls_;
  std::uint64_t trials_;
};

/// A default run of so many sweeps from this state. The options give its W and its tiles.
Json count_run(const activedisks::State& state, const activedisks::EngineOptions& engine,
               std::uint64_t sweeps);

/// Default runs of so many points at once, which cover the paper's plane of φ and τ.
Json count_ensemble(std::size_t points, std::uint64_t disks, std::uint64_t sweeps);

}  // namespace interpreter
