#include "analysis/vicinity.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "activedisks/start.hpp"

namespace activedisks {
namespace {

TEST(Vicinity, HoldsEveryDiskInRangeAndFewOthers) {
  State state = random_start(
      {.disks = 20'000, .packing_fraction = 0.3, .aspect = 3, .fraction_b = 0.5, .diameter_b = 2});
  const Box box = to_diameters(state.system.sides());
  for (std::size_t id = 0; id < state.positions.size(); id += 3)
    state.positions[id] += state.system.sides().times(Position{-2, 5});
  // The first and the last of each species lie in corners.
  const std::vector<std::uint32_t> few{0, 4321, 9999, 10'000, 15'555, 19'999};

  for (const double range : {1.0, 6.0, 13.0}) {
    const Vicinity near = Vicinity::of(state, few, range);
    EXPECT_GE(near.range, range);
    EXPECT_LT(near.disks.ids.size(), 2000U);
    for (std::uint32_t id = 0; id < state.positions.size(); ++id) {
      const bool is_in_range = std::ranges::any_of(few, [&](std::uint32_t other) {
        const Vec2 apart = to_diameters(state.positions[id] - state.positions[other]);
        return std::hypot(std::remainder(apart.x, box.x), std::remainder(apart.y, box.y)) <
               near.range;
      });
      if (!is_in_range) continue;
      const auto found = std::ranges::find(near.disks.ids, id);
      ASSERT_NE(found, near.disks.ids.end()) << id;
      const std::size_t k = found - near.disks.ids.begin();
      EXPECT_EQ(near.disks.positions[k], to_diameters(state.positions[id]));
      EXPECT_EQ(near.disks.diameters[k], id < 10'000 ? 1 : 2);
    }
  }
}

}  // namespace
}  // namespace activedisks
