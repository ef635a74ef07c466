#pragma once

// As on Thrust's host system, but the memory can run out.

#include <thrust/device_ptr.h>

#include <cstdlib>
#include <new>

#include "tests/kernels/cuda/emulator/runtime.hpp"

namespace thrust {

template <class T>
device_ptr<T> device_malloc(std::size_t count) {
  const std::scoped_lock lock(emulator::runtime_mutex);
  emulator::Machine& machine = emulator::machine;
  if (machine.bytes_allocated + count * sizeof(T) > machine.gpus.at(machine.current_gpu).free_bytes) {
    throw std::bad_alloc();
  }
  machine.bytes_allocated += count * sizeof(T);
  ++machine.device_allocations;
  return device_ptr<T>(static_cast<T*>(std::malloc(count * sizeof(T))));
}

}  // namespace thrust
