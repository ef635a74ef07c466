// The emulator's search for data races. This file is compiled as the kernels are.

#include <gmock/gmock.h>

#include "tests/kernels/cuda/emulator/device.hpp"

namespace {

using emulator::run_grid;
using testing::HasSubstr;
using testing::Optional;

constexpr std::uint32_t all = ~0U;
__shared__ std::uint32_t board[64];

/// Each thread writes a word, calls `between`, and reads the word of the thread `apart` from it.
std::optional<std::string> exchange(std::uint32_t apart, void (*between)()) {
  std::vector<std::uint32_t> seen(64);
  return run_grid(1, 64, [&] {
    board[threadIdx.x] = threadIdx.x;
    between();
    seen[threadIdx.x] = board[threadIdx.x ^ apart];
  });
}

TEST(Races, OnlyBarriersOrderMemory) {
  const auto race = Optional(HasSubstr("data race in shared memory"));
  EXPECT_THAT(exchange(1, [] {}), race);
  EXPECT_THAT(exchange(1, [] { __ballot_sync(all, true); }), race);
  EXPECT_THAT(exchange(1, [] { __any_sync(all, true); }), race);
  EXPECT_THAT(exchange(1, [] { __shfl_sync(all, 1, threadIdx.x ^ 1); }), race);
  EXPECT_EQ(exchange(1, [] { __syncwarp(); }), std::nullopt);
  EXPECT_THAT(exchange(32, [] { __syncwarp(); }), race);
  EXPECT_EQ(exchange(32, [] { __syncthreads(); }), std::nullopt);
}

TEST(Races, AWriteMustWaitForEveryReader) {
  std::vector<std::uint32_t> seen(32);
  const auto fault = run_grid(1, 32, [&] {
    seen[threadIdx.x] = board[0];
    if (__any_sync(all, true) && threadIdx.x == 0) board[0] = 1;
  });
  EXPECT_THAT(fault, Optional(HasSubstr("data race")));
}

TEST(Races, BlocksShareOnlyThroughAtomics) {
  std::vector<std::uint32_t> total(1);
  EXPECT_EQ(run_grid(2, 32, [&] { atomicAdd(total.data(), 1U); }), std::nullopt);
  EXPECT_THAT(run_grid(2, 1, [&] { ++total[0]; }), Optional(HasSubstr("race in global memory")));
}

TEST(Races, AnAccessBeyondAnArrayIsAFault) {
  std::vector<std::uint32_t> array(31);
  EXPECT_THAT(run_grid(1, 32, [data = array.data()] { data[threadIdx.x] = 1; }),
              Optional(HasSubstr("outside any array")));
}

}  // namespace
