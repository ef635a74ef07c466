#pragma once

#include <cstddef>

#include "model/host_device.hpp"

namespace activedisks::gpu {

/// A pointer into global memory. The compiler knows that of a kernel's arguments, but not of a
/// pointer that a kernel loads. It would then allow for every kind of memory at each access, and
/// for lanes that read different values from one address.
template <class T>
class Global {
 public:
  Global() = default;
  ACTIVEDISKS_SHARED Global(T* pointer) : pointer_(pointer) {}

  ACTIVEDISKS_SHARED T* get() const {
    T* pointer = pointer_;
#ifdef __CUDA_ARCH__
    __builtin_assume(__isGlobal(pointer));
#endif
    return pointer;
  }
  ACTIVEDISKS_SHARED operator T*() const { return get(); }
  /// Not through `get`, whose assumption CUDA leaves unspecified for a null pointer.
  ACTIVEDISKS_SHARED bool is_null() const { return pointer_ == nullptr; }
  ACTIVEDISKS_SHARED T* operator->() const { return get(); }
  bool operator==(std::nullptr_t) const = delete;

 private:
  T* pointer_ = nullptr;
};

}  // namespace activedisks::gpu
