#pragma once

// Owners for the CUDA runtime's handles.

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>
#include <exception>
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
/// For a failure that another thread may have met first.
[[noreturn]] void report_again(const std::exception_ptr& failure);

template <auto release>
struct Releaser {
  void operator()(auto* handle) const { report_release(release(handle)); }
};

template <class Handle, auto release>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Releaser<release>>;

using StreamOwner = Owned<cudaStream_t, cudaStreamDestroy>;
using EventOwner = Owned<cudaEvent_t, cudaEventDestroy>;
using GraphOwner = Owned<cudaGraphExec_t, cudaGraphExecDestroy>;

void select_device(int device);
StreamOwner make_stream();
EventOwner make_event();
void record(const EventOwner& event, cudaStream_t stream);
/// The device has passed both.
double seconds_between(const EventOwner& start, const EventOwner& end);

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

/// The shape of a launch.
struct Grid {
  std::uint32_t blocks;
  std::uint32_t threads;
  std::uint32_t shared_bytes = 0;
};

/// Records what `enqueue` puts on `stream`, in place of running it. Returns null if another thread
/// has spoilt the recording, as it may by waiting for the whole device.
GraphOwner capture(cudaStream_t stream, const std::function<void()>& enqueue);

}  // namespace activedisks::gpu
