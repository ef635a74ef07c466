// Uploads, downloads and the clearing of memory. As calls to the runtime, these would take several
// for each system. As a kernel, they take one launch for all.

#include "kernels/cuda/batch.cuh"
#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"

namespace activedisks::gpu {
namespace {

__global__ void __launch_bounds__(block_size) transfer_words(Batch<Transfer> batch) {
  constexpr std::uint32_t rows = Transfer::words_per_thread;
  const Duty<Transfer> duty = duty_in(batch);
  const Transfer task = duty.task;
  const std::uint64_t first = std::uint64_t{duty.block} * rows * block_size + threadIdx.x;
  if (first >= task.words) return;
  // The host's memory is far away, so all the loads set out before the first store.
  std::uint32_t words[rows];
#pragma unroll
  for (std::uint32_t row = 0; row < rows; ++row) {
    const std::uint64_t at = first + row * block_size;
    words[row] = !task.from.is_null() && at < task.words ? task.from[at] : 0;
  }
#pragma unroll
  for (std::uint32_t row = 0; row < rows; ++row) {
    if (const std::uint64_t at = first + row * block_size; at < task.words)
      task.to[at] = words[row];
  }
}

}  // namespace

void transfer(Batch<Transfer> batch, cudaStream_t stream) {
  launch(transfer_words, {batch.blocks, block_size}, stream, batch);
}

}  // namespace activedisks::gpu
