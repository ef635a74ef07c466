#include "run/start_memory.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "activedisks/start.hpp"

namespace activedisks {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

StartMemory after(const State& start, std::span<const Position> positions) {
  StartMemory memory(start.system, false);
  memory.recall(start, {start.system, 1000, {positions.begin(), positions.end()}});
  return memory;
}

/// Each disk moves by up to this many diameters along each axis, and all of them by 1000 more.
std::vector<Position> jiggled(const State& state, double reach) {
  std::mt19937_64 random(1);
  std::uniform_int_distribution<std::int64_t> step(to_ticks(1000 - reach), to_ticks(1000 + reach));
  std::vector<Position> positions = state.positions;
  for (Position& r : positions) r += {step(random), step(random)};
  return positions;
}

TEST(StartMemory, CagedDisksRememberHoweverFarTheyDriftTogether) {
  for (const std::uint64_t disks : {30, 1000, 100'000}) {
    const State start = random_start({.disks = disks, .packing_fraction = 0.6});
    EXPECT_THAT(after(start, jiggled(start, 0.15)).what_remains(), HasSubstr("only 0%"));
    EXPECT_FALSE(after(start, jiggled(start, 0.15)).is_forgotten());
    EXPECT_TRUE(after(start, jiggled(start, 1)).is_forgotten());
  }
}

TEST(StartMemory, AStartThatFallsApartAndThenFreezesIsNotForgotten) {
  const State start = random_start({.disks = 1000, .packing_fraction = 0.6});
  const State other = random_start({.disks = 1000, .packing_fraction = 0.6, .seed = 2});
  StartMemory memory(start.system, false);
  memory.remember(start);
  memory.look(100, other.positions);
  memory.look(200, jiggled(other, 0.15));
  EXPECT_FALSE(memory.is_forgotten());
  memory.look(300, jiggled(other, 1));
  EXPECT_EQ(memory.renewal_time(), 300);
}

TEST(StartMemory, DistantDisksMustGoFarEnoughToMeet) {
  const State start = lattice_start({.disks = 1000, .packing_fraction = 0.003});
  EXPECT_FALSE(after(start, jiggled(start, 5)).is_forgotten());
  EXPECT_TRUE(after(start, jiggled(start, 20)).is_forgotten());
}

TEST(StartMemory, ASlabMustEvenOutOrExchangeItsDisks) {
  for (const auto& [disks, aspect] : {std::pair{300U, 64.0}, {4000U, 1 / 8.0}, {100'000U, 1.0}}) {
    const State start = slab_start({.disks = disks, .packing_fraction = 0.4, .aspect = aspect});
    const StartMemory stirred = after(start, jiggled(start, 3));
    EXPECT_FALSE(stirred.is_forgotten());
    EXPECT_THAT(stirred.what_remains(), HasSubstr("neither evened out"));

    std::vector<Position> exchanged = start.positions;
    std::ranges::shuffle(exchanged, std::mt19937_64(1));
    EXPECT_THAT(after(start, exchanged).evidence(), Contains(HasSubstr("exchanged their disks")));
    const double length = to_diameters(start.system.sides().longer());
    EXPECT_THAT(after(start, jiggled(start, length)).evidence(), Contains(HasSubstr("had faded")));
  }
}

TEST(StartMemory, SortedSpeciesMustMix) {
  State start = lattice_start({.disks = 4000, .packing_fraction = 0.4, .fraction_b = 0.5});
  EXPECT_TRUE(after(start, jiggled(start, 3)).is_forgotten());
  std::ranges::sort(start.positions, {}, &Position::x);
  EXPECT_FALSE(after(start, jiggled(start, 3)).is_forgotten());
}

TEST(StartMemory, OrderCountsOnlyWhereTheEquilibriumIsACrystal) {
  const auto at_rest = [](const State& start) { return after(start, jiggled(start, 0.01)); };
  EXPECT_THAT(at_rest(lattice_start({.disks = 1000, .packing_fraction = 0.75})).evidence(),
              ElementsAre(HasSubstr("one crystal")));
  EXPECT_FALSE(at_rest(lattice_start({.disks = 1000, .packing_fraction = 0.7})).is_forgotten());
  EXPECT_FALSE(at_rest(lattice_start({1000, 0.75, 10})).is_forgotten());
  EXPECT_FALSE(at_rest(lattice_start({1000, 0.75, 0, 0, 1e-3})).is_forgotten());
  EXPECT_FALSE(at_rest(slab_start({.disks = 1000, .packing_fraction = 0.75})).is_forgotten());
}

}  // namespace
}  // namespace activedisks
