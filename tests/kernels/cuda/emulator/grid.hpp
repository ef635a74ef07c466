#pragma once

// Runs a kernel on the host, with a fiber for each thread. Blocks and lanes go in shuffled order,
// and a lane runs as far ahead of the others as its warp calls let it.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "tests/kernels/cuda/emulator/races.hpp"

namespace emulator {

struct Index {
  std::uint32_t x;
};
inline Index threadIdx;  // NOLINT(readability-identifier-naming): CUDA's name.
inline Index blockIdx;   // NOLINT(readability-identifier-naming): CUDA's name.

/// Returns what the kernel did wrong, if anything.
std::optional<std::string> run_grid(std::uint32_t blocks, std::uint32_t threads,
                                    const std::function<void()>& kernel,
                                    std::size_t shared_bytes = 0);
/// Where those bytes are.
char* dynamic_shared();

// `line` tells one call from another: all lanes must make the same calls in the same order.

/// Waits for the source lane alone.
std::uint64_t shuffle(std::uint32_t mask, std::uint64_t value, int source, int line);
std::uint32_t ballot(std::uint32_t mask, bool vote, int line);
/// The lanes that have the same value.
std::uint32_t match(std::uint32_t mask, std::uint64_t value, int line);
/// Only these two order memory.
void warp_barrier(std::uint32_t mask, int line);
void block_barrier(int line);
void let_others_run();

/// Ends the launch if the access races with another, or lies outside any array.
void watch(const void* address, std::size_t bytes, Access access);

}  // namespace emulator
