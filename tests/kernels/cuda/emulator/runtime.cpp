#include "tests/kernels/cuda/emulator/runtime.hpp"

#include <cstdlib>
#include <cstring>
#include <deque>
#include <map>
#include <memory>
#include <set>
#include <thread>
#include <utility>

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)

struct CUgraph_st {
  std::vector<std::function<void()>> nodes;
};

/// A launch may outlast it.
struct CUgraphExec_st {
  std::shared_ptr<const CUgraph_st> graph;
};

struct CUstream_st {
  std::deque<std::function<void()>> queue;
  std::uint64_t done = 0;
  CUgraph_st* recording = nullptr;
  std::thread::id recorder;

  std::uint64_t queued() const { return done + queue.size(); }
  void run_until(std::uint64_t position) {
    for (; done < position; ++done) {
      queue.front()();
      queue.pop_front();
    }
  }
};

struct CUevent_st {
  CUstream_st* stream = nullptr;
  std::uint64_t position = 0;

  bool complete() const { return stream != nullptr && stream->done >= position; }
};

namespace emulator {
namespace {

std::set<CUstream_st*> streams;
thread_local cudaError_t last_error = cudaSuccess;
/// The sizes of the page-locked blocks, by where they begin.
std::map<const char*, std::size_t> pinned;

/// Every function passes through here, so that a test can make any one of them fail.
cudaError_t call(const std::function<cudaError_t()>& body) {
  const std::scoped_lock lock(runtime_mutex);
  auto& left = machine.calls_before_failure;
  ++machine.calls;
  const cudaError_t status = machine.graphs_before_loss.value_or(0) < 0 ? machine.loss
                             : left && (*left)-- == 0                   ? cudaErrorUnknown
                                                                        : body();
  if (status != cudaSuccess) last_error = status;
  return status;
}

cudaError_t always(const std::function<void()>& body) {
  return call([&] { return body(), cudaSuccess; });
}

/// A failed release still releases, which keeps the leak check meaningful.
cudaError_t release(const std::function<void()>& body) {
  const std::scoped_lock lock(runtime_mutex);
  body();
  return always([] {});
}

cudaError_t wait(const std::function<void()>& run) {
  return call([&] {
    for (const CUstream_st* stream : streams) {
      if (stream->recording != nullptr && stream->recorder == std::this_thread::get_id())
        return cudaErrorStreamCaptureUnsupported;
    }
    ++machine.host_waits;
    run();
    return machine.fault ? cudaErrorLaunchFailure : cudaSuccess;
  });
}

bool exists(int gpu) { return gpu >= 0 && gpu < static_cast<int>(machine.gpus.size()); }

}  // namespace

cudaError_t enqueue(cudaStream_t stream, std::function<void()> work) {
  return call([&] {
    // The default stream is used only for copies that are waited for at once.
    if (stream == nullptr || stream == cudaStreamLegacy) return work(), cudaSuccess;
    if (!streams.contains(stream)) return cudaErrorInvalidResourceHandle;
    if (stream->recording != nullptr) {
      stream->recording->nodes.push_back(std::move(work));
    } else {
      stream->queue.push_back(std::move(work));
    }
    return cudaSuccess;
  });
}

void deliver(std::span<const Written> writes) {
  for (const auto& [begin, bytes] : writes) {
    const auto after = pinned.upper_bound(begin);
    if (after == pinned.begin() || begin >= std::prev(after)->first + std::prev(after)->second)
      continue;
    machine.bytes_downloaded += bytes;
    if (machine.corrupts_downloads) *begin ^= 1;
  }
}

cudaError_t call_cub(void* workspace, std::size_t& bytes, cudaStream_t stream,
                     std::function<void()> work) {
  constexpr std::size_t needed = 1000;
  if (workspace == nullptr) return always([&] { bytes = needed; });
  if (bytes < needed) return cudaErrorInvalidValue;
  return enqueue(stream, [=, algorithm = std::move(work)] {
    std::memset(workspace, 0, needed);
    algorithm();
  });
}

}  // namespace emulator

using namespace emulator;

cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }

const char* cudaGetErrorString(cudaError_t status) {
  if (status == cudaErrorLaunchFailure && machine.fault) return machine.fault->c_str();
  if (status == cudaErrorInsufficientDriver) return "the driver is too old";
  if (status == cudaErrorNoKernelImageForDevice) return "no kernel image";
  if (status == cudaErrorIllegalAddress) return "an illegal memory access was encountered";
  if (status == cudaErrorECCUncorrectable) return "uncorrectable ECC error encountered";
  return status == cudaErrorNoDevice ? "no device" : "emulated failure";
}

cudaError_t cudaDriverGetVersion(int* version) {
  machine.driver_was_started = true;
  *version = machine.driver_version;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  return call([&] {
    if (machine.driver_version / 1000 < CUDART_VERSION / 1000) return cudaErrorInsufficientDriver;
    *count = static_cast<int>(machine.gpus.size());
    return *count == 0 ? cudaErrorNoDevice : cudaSuccess;
  });
}

cudaError_t cudaSetDevice(int number) {
  return call([&] {
    if (!exists(number)) return cudaErrorInvalidDevice;
    Gpu& gpu = machine.gpus[number];
    if (gpu.mode == cudaComputeModeProhibited ||
        (gpu.mode == cudaComputeModeExclusiveProcess && gpu.in_use)) {
      return cudaErrorDevicesUnavailable;
    }
    gpu.was_opened = true;
    machine.current_gpu = number;
    return cudaSuccess;
  });
}

cudaError_t cudaGetDevice(int* gpu) {
  return always([&] { *gpu = machine.current_gpu; });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* kernel,
                                                                   int threads,
                                                                   std::size_t shared_bytes,
                                                                   unsigned /*flags*/) {
  return always([&] { *blocks = machine.resident_blocks(kernel, threads, shared_bytes); });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int gpu) {
  return always([&] {
    *properties = {
        .name = "Emulator",
        .uuid = {{static_cast<char>(machine.gpus.at(gpu).is_mig_instance ? 0 : gpu + 1)}}};
    properties->totalGlobalMem = 1ULL << 34;
    properties->major = machine.gpus.at(gpu).major;
    properties->minor = machine.gpus.at(gpu).minor;
  });
}

#if CUDART_VERSION >= 12050
cudaError_t cudaGetDriverEntryPointByVersion(const char* symbol, void** entry, unsigned /*version*/,
#else
cudaError_t cudaGetDriverEntryPoint(const char* symbol, void** entry,
#endif
                                             unsigned long long /*flags*/,
                                             cudaDriverEntryPointQueryResult* /*found*/) {
  if (std::strcmp(symbol, "cuDeviceGetUuid") != 0) return cudaErrorInvalidValue;
  *entry = reinterpret_cast<void*>(+[](cudaUUID_t* uuid, int gpu) {
    *uuid = {{static_cast<char>(gpu + 1)}};
    return 0;
  });
  return cudaSuccess;
}

/// Those that CUB asks for are an A100's.
cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int gpu) {
  const std::map<cudaDeviceAttr, int> known{{cudaDevAttrComputeMode, machine.gpus.at(gpu).mode},
                                            {cudaDevAttrMultiProcessorCount, 108},
                                            {cudaDevAttrMaxGridDimX, 0x7FFFFFFF}};
  return always([&] { *value = known.at(attribute); });
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* /*kernel*/) {
  const Gpu& gpu = machine.gpus.at(machine.current_gpu);
  const int capability = 10 * gpu.major + gpu.minor;
  attributes->ptxVersion = machine.oldest_code;
  if (machine.needs_ptx && machine.driver_version < CUDART_VERSION)
    return cudaErrorUnsupportedPtxVersion;
  return call([&] {
    return capability >= machine.oldest_code ? cudaSuccess : cudaErrorNoKernelImageForDevice;
  });
}

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  return always([&] { *free = *total = machine.gpus.at(machine.current_gpu).free_bytes; });
}

cudaError_t cudaMallocHost(void** memory, std::size_t bytes) {
  return always([&] {
    ++machine.pinned_allocations;
    *memory = std::malloc(bytes);
    pinned[static_cast<char*>(*memory)] = bytes;
  });
}

cudaError_t cudaFreeHost(void* memory) {
  return release([&] { pinned.erase(static_cast<char*>(memory)), std::free(memory); });
}

cudaError_t cudaMemsetAsync(void* memory, int value, std::size_t bytes, cudaStream_t stream) {
  return enqueue(stream, [=] {
    if (!machine.skips_work) std::memset(memory, value, bytes);
  });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind /*kind*/,
                            cudaStream_t stream) {
  return enqueue(stream, [=] { std::memcpy(to, from, bytes); });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  return always([&] { streams.insert(*stream = new CUstream_st); });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  return release([&] { streams.erase(stream), delete stream; });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  return wait([&] {
    if (streams.contains(stream)) stream->run_until(stream->queued());
  });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
  return always([&] { *event = new CUevent_st; });
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  return release([&] { delete event; });
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  return always([&] { *event = {stream, stream->queued()}; });
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  return wait([&] { event->stream->run_until(event->position); });
}

cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t start, cudaEvent_t end) {
  const std::scoped_lock lock(runtime_mutex);
  if (!start->complete() || !end->complete()) return cudaErrorNotReady;
  // As if each thing on the stream took 50 microseconds.
  return always(
      [&] { *milliseconds = 0.05F * static_cast<float>(end->position - start->position); });
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode /*mode*/) {
  return always([&] {
    stream->recording = new CUgraph_st;
    stream->recorder = std::this_thread::get_id();
  });
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t* graph) {
  const std::scoped_lock lock(runtime_mutex);
  CUgraph_st* recorded = std::exchange(stream->recording, nullptr);
  const cudaError_t status = call([&] {
    if (machine.spoils_recordings) return cudaErrorStreamCaptureInvalidated;
    return *graph = std::exchange(recorded, nullptr), cudaSuccess;
  });
  delete recorded;
  return status;
}

cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t* executable, cudaGraph_t graph,
                                          unsigned long long /*flags*/) {
  return always([&] { *executable = new CUgraphExec_st{std::make_shared<CUgraph_st>(*graph)}; });
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t stream) {
  const std::scoped_lock lock(runtime_mutex);
  ++machine.graph_launches;
  if (machine.graphs_before_loss) --*machine.graphs_before_loss;
  return enqueue(stream, [graph = executable->graph] {
    for (const auto& node : graph->nodes) node();
  });
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) {
  return release([&] { delete graph; });
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable) {
  return release([&] { delete executable; });
}

// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
