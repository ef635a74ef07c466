#pragma once

#include <algorithm>

#include "tests/kernels/cuda/emulator/runtime.hpp"

namespace cub {

struct DeviceHistogram {
  template <class T>
  static cudaError_t HistogramEven(void* workspace, std::size_t& bytes, const T* samples, T* counts,
                                   int levels, T lower, T upper, int size, cudaStream_t stream) {
    return emulator::call_cub(workspace, bytes, stream, [=] {
      std::fill_n(counts, levels - 1, 0);
      std::for_each_n(samples, size, [&](std::uint64_t sample) {
        if (sample >= lower && sample < upper) {
          ++counts[(sample - lower) * (levels - 1) / (upper - lower)];
        }
      });
    });
  }
};

}  // namespace cub
