// The emulator itself: it must do what a GPU does, and object to what a GPU leaves undefined.

#include <gmock/gmock.h>

#include <set>

#include "kernels/cuda/pool.hpp"
#include "tests/kernels/cuda/emulator/device.hpp"

namespace {

using emulator::run_grid;

constexpr std::uint32_t all = ~0U;
__shared__ std::uint32_t scratchpad[64];

TEST(Emulator, ShufflesVotesAndAdds) {
  std::uint32_t total = 0;
  std::vector<std::uint32_t> tickets;
  const auto fault = run_grid(3, 64, [&] {
    const std::uint32_t t = threadIdx.x;
    EXPECT_EQ(__shfl_sync(all, t, 31 - t % 32), t ^ 31);
    EXPECT_EQ(__ballot_sync(all, t % 2 == 0), 0x55555555U);
    EXPECT_EQ(__any_sync(all, t == 40), t >= 32);
    const std::uint32_t ticket = atomicAdd(&total, 1U);
    tickets.resize(192);
    tickets[blockIdx.x * 64 + t] = ticket;
  });
  EXPECT_EQ(fault, std::nullopt);
  EXPECT_EQ(std::set(tickets.begin(), tickets.end()).size(), 192U);
  EXPECT_FALSE(std::ranges::is_sorted(tickets));
}

TEST(Emulator, ExposesAMissingBarrier) {
  for (const bool barrier : {true, false}) {
    int stale = 0;
    run_grid(1, 64, [&] {
      scratchpad[threadIdx.x] = all;
      if (barrier) __syncthreads();
      if (scratchpad[63 - threadIdx.x] != all) ++stale;
    });
    EXPECT_EQ(stale == 0, barrier);
  }
}

TEST(Emulator, ObjectsToCallsThatOnlySomeLanesReach) {
  const std::function<void()> kernels[] = {[] {
                                             if (threadIdx.x != 5) __syncwarp();
                                           },
                                           [] {
                                             if (threadIdx.x < 32) __syncthreads();
                                           },
                                           [] {
                                             if (threadIdx.x < 9) __shfl_sync(all, 1, 0);
                                           },
                                           [] {
                                             if (threadIdx.x % 2 == 0)
                                               return static_cast<void>(__any_sync(all, true));
                                             __any_sync(all, false);
                                           },
                                           [] { __ballot_sync(0xFFFF, true); }};
  for (const auto& kernel : kernels) {
    EXPECT_THAT(run_grid(1, 64, kernel), testing::Optional(testing::HasSubstr("only some")));
  }
}

TEST(Emulator, StartsMemoryAsGarbage) {
  std::set<std::uint32_t> shared_values;
  run_grid(10, 1, [&] { shared_values.insert(std::exchange(scratchpad[0], 0)); });
  EXPECT_EQ(shared_values.size(), 10U);

  activedisks::gpu::Pool pool(activedisks::gpu::Pool::Place::device, 0);
  activedisks::gpu::Arrays memory(pool);
  EXPECT_NE(memory.allocate<std::uint32_t>(100'000)[99'999], 0U);
}

}  // namespace
