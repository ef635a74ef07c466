#pragma once

// Finds data races in kernels. They are compiled with -fsanitize=thread, but not linked with its
// library: the calls that the compiler plants at each access to memory come here.
//
// Within a launch, only __syncwarp and __syncthreads order the accesses of two threads. A vote or a
// shuffle does not, although the lanes wait for each other there.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "tests/kernels/cuda/emulator/runtime.hpp"

namespace emulator {

/// Where a thread has got to.
struct Moment {
  std::uint32_t block = 0;
  std::uint32_t thread = 0;
  std::uint32_t warp_barriers = 0;
  std::uint32_t block_barriers = 0;
};

/// Two atomic or volatile accesses do not race with each other.
enum class Access : std::uint8_t { read, write, volatile_read, volatile_write };

/// Each launch begins with this, and each block with the second, for its shared memory.
void forget_accesses();
void forget_accesses(const void* begin, const void* end);

/// Since the launch began.
std::vector<Written> written_runs();

/// Records the access, and returns whether it races with an earlier one.
bool races(const void* address, std::size_t bytes, Access access, Moment now);

}  // namespace emulator
