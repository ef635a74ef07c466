#pragma once

// Warp-wide building blocks, for blocks of one warp. All 32 lanes must make every call together.

#include <cstdint>

#include "kernels/cuda/layout.hpp"

namespace activedisks::gpu {

inline constexpr std::uint32_t all_lanes = 0xFFFFFFFF;
/// For kernels that give a thread to each disk. The others give a cell a block of one warp.
inline constexpr std::uint32_t block_size = 128;

inline std::uint32_t blocks_for(std::uint32_t threads) {
  return (threads + block_size - 1) / block_size;
}

__device__ inline std::uint32_t thread_number() { return blockIdx.x * block_size + threadIdx.x; }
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

/// In shared memory: for each key, the lanes that have entered it. Keys that differ by a multiple
/// of `size` share their entry, so an answer may name too many lanes, but never too few.
template <std::uint32_t size>
struct LaneTable {
  std::uint32_t entries[size];

  __device__ void clear() {
#pragma unroll
    for (std::uint32_t first = 0; first < size; first += warp_size) entries[first + lane()] = 0;
  }
  __device__ void enter(std::uint32_t key) { atomicOr(&entries[key % size], this_lane()); }
  __device__ void erase(std::uint32_t key) {
    static_cast<volatile std::uint32_t*>(entries)[key % size] = 0;
  }
  __device__ std::uint32_t at(std::uint32_t key) const { return entries[key % size]; }
};

}  // namespace activedisks::gpu
