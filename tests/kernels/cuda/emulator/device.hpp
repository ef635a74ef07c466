#pragma once

// What nvcc gives to device code, for the host compiler.

#include <cuda_runtime_api.h>

#include <bit>
#include <concepts>
#include <cstdint>

#include "tests/kernels/cuda/emulator/grid.hpp"

#undef __global__
#undef __device__
#undef __shared__
#undef __launch_bounds__
#undef __grid_constant__
#define __global__
#define __grid_constant__
#define __device__
#define __launch_bounds__(...)
#define __builtin_assume(fact) ((fact) ? void() : __builtin_trap())
// Blocks run one at a time, so they can share statics. The section lets the emulator find them all.
#define __shared__ static __attribute__((section("emulated_shared")))

using emulator::blockIdx;
using emulator::threadIdx;

template <std::integral T>
T __shfl_sync(std::uint32_t mask, T value, int source, int line = __builtin_LINE()) {
  return static_cast<T>(emulator::shuffle(mask, value, source, line));
}

inline std::uint32_t __ballot_sync(std::uint32_t mask, bool vote, int line = __builtin_LINE()) {
  return emulator::ballot(mask, vote, line);
}

inline bool __any_sync(std::uint32_t mask, bool vote, int line = __builtin_LINE()) {
  return emulator::ballot(mask, vote, line) != 0;
}

inline std::uint32_t __match_any_sync(std::uint32_t mask, std::uint32_t value,
                                      int line = __builtin_LINE()) {
  return emulator::match(mask, value, line);
}

inline void __syncwarp(std::uint32_t mask = ~0U, int line = __builtin_LINE()) {
  emulator::warp_barrier(mask, line);
}

inline void __syncthreads(int line = __builtin_LINE()) { emulator::block_barrier(line); }

/// Other threads may run before it, but not during it.
template <class T, class Update>
T update_atomically(volatile T* address, Update update) {
  emulator::let_others_run();
  const T old = *address;
  *address = update(old);
  return old;
}

template <class T>
T atomicAdd(T* address, T value) {
  return update_atomically(address, [&](T old) { return old + value; });
}

template <class T>
T atomicOr(T* address, T value) {
  return update_atomically(address, [&](T old) { return old | value; });
}

template <class T>
T atomicExch(T* address, T value) {
  return update_atomically(address, [&](T /*old*/) { return value; });
}

template <class T>
T atomicCAS(T* address, T expected, T value) {
  return update_atomically(address, [&](T old) { return old == expected ? value : old; });
}

inline double __longlong_as_double(std::int64_t bits) { return std::bit_cast<double>(bits); }
inline int __double2hiint(double real) { return std::bit_cast<std::int64_t>(real) >> 32; }
inline std::uint32_t __umulhi(std::uint32_t a, std::uint32_t b) {
  return std::uint64_t{a} * b >> 32;
}
inline int __popc(std::uint32_t bits) { return std::popcount(bits); }
inline int __ffs(std::uint32_t bits) { return bits == 0 ? 0 : std::countr_zero(bits) + 1; }
