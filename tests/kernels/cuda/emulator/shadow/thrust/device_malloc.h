#pragma once

// As on Thrust's host system, but the memory can run out.

#include <thrust/device_ptr.h>

#include <cstdlib>
#include <new>

#include "tests/kernels/cuda/emulator/runtime.hpp"

namespace thrust {

template <class T>
device_ptr<T> device_malloc(std::size_t count) {
  emulator::Machine& machine = emulator::machine;
  machine.bytes_allocated += count * sizeof(T);
  if (machine.bytes_allocated > machine.gpus.at(machine.current_gpu).free_bytes) {
    throw std::bad_alloc();
  }
  return device_ptr<T>(static_cast<T*>(std::malloc(count * sizeof(T))));
}

}  // namespace thrust
