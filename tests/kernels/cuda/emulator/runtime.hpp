#pragma once

// The CUDA runtime's functions, as NVIDIA's headers declare them, on the host. Work on a stream
// runs as late as it may, so that code which forgets to wait for it reads garbage.

#include <cuda_runtime_api.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace emulator {

struct Gpu {
  int major = 8;
  int minor = 0;
  std::size_t free_bytes = 1ULL << 34;
  cudaComputeMode mode = cudaComputeModeDefault;
  /// By another process, which in exclusive-process mode keeps this one out.
  bool in_use = false;
  bool was_opened = false;
  /// Then its properties give the UUID of the whole card.
  bool is_mig_instance = false;
};

/// What a test may set up and look at.
struct Machine {
  int driver_version = CUDART_VERSION;
  std::vector<Gpu> gpus{{}};
  int current_gpu = 0;
  /// The least compute capability that the kernels were built for.
  int oldest_code = 75;
  /// Whether the driver must compile them for its GPUs.
  bool needs_ptx = false;
  /// On a multiprocessor. By default, those of one warp and 96 registers on an A100.
  std::function<int(const void* kernel, int threads, std::size_t shared_bytes)> resident_blocks =
      [](const void*, int, std::size_t bytes) {
        return std::min<int>(20, (164 << 10) / (bytes + 1024));
      };
  /// Makes this many more calls succeed, and the next one fail.
  std::optional<int> calls_before_failure;
  /// Makes this many more graphs launch. Then the device is lost, and every call fails.
  std::optional<int> graphs_before_loss;
  cudaError_t loss = cudaErrorECCUncorrectable;
  /// Makes every recording of a graph end as one that another thread has spoilt.
  bool spoils_recordings = false;
  /// Makes a device that takes no time: it runs no kernel and clears no memory.
  bool skips_work = false;
  /// Flips a bit in every array that a kernel writes to the host.
  bool corrupts_downloads = false;

  bool driver_was_started = false;
  std::uint64_t calls = 0;
  std::size_t bytes_allocated = 0;
  std::size_t bytes_downloaded = 0;
  int host_waits = 0;
  int device_allocations = 0;
  int pinned_allocations = 0;
  int kernel_launches = 0;
  int graph_launches = 0;
  int kernels_run = 0;
  /// The first kernel to misbehave fails every later wait, as on a real device.
  std::optional<std::string> fault;
};
inline Machine machine;
/// One thread at a time is in the runtime, or running the device's work.
inline std::recursive_mutex runtime_mutex;

/// A run of bytes that a launch has written.
struct Written {
  char* begin;
  std::size_t bytes;
};
/// Takes note of those that lie in page-locked host memory.
void deliver(std::span<const Written> writes);

/// Adds work to a stream, or to the graph that the stream is recording.
cudaError_t enqueue(cudaStream_t stream, std::function<void()> work);

/// The part of a CUB call that is the same for every algorithm.
cudaError_t call_cub(void* workspace, std::size_t& bytes, cudaStream_t stream,
                     std::function<void()> work);

}  // namespace emulator
