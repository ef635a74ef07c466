#pragma once

#include <span>

#include "kernels/cuda/algorithms.hpp"
#include "kernels/cuda/runtime.hpp"

namespace activedisks::gpu {

/// An array on the device, and places on the host where its copies land in turn.
template <class T>
class Mirrored {
 public:
  Mirrored(T* device, std::size_t size, std::size_t places)
      : device_(device), size_(size), places_(places), host_(make_pinned<T>(size * places)) {}
  Mirrored(std::size_t size, std::size_t places, DeviceMemory& memory)
      : Mirrored(memory.allocate<T>(size), size, places) {}

  T* device() const { return device_; }
  std::size_t size() const { return size_; }

  void enqueue_download(std::size_t count, cudaStream_t stream) {
    enqueue_copy(place(sent_++), device_, count, cudaMemcpyDeviceToHost, stream);
  }
  /// The oldest copy that has not been taken. The caller has waited for it.
  std::span<const T> take(std::size_t count) { return {place(taken_++), count}; }

 private:
  T* place(std::uint64_t copy) const { return host_.get() + copy % places_ * size_; }

  T* device_;
  std::size_t size_;
  std::size_t places_;
  Pinned<T> host_;
  std::uint64_t sent_ = 0;
  std::uint64_t taken_ = 0;
};

}  // namespace activedisks::gpu
