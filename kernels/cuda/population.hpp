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
  /// The same launches with the same arguments for as long as the tile stays the same, so that a
  /// graph can replay them.
  virtual void enqueue_sweep(cudaStream_t stream) const = 0;
  /// In KiB, or zero if the sweeps use none.
  virtual int tile() const { return 0; }
  /// Each leg calls the first after its sweeps, and the second once the host has waited for it.
  virtual void enqueue_report(cudaStream_t /*stream*/) {}
  virtual void take_report() {}
  /// `sweep` is the next to be made.
  virtual void enqueue_copy_out(const SampleView& sample, std::uint64_t sweep,
                                cudaStream_t stream) const = 0;
};

/// `staging` holds the positions and phases of `state`, and the population may overwrite it before
/// any sweep. Sweeps add to `totals`.
std::unique_ptr<Population> make_population(const State& state, std::optional<Board> board,
                                            const GpuTuning& tuning, DiskSample staging,
                                            Totals* totals, DeviceMemory& memory,
                                            cudaStream_t stream);

/// The device memory that it takes.
std::uint64_t population_bytes(std::uint64_t disks, std::optional<Board> board);

}  // namespace activedisks::gpu
