#pragma once

// Takes the place of the file of this name in kernels/cuda, whose <<< >>> only nvcc can read.

#include "kernels/cuda/runtime.hpp"
#include "tests/kernels/cuda/emulator/device.hpp"
#include "tests/kernels/cuda/emulator/runtime.hpp"

#define __CUDA_ARCH_LIST__ (10 * emulator::machine.oldest_code)

namespace activedisks::gpu {

template <class... Arguments>
void launch(void (*kernel)(Arguments...), Grid grid, cudaStream_t stream, Arguments... arguments) {
  using emulator::machine;
  const std::scoped_lock lock(emulator::runtime_mutex);
  ++machine.kernel_launches;
  // As with <<< >>>, a failure shows only in cudaGetLastError.
  static_cast<void>(emulator::enqueue(stream, [=] {
    ++machine.kernels_run;
    if (machine.fault || machine.skips_work) return;
    machine.fault = emulator::run_grid(
        grid.blocks, grid.threads, [&] { kernel(arguments...); }, grid.shared_bytes);
  }));
  check(cudaGetLastError(), "launching a kernel");
}

using emulator::dynamic_shared;

}  // namespace activedisks::gpu
