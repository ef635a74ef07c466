#pragma once

// What only nvcc can read. The tests' emulator replaces this one file.

#include <cuda_runtime.h>

#include "kernels/cuda/runtime.hpp"

namespace activedisks::gpu {

/// The only launch in the engine.
template <class... Arguments>
void launch(void (*kernel)(Arguments...), Grid grid, cudaStream_t stream, Arguments... arguments) {
  kernel<<<grid.blocks, grid.threads, grid.shared_bytes, stream>>>(arguments...);
  check(cudaGetLastError(), "launching a kernel");
}

/// The `shared_bytes` that the launch gave this block.
__device__ inline char* dynamic_shared() {
  extern __shared__ __align__(16) char memory[];
  return memory;
}

}  // namespace activedisks::gpu
