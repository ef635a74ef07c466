#pragma once

#include <cuda_runtime_api.h>

#include <memory>
#include <optional>

#include "kernels/cuda/algorithms.hpp"
#include "kernels/cuda/layout.hpp"

namespace activedisks::gpu {

/// The disks in device memory, and the launches that act on them.
class Population {
 public:
  virtual ~Population() = default;

  /// Queues what must come before `sweep`. Returns how many sweeps may follow before the next call.
  virtual std::uint64_t enqueue_preparation(std::uint64_t sweep, cudaStream_t stream) = 0;
  /// The same launches with the same arguments every time, so that a graph can replay them.
  virtual void enqueue_sweep(cudaStream_t stream) const = 0;
  /// `sweep` is the next to be made.
  virtual void enqueue_copy_out(const SampleView& sample, std::uint64_t sweep,
                                cudaStream_t stream) const = 0;
};

/// `staging` holds the positions and phases of `state`, and the population may overwrite it before
/// any sweep. Sweeps add to `counters`.
std::unique_ptr<Population> make_population(const State& state, std::optional<Board> board,
                                            DiskSample staging, Counters* counters,
                                            DeviceMemory& memory, cudaStream_t stream);

/// The device memory that it takes.
std::uint64_t population_bytes(std::uint64_t disks, std::optional<Board> board);

}  // namespace activedisks::gpu
