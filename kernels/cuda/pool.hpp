#pragma once

// Memory for systems that come and go. The runtime's own calls are slow, and to free memory it
// waits for the whole device. So they are made for large slabs, which many systems share.

#include <algorithm>
#include <cstddef>
#include <map>
#include <mutex>
#include <set>
#include <span>
#include <utility>
#include <vector>

namespace activedisks::gpu {

/// Any thread may use it.
class Pool {
 public:
  enum class Place { device, page_locked_host };

  Pool(Place place, int device) : place_(place), device_(device) {}
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  /// Uninitialised. Throws DeviceError if there is no more.
  std::span<std::byte> take(std::size_t bytes);
  /// The device must be done with it. A slab that is left empty goes back to the runtime.
  void give_back(std::span<std::byte> block) noexcept;

 private:
  void add_slab(std::size_t least);
  void add_gap(std::byte* begin, std::size_t bytes);
  /// Returns its size.
  std::size_t remove_gap(std::byte* begin);

  Place place_;
  int device_;
  std::mutex mutex_;
  /// The sizes of the slabs and of the gaps in them, by where they begin.
  std::map<std::byte*, std::size_t> slabs_;
  std::map<std::byte*, std::size_t> gaps_;
  std::set<std::pair<std::size_t, std::byte*>> gaps_by_size_;
  std::size_t bytes_held_ = 0;
};

/// Owns arrays from a pool, for as long as it lives.
class Arrays {
 public:
  explicit Arrays(Pool& pool) : pool_(pool) {}
  Arrays(const Arrays&) = delete;
  Arrays& operator=(const Arrays&) = delete;
  ~Arrays() {
    for (const std::span<std::byte> block : blocks_) pool_.give_back(block);
  }

  /// Uninitialised.
  template <class T>
  T* allocate(std::size_t count) {
    blocks_.reserve(blocks_.size() + 1);
    return reinterpret_cast<T*>(blocks_.emplace_back(pool_.take(count * sizeof(T))).data());
  }

  /// Replaces an array that is too short by one at least twice as long, and copies nothing. The old
  /// one stays, since queued work may still use it.
  template <class T>
  void grow(std::span<T>& array, std::size_t count) {
    if (array.size() >= count) return;
    const std::size_t size = std::max(count, 2 * array.size());
    array = {allocate<T>(size), size};
  }

 private:
  Pool& pool_;
  std::vector<std::span<std::byte>> blocks_;
};

}  // namespace activedisks::gpu
