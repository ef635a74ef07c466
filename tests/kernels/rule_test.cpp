#include "kernels/rule.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "kernels/filter.hpp"
#include "kernels/schedule.hpp"

namespace activedisks {
namespace {

TEST(Filter, RefusesWithTheChanceOfBoltzmann) {
  for (int power = -30; power < 5; ++power) {
    const float work = -std::ldexp(1.3F, power);
    EXPECT_NEAR(Filter::chance_of_refusal(work) / -std::expm1(work), 1, 1e-5) << work;
  }
  EXPECT_FALSE(Filter::refuses(0, 0));
  EXPECT_TRUE(Filter::refuses(-100, UINT32_MAX));
}

TEST(Rule, FoldingMirrorsAsOftenAsNeeded) {
  for (std::int64_t unfolded = -(9LL << 30); unfolded <= 9LL << 30; unfolded += 1 << 26) {
    std::int64_t step = unfolded;
    while (std::abs(step) > quarter_turn) step = (step > 0 ? 2LL : -2LL) * quarter_turn - step;
    ASSERT_EQ(fold(static_cast<std::uint32_t>(unfolded)), step);
  }
}

TEST(Rule, OppositeNoiseGivesExactlyOppositeMoves) {
  for (const double tau : {0.0, 1e-6, 1.0, 100.0, 1e10}) {
    const Rule rule = make_rule({.persistence_time = tau, .translational_noise = 0.37});
    for (std::uint32_t bits = 0; bits < 65536; ++bits) {
      const std::int32_t xi = centred(bits);
      const std::uint32_t phase = bits * 65537;
      ASSERT_EQ(centred(65535 - bits), -xi);
      const Walk walk;
      ASSERT_EQ(
          rule.kick(walk, Species::a, false, phase) + rule.kick(walk, Species::a, false, ~phase),
          Phase{});
      ASSERT_EQ(rule.move(walk, true, phase, {}) + rule.move(walk, true, ~phase, {}), Point{});
      ASSERT_EQ(rule.move(walk, false, 0, {phase, bits}) +
                    rule.move(walk, false, 0, {0U - phase, 0U - bits}),
                Point{});
    }
  }
}

TEST(Rule, RoundsToTheNearestWithHalvesAwayFromZero) {
  for (const float factor : {0.5F, 0.49999997F, 0.50000006F, 0.3F, 1638.4F}) {
    for (std::int32_t value = -65535; value <= 65535; ++value) {
      ASSERT_EQ(Scale{factor}(value), std::lround(static_cast<float>(value) * factor));
    }
  }
}

TEST(Rule, HasTheAmplitudesOfTheModel) {
  const Rule rule = make_rule({.persistence_time = 100, .translational_noise = 0.5});
  EXPECT_EQ(rule.move(Walk(), false, 0, {quarter_turn, 0}).x, to_ticks(0.1));
  EXPECT_EQ(rule.move(Walk(), false, 0, rule.kick(Walk(), Species::a, false, 65535)).x,
            to_ticks(0.01));
  EXPECT_NEAR(rule.move(Walk(), true, 65535, {}).x, to_ticks(0.05), 1);
  EXPECT_EQ(rule.kick(Walk(), Species::a, true, 65535), Phase{});
}

TEST(Rule, TossesItsCoinAlikeForEveryDisk) {
  constexpr std::uint32_t choices_for_a_disk = 4096;  // In a cell of a million.
  for (const double share : {0.0, 0.01, 0.5, 0.9, 1.0}) {
    const Rule rule = make_rule({.translational_noise = 1, .noise_share = share});
    for (const std::uint32_t disk : {0, 1, 777, 1'048'575}) {
      int thermal = 0;
      for (std::uint32_t k = 0; k < choices_for_a_disk; ++k) {
        thermal += rule.is_thermal(disk * choices_for_a_disk + k) ? 1 : 0;
      }
      EXPECT_NEAR(thermal, share * choices_for_a_disk, 3);
    }
  }
}

TEST(Board, DividesBothSidesOrNeither) {
  const auto cells = [](double x, double y) {
    const Board board = make_board({.box = to_ticks(x), .box_y = to_ticks(y)}, 20);
    return std::pair{board.x.cells, board.y.cells};
  };
  EXPECT_EQ(cells(130, 45), std::pair(6, 2));
  EXPECT_EQ(cells(6, 130), std::pair(2, 6));
  EXPECT_EQ(cells(130, 5.9), std::pair(1, 1));
  EXPECT_EQ(cells(39, 10), std::pair(1, 1));
}

TEST(Rule, DisksAtExactlyOneDiameterDoNotOverlap) {
  EXPECT_FALSE(overlap({0, 0}, {diameter / 5 * 3, diameter / 5 * 4}));
  EXPECT_TRUE(overlap({0, 1}, {diameter / 5 * 3, diameter / 5 * 4}));
}

TEST(Board, PlacesEveryPositionInsideACellAndBack) {
  const Board board = make_board({.box = to_ticks(47.3)}, 3);
  ASSERT_EQ(board.x.cells, 14);
  const Position shift = board.shift({1, 0});
  for (std::int32_t column = -20; column < 40; ++column) {
    for (const std::int64_t nudge : {-1, 0, 1}) {
      const Position position =
          shift + Position{board.x.edge(column) + nudge, -7 * board.x.length + nudge};
      const Place place = board.place(position, shift);
      ASSERT_TRUE(widened({board.x.width(place.cell.x), board.x.width(place.cell.y)}, 0)
                      .contains(place.point));
      ASSERT_EQ(board.position(shift + board.corner(place.cell), place.point, place.winding),
                position);
    }
  }
}

TEST(Board, MovesOnceInEachPeriod) {
  for (const auto& [width, period] : {std::pair{31.0, 64U}, {32.0, 256U}}) {
    const Board board = make_board({.box = to_ticks(4 * width)}, width);
    EXPECT_EQ(board.shift({1, period}), board.shift({1, 2 * period - 1}));
    EXPECT_NE(board.shift({1, period}), board.shift({1, period - 1}));
  }
}

TEST(Board, KeepsCellsWithinItsIntegers) {
  EXPECT_EQ(make_board({.box = to_ticks(1000)}, 1000).x.cells, 1);
  EXPECT_EQ(make_board({.box = to_ticks(1900)}, 1000).x.cells, 2);
  EXPECT_EQ(make_board({.box = to_ticks(3900)}, 1000).x.cells, 4);
}

}  // namespace
}  // namespace activedisks
