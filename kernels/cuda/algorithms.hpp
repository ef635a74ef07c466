#pragma once

// Device memory from Thrust, and the algorithms from CUB. Their headers are slow to
// compile, so algorithms.cu alone includes them.

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace activedisks::gpu {

/// Owns device arrays, for as long as it lives. Its calls block, so they belong to start-up.
class DeviceMemory {
 public:
  /// Uninitialised.
  template <class T>
  T* allocate(std::size_t count) {
    return static_cast<T*>(allocate_bytes(count * sizeof(T)));
  }

  template <class T>
  T* upload(std::span<const T> items) {
    T* array = allocate<T>(items.size());
    copy_bytes(items.data(), items.size_bytes(), array);
    return array;
  }

  template <class T>
  T* upload(const std::vector<T>& items) {
    return upload(std::span<const T>(items));
  }

 private:
  struct Free {
    void operator()(unsigned char* array) const noexcept;
  };

  void* allocate_bytes(std::size_t bytes);
  static void copy_bytes(const void* host, std::size_t bytes, void* device);

  std::vector<std::unique_ptr<unsigned char, Free>> arrays_;
};

/// A call of CUB on arrays in device memory. It allocates only when it is made.
class Algorithm {
 public:
  using Numbers = std::span<std::uint32_t>;

  /// Replaces each number by the sum of those before it.
  static Algorithm exclusive_sum(Numbers numbers, DeviceMemory& memory);
  /// counts[i] is how many of the numbers are i + 1.
  static Algorithm histogram(Numbers numbers, Numbers counts, DeviceMemory& memory);
  static Algorithm select_above(Numbers numbers, std::uint32_t limit, std::uint32_t* selected,
                                std::uint32_t* count, DeviceMemory& memory);

  void enqueue(cudaStream_t stream) const;

 private:
  using Call = std::function<cudaError_t(void* workspace, std::size_t& bytes, cudaStream_t)>;

  Algorithm(const char* doing, Call call, DeviceMemory& memory);

  const char* doing_;
  Call call_;
  std::size_t workspace_bytes_ = 0;
  void* workspace_ = nullptr;
};

}  // namespace activedisks::gpu
