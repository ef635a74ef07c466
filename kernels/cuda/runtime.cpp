#include "kernels/cuda/runtime.hpp"

#include <cstdio>
#include <string>
#include <utility>

namespace activedisks::gpu {
namespace {

/// Since the last stream was made, which is the first thing that a simulator does.
thread_local bool has_reported = false;

}  // namespace

void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  forget_failure();
  has_reported = true;
  throw DeviceError(std::string("CUDA failed while ") + doing + ": " + cudaGetErrorString(status));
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

GraphOwner capture(cudaStream_t stream, const std::function<void()>& enqueue) {
  using Recording = Owned<cudaGraph_t, cudaGraphDestroy>;
  // Thread-local, so that other threads of the program may go on using CUDA meanwhile.
  check(cudaStreamBeginCapture(stream, cudaStreamCaptureModeThreadLocal), "recording a graph");
  cudaGraph_t graph = nullptr;
  try {
    enqueue();
  } catch (...) {
    report_release(cudaStreamEndCapture(stream, &graph));
    const Recording abandoned(graph);
    throw;
  }
  check(cudaStreamEndCapture(stream, &graph), "ending the recording of a graph");
  const Recording recording(graph);

  cudaGraphExec_t executable = nullptr;
  check(cudaGraphInstantiateWithFlags(&executable, graph, 0), "instantiating a graph");
  return GraphOwner(executable);
}

}  // namespace activedisks::gpu
