#include <thrust/device_free.h>
#include <thrust/device_malloc.h>
#include <thrust/device_ptr.h>

#include <algorithm>
#include <cub/device/device_histogram.cuh>
#include <cub/device/device_scan.cuh>
#include <cub/device/device_select.cuh>

#include "kernels/cuda/algorithms.hpp"
#include "kernels/cuda/runtime.hpp"
#include "model/host_device.hpp"

namespace activedisks::gpu {

void DeviceMemory::Free::operator()(unsigned char* array) const noexcept {
  try {
    thrust::device_free(thrust::device_pointer_cast(array));
  } catch (const std::exception& error) {
    report_release(error.what());
  }
}

void* DeviceMemory::allocate_bytes(std::size_t bytes) {
  try {
    const std::size_t some = std::max<std::size_t>(bytes, 1);
    arrays_.emplace_back().reset(thrust::device_malloc<unsigned char>(some).get());
  } catch (const std::bad_alloc& error) {
    forget_failure();
    throw DeviceError("cannot allocate " + std::to_string((bytes >> 20) + 1) +
                      " MiB more of GPU memory: " + error.what());
  }
  return arrays_.back().get();
}

void DeviceMemory::copy_bytes(const void* host, std::size_t bytes, void* device) {
  check(cudaMemcpyAsync(device, host, bytes, cudaMemcpyHostToDevice, cudaStreamLegacy),
        "uploading");
  // Our own stream does not wait for this one.
  check(cudaStreamSynchronize(cudaStreamLegacy), "uploading");
}

Algorithm::Algorithm(const char* doing, Call call, DeviceMemory& memory)
    : doing_(doing), call_(std::move(call)) {
  // Given a null workspace, a CUB call only reports the size that it needs.
  check(call_(nullptr, workspace_bytes_, nullptr), doing_);
  workspace_ = memory.allocate<unsigned char>(workspace_bytes_);
}

void Algorithm::enqueue(cudaStream_t stream) const {
  std::size_t bytes = workspace_bytes_;
  check(call_(workspace_, bytes, stream), doing_);
}

Algorithm Algorithm::exclusive_sum(Numbers numbers, DeviceMemory& memory) {
  const auto call = [=](void* workspace, std::size_t& bytes, cudaStream_t stream) {
    return cub::DeviceScan::ExclusiveSum(workspace, bytes, numbers.data(), numbers.data(),
                                         static_cast<int>(numbers.size()), stream);
  };
  return {"summing", call, memory};
}

Algorithm Algorithm::histogram(Numbers numbers, Numbers counts, DeviceMemory& memory) {
  const auto levels = static_cast<int>(counts.size()) + 1;
  const auto call = [=](void* workspace, std::size_t& bytes, cudaStream_t stream) {
    return cub::DeviceHistogram::HistogramEven(workspace, bytes, numbers.data(), counts.data(),
                                               levels, 1U, static_cast<std::uint32_t>(levels),
                                               static_cast<int>(numbers.size()), stream);
  };
  return {"making a histogram", call, memory};
}

struct IsAbove {
  std::uint32_t limit;

  ACTIVEDISKS_SHARED bool operator()(std::uint32_t number) const { return number > limit; }
};

Algorithm Algorithm::select_above(Numbers numbers, std::uint32_t limit, std::uint32_t* selected,
                                  std::uint32_t* count, DeviceMemory& memory) {
  const auto call = [=](void* workspace, std::size_t& bytes, cudaStream_t stream) {
    return cub::DeviceSelect::If(workspace, bytes, numbers.data(), selected, count,
                                 static_cast<int>(numbers.size()), IsAbove{limit}, stream);
  };
  return {"selecting", call, memory};
}

}  // namespace activedisks::gpu
