#pragma once

// Owners for the CUDA runtime's handles.

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <type_traits>

#include "activedisks/errors.hpp"

namespace activedisks::gpu {

/// Throws DeviceError unless the call succeeded.
void check(cudaError_t status, const char* doing);

/// The runtime remembers a failure, and would blame it on the next launch.
inline void forget_failure() { static_cast<void>(cudaGetLastError()); }

/// A destructor cannot throw, so a failure to release is printed, unless it follows from one that
/// this thread has reported. A lost device fails every call.
void report_release(cudaError_t status) noexcept;
void report_release(const char* cause) noexcept;

template <auto release>
struct Releaser {
  void operator()(auto* handle) const { report_release(release(handle)); }
};

template <class Handle, auto release>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Releaser<release>>;

using StreamOwner = Owned<cudaStream_t, cudaStreamDestroy>;
using EventOwner = Owned<cudaEvent_t, cudaEventDestroy>;
using GraphOwner = Owned<cudaGraphExec_t, cudaGraphExecDestroy>;
/// Page-locked host memory, without which a copy from the device would block the host.
template <class T>
using Pinned = Owned<T*, cudaFreeHost>;

void select_device(int device);
StreamOwner make_stream();
EventOwner make_event();
void record(const EventOwner& event, cudaStream_t stream);
/// The device has passed both.
double seconds_between(const EventOwner& start, const EventOwner& end);

template <class T>
Pinned<T> make_pinned(std::size_t count) {
  void* memory = nullptr;
  check(cudaMallocHost(&memory, count * sizeof(T)), "allocating page-locked host memory");
  return Pinned<T>(static_cast<T*>(memory));
}

template <class T>
void clear(T* array, std::size_t count, cudaStream_t stream) {
  check(cudaMemsetAsync(array, 0, count * sizeof(T), stream), "clearing memory");
}

template <class T>
void enqueue_copy(T* to, const T* from, std::size_t count, cudaMemcpyKind direction,
                  cudaStream_t stream) {
  if (count == 0) return;
  check(cudaMemcpyAsync(to, from, count * sizeof(T), direction, stream), "copying");
}

/// After all that is on the stream. Nothing stays queued that names the caller's memory.
template <class T>
void copy_now(T* to, const T* from, std::size_t count, cudaMemcpyKind direction,
              cudaStream_t stream) {
  check(cudaStreamSynchronize(stream), "running sweeps");
  enqueue_copy(to, from, count, direction, cudaStreamLegacy);
  check(cudaStreamSynchronize(cudaStreamLegacy), "copying");
}

/// The shape of a launch.
struct Grid {
  std::uint32_t blocks;
  std::uint32_t threads;
  std::uint32_t shared_bytes = 0;
};

/// Records what `enqueue` puts on `stream`, in place of running it.
GraphOwner capture(cudaStream_t stream, const std::function<void()>& enqueue);

}  // namespace activedisks::gpu
