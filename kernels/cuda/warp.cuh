#pragma once

// Warp-wide building blocks, for blocks of one warp. All 32 lanes must make every call together.

#include <cstdint>

#include "kernels/cuda/layout.hpp"
#include "kernels/cuda/runtime.hpp"

namespace activedisks::gpu {

inline constexpr std::uint32_t all_lanes = 0xFFFFFFFF;

__device__ inline std::uint32_t lane() { return threadIdx.x; }
__device__ inline std::uint32_t this_lane() { return 1U << lane(); }
__device__ inline std::uint32_t lanes_before() { return this_lane() - 1; }

__device__ inline std::uint32_t at_most(std::uint32_t a, std::uint32_t b) { return a < b ? a : b; }

/// CUDA's atomics know this width by another name than std::uint64_t.
using Wide = unsigned long long;
__device__ inline Wide* wide(std::uint64_t* word) { return reinterpret_cast<Wide*>(word); }

template <class T>
__device__ inline T from_lane(T value, std::uint32_t source) {
  return __shfl_sync(all_lanes, value, static_cast<int>(source));
}

template <class T>
__device__ inline Vector2<T> from_lane(Vector2<T> value, std::uint32_t source) {
  const T x = from_lane(value.x, source);
  return {x, from_lane(value.y, source)};
}

/// Numbers the lanes that `join`, in order, from `count` on, and adds them to it.
__device__ inline std::uint32_t queue_up(bool join, std::uint32_t& count) {
  const std::uint32_t joining = __ballot_sync(all_lanes, join);
  const std::uint32_t place = count + __popc(joining & lanes_before());
  count += __popc(joining);
  return place;
}

/// Takes `amount` from a pool that all warps share. Returns how much had been taken before.
template <class T>
__device__ inline T reserve(T* taken, T amount) {
  T before = 0;
  if (lane() == 0) before = atomicAdd(taken, amount);
  return from_lane(before, 0);
}

/// The most that a lane moves with one instruction.
struct alignas(16) Run {
  std::uint32_t words[4];
};

/// Zeroes memory that starts on a multiple of 16 bytes, up to the next such multiple after `bytes`.
__device__ inline void zero(void* memory, std::uint32_t bytes) {
  constexpr std::uint32_t row = warp_size * sizeof(Run);
#pragma unroll 1
  for (std::uint32_t first = lane() * sizeof(Run); first < bytes; first += 4 * row) {
#pragma unroll
    for (std::uint32_t k = 0; k < 4; ++k) {
      if (first + k * row < bytes)
        reinterpret_cast<Run*>(static_cast<char*>(memory) + first)[k * warp_size] = {};
    }
  }
}

/// In shared memory: for each key, the lanes that have entered it. Keys may share an entry, so an
/// answer may name too many lanes, but never too few.
struct LaneTable {
  std::uint32_t* entries;
  /// A key's entry is its bits under this mask, but no later one than `last`.
  std::uint32_t mask;
  std::uint32_t last;

  /// `size` is a power of two.
  __device__ static LaneTable wrapping(std::uint32_t* entries, std::uint32_t size) {
    return {entries, size - 1, ~0U};
  }
  /// Only keys below `size` may be entered, and they share nothing. It takes one entry more.
  __device__ static LaneTable exact(std::uint32_t* entries, std::uint32_t size) {
    return {entries, ~0U, size};
  }

  __device__ void enter(std::uint32_t key) const { atomicOr(&entries[key & mask], this_lane()); }
  __device__ void erase(std::uint32_t key) const { entries[key & mask] = 0; }
  __device__ std::uint32_t at(std::uint32_t key) const {
    return entries[at_most(key & mask, last)];
  }
};

}  // namespace activedisks::gpu
