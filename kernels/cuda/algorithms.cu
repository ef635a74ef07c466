#include <thrust/device_free.h>
#include <thrust/device_malloc.h>
#include <thrust/device_ptr.h>

// Built for two kinds of PTX, CUB's choice between them draws a false warning from GCC 12.
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <cub/device/device_scan.cuh>

#include "kernels/cuda/algorithms.hpp"
#include "kernels/cuda/runtime.hpp"

namespace activedisks::gpu {

std::byte* allocate_on_device(std::size_t bytes) {
  try {
    return thrust::device_malloc<std::byte>(bytes).get();
  } catch (const std::bad_alloc& error) {
    forget_failure();
    throw DeviceError("cannot allocate " + std::to_string((bytes >> 20) + 1) +
                      " MiB more of GPU memory: " + error.what());
  }
}

void free_on_device(std::byte* memory) noexcept {
  try {
    thrust::device_free(thrust::device_pointer_cast(memory));
  } catch (const std::exception& error) {
    report_release(error.what());
  }
}

namespace {

/// Given a null workspace, CUB only reports the size that it needs, which this returns.
std::size_t call_scan(std::uint32_t* numbers, std::size_t count, std::span<std::byte> workspace,
                      cudaStream_t stream) {
  std::size_t bytes = workspace.size();
  check(cub::DeviceScan::ExclusiveSum(workspace.data(), bytes, numbers, numbers,
                                      static_cast<int>(count), stream),
        "summing");
  return bytes;
}

}  // namespace

std::size_t scan_workspace(std::size_t numbers) { return call_scan(nullptr, numbers, {}, nullptr); }

void scan(std::span<std::uint32_t> numbers, std::span<std::byte> workspace, cudaStream_t stream) {
  call_scan(numbers.data(), numbers.size(), workspace, stream);
}

}  // namespace activedisks::gpu
