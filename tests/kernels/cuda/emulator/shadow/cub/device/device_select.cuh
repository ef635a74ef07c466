#pragma once

#include <algorithm>

#include "tests/kernels/cuda/emulator/runtime.hpp"

namespace cub {

struct DeviceSelect {
  template <class T, class Predicate>
  static cudaError_t If(void* workspace, std::size_t& bytes, const T* in, T* out, T* count,
                        int size, Predicate predicate, cudaStream_t stream) {
    return emulator::call_cub(workspace, bytes, stream,
                              [=] { *count = std::copy_if(in, in + size, out, predicate) - out; });
  }
};

}  // namespace cub
