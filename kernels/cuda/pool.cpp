#include "kernels/cuda/pool.hpp"

#include "kernels/cuda/algorithms.hpp"
#include "kernels/cuda/runtime.hpp"

// These let the tests' emulator see an access between two blocks. They do nothing without ASan.
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(begin, bytes) static_cast<void>(0)
#define ASAN_UNPOISON_MEMORY_REGION(begin, bytes) static_cast<void>(0)
#endif

namespace activedisks::gpu {
namespace {

constexpr std::size_t largest_shared_slab = 32 << 20;

/// Blocks are aligned as the runtime's are, and never touch.
std::size_t padded(std::size_t bytes) {
  constexpr std::size_t alignment = 256;
  return (bytes / alignment + 1) * alignment;
}

}  // namespace

void Pool::add_gap(std::byte* begin, std::size_t bytes) {
  if (bytes == 0) return;
  gaps_[begin] = bytes;
  gaps_by_size_.insert({bytes, begin});
}

std::size_t Pool::remove_gap(std::byte* begin) {
  const std::size_t bytes = gaps_.extract(begin).mapped();
  gaps_by_size_.erase({bytes, begin});
  return bytes;
}

void Pool::add_slab(std::size_t least) {
  // Growing by a share of what it holds takes few calls, and wastes little.
  const std::size_t bytes = std::max(least, padded(std::min(bytes_held_ / 8, largest_shared_slab)));
  select_device(device_);
  void* slab = nullptr;
  if (place_ == Place::device) {
    slab = allocate_on_device(bytes);
  } else {
    check(cudaMallocHost(&slab, bytes), "allocating page-locked host memory");
  }
  ASAN_POISON_MEMORY_REGION(slab, bytes);
  slabs_[static_cast<std::byte*>(slab)] = bytes;
  bytes_held_ += bytes;
  add_gap(static_cast<std::byte*>(slab), bytes);
}

std::span<std::byte> Pool::take(std::size_t bytes) {
  const std::size_t size = padded(bytes);
  const std::scoped_lock lock(mutex_);
  const auto best_fit = [&] { return gaps_by_size_.lower_bound({size, nullptr}); };
  if (best_fit() == gaps_by_size_.end()) add_slab(size);
  std::byte* const begin = best_fit()->second;
  add_gap(begin + size, remove_gap(begin) - size);
  ASAN_UNPOISON_MEMORY_REGION(begin, bytes);
  return {begin, bytes};
}

void Pool::give_back(std::span<std::byte> block) noexcept {
  ASAN_POISON_MEMORY_REGION(block.data(), block.size());
  std::unique_lock lock(mutex_);
  const auto [slab, slab_bytes] = *std::prev(slabs_.upper_bound(block.data()));
  std::byte* begin = block.data();
  std::byte* end = begin + padded(block.size());
  if (end != slab + slab_bytes && gaps_.contains(end)) end += remove_gap(end);
  if (const auto after = gaps_.lower_bound(begin); begin != slab && after != gaps_.begin()) {
    const auto [before, bytes] = *std::prev(after);
    if (before + bytes == begin) begin -= remove_gap(before);
  }
  if (begin != slab || end != slab + slab_bytes) return add_gap(begin, end - begin);

  slabs_.erase(slab);
  bytes_held_ -= slab_bytes;
  lock.unlock();
  ASAN_UNPOISON_MEMORY_REGION(slab, slab_bytes);
  report_release(cudaSetDevice(device_));
  place_ == Place::device ? free_on_device(slab) : report_release(cudaFreeHost(slab));
}

}  // namespace activedisks::gpu
