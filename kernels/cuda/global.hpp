#pragma once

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
  ACTIVEDISKS_SHARED T* operator->() const { return get(); }

 private:
  T* pointer_ = nullptr;
};

}  // namespace activedisks::gpu
