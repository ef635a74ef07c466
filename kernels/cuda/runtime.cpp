#include "kernels/cuda/runtime.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <utility>

namespace activedisks::gpu {
namespace {

/// Since this thread last made a stream, as each new ensemble does.
thread_local bool has_reported = false;

/// Those after which, by NVIDIA's driver_types.h, a process must be started again.
bool ends_process(cudaError_t status) {
  // By number, since older toolkits have no names for them: an error that the GPU has contained, a
  // leak of tensor memory, and the end of an MPS client.
  constexpr std::array newer{226, 721, 810};
  constexpr std::array named{
      cudaErrorIllegalAddress,      cudaErrorLaunchTimeout,      cudaErrorAssert,
      cudaErrorHardwareStackError,  cudaErrorIllegalInstruction, cudaErrorMisalignedAddress,
      cudaErrorInvalidAddressSpace, cudaErrorInvalidPc,          cudaErrorLaunchFailure,
      cudaErrorExternalDevice};
  return std::ranges::count(named, status) + std::ranges::count(newer, int{status}) > 0;
}

}  // namespace

void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  forget_failure();
  has_reported = true;
  const bool fatal = ends_process(status);
  throw DeviceError(fmt::format("CUDA failed while {}: {}{}", doing, cudaGetErrorString(status),
                                fatal ? ", and can do no more in this process" : ""),
                    fatal);
}

void report_release(cudaError_t status) noexcept {
  if (status == cudaSuccess || status == cudaErrorCudartUnloading) return;
  report_release(cudaGetErrorString(status));
}

void report_release(const char* cause) noexcept {
  forget_failure();
  if (std::exchange(has_reported, true)) return;
  std::fprintf(stderr, "warning: CUDA failed while cleaning up: %s\n", cause);
}

void report_again(const std::exception_ptr& failure) {
  has_reported = true;
  std::rethrow_exception(failure);
}

void select_device(int device) { check(cudaSetDevice(device), "selecting the device"); }

StreamOwner make_stream() {
  has_reported = false;
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
  return StreamOwner(stream);
}

EventOwner make_event() {
  cudaEvent_t event = nullptr;
  // The host sleeps while it waits, which leaves its core to the measurements.
  check(cudaEventCreateWithFlags(&event, cudaEventBlockingSync), "creating an event");
  return EventOwner(event);
}

void record(const EventOwner& event, cudaStream_t stream) {
  check(cudaEventRecord(event.get(), stream), "recording an event");
}

double seconds_between(const EventOwner& start, const EventOwner& end) {
  float milliseconds = 0;
  check(cudaEventElapsedTime(&milliseconds, start.get(), end.get()), "reading a timer");
  return milliseconds / 1e3;
}

GraphOwner capture(cudaStream_t stream, const std::function<void()>& enqueue) {
  using Recording = Owned<cudaGraph_t, cudaGraphDestroy>;
  // Thread-local, so that other threads of the program may go on using CUDA meanwhile.
  check(cudaStreamBeginCapture(stream, cudaStreamCaptureModeThreadLocal), "recording a graph");
  std::exception_ptr failure;
  try {
    enqueue();
  } catch (...) {
    failure = std::current_exception();
  }
  cudaGraph_t graph = nullptr;
  const cudaError_t ended = cudaStreamEndCapture(stream, &graph);
  const Recording recording(graph);
  if (ended == cudaErrorStreamCaptureInvalidated) return forget_failure(), nullptr;
  if (failure) report_release(ended), std::rethrow_exception(failure);
  check(ended, "ending the recording of a graph");

  cudaGraphExec_t executable = nullptr;
  check(cudaGraphInstantiateWithFlags(&executable, graph, 0), "instantiating a graph");
  return GraphOwner(executable);
}

}  // namespace activedisks::gpu
