#pragma once

#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/tasks.hpp"
#include "kernels/cuda/warp.cuh"

namespace activedisks::gpu {

/// What a block has to do: its task, and its number among that task's blocks.
template <class Task>
struct Duty {
  const Task& task;
  std::uint32_t block;

  /// Among the threads of the task, if its blocks have `block_size` each.
  __device__ std::uint32_t thread() const { return block * block_size + threadIdx.x; }
};

template <class Task>
__device__ inline Duty<Task> duty_in(Batch<Task> batch) {
  std::uint32_t index = 0;
  std::uint32_t first = 0;
#pragma unroll 1
  for (std::uint32_t step = batch.length / 2; step > 0; step /= 2) {
    if (const std::uint32_t later = batch.firsts[index + step]; later <= blockIdx.x) {
      index += step;
      first = later;
    }
  }
  return {batch.tasks[index], blockIdx.x - first};
}

}  // namespace activedisks::gpu
