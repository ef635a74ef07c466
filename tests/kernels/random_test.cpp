#include "model/random.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <set>

#include "kernels/poisson.hpp"
#include "kernels/schedule.hpp"

namespace activedisks {
namespace {

std::array<std::uint32_t, 4> listed(Words w) { return {w.a, w.b, w.c, w.d}; }

// From the kat_vectors file of Random123 (Salmon, Moraes, Dror and Shaw, 2011).
TEST(Philox, GivesItsPublishedAnswers) {
  using testing::ElementsAre;
  EXPECT_THAT(listed(philox({0, 0, 0, 0}, 0)),
              ElementsAre(0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8));
  EXPECT_THAT(listed(philox({~0U, ~0U, ~0U, ~0U}, ~0ULL)),
              ElementsAre(0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd));
  EXPECT_THAT(listed(philox({0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, 0x299f31d0a4093822)),
              ElementsAre(0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1));
}

TEST(Dice, DependOnEveryPartOfTheKeyAndTheCounter) {
  constexpr std::uint64_t carried = (1ULL << 32) + 1;
  const std::set<std::uint64_t> outputs{
      Dice{1, 1}.roll(Stream::trials).low(),       Dice{carried, 1}.roll(Stream::trials).low(),
      Dice{1, carried}.roll(Stream::trials).low(), Dice{1, 1}.roll(Stream::trial_counts).low(),
      Dice{1, 1}.roll(Stream::trials, 1).low(),    Dice{1, 1}.roll(Stream::trials, 0, 1).low()};
  EXPECT_EQ(outputs.size(), 6U);
}

TEST(Poisson, TablesHoldTheExactProbabilities) {
  for (std::uint32_t mean = 1; mean <= largest_tabulated_mean; ++mean) {
    std::vector<double> probabilities(poisson_columns);
    for (std::uint32_t column = 0; column < poisson_columns; ++column) {
      const std::uint32_t entry = poisson_table()[(mean - 1) * poisson_columns + column];
      probabilities[column] += (entry >> 8) * 0x1p-32;
      probabilities[entry & 0xFF] += ((1 << 24) - (entry >> 8)) * 0x1p-32;
    }
    for (std::uint32_t k = 0; k < poisson_columns; ++k) {
      ASSERT_NEAR(probabilities[k], std::exp(k * std::log(mean) - mean - std::lgamma(k + 1)), 5e-9)
          << mean << " " << k;
    }
  }
}

TEST(Poisson, CountsHaveTheMeanAndVarianceOfTheirCell) {
  constexpr int draws = 20'000;
  for (const std::uint32_t disks : {1U, 7U, 128U, 129U, 700U, 5000U}) {
    double sum = 0;
    double squares = 0;
    for (std::uint32_t cell = 0; cell < draws; ++cell) {
      const double excess = 1.0 * trial_count(poisson_table().data(), {1, 0}, cell, disks) - disks;
      sum += excess;
      squares += excess * excess;
    }
    EXPECT_NEAR(sum / draws, 0, 4 * std::sqrt(1.0 * disks / draws)) << disks;
    EXPECT_NEAR(squares / draws / disks, 1, 4 * std::sqrt(3.0 / draws)) << disks;
  }
}

TEST(Schedule, DrawsAllColourOrdersAlike) {
  std::map<std::array<std::uint32_t, 4>, int> seen;
  for (std::uint64_t sweep = 0; sweep < 24'000; ++sweep) {
    const ColourOrder order = colour_order({1, sweep});
    ++seen[{order[0], order[1], order[2], order[3]}];
  }
  EXPECT_EQ(seen.size(), 24U);
  for (const auto& [order, count] : seen) {
    EXPECT_THAT(order, testing::UnorderedElementsAre(0, 1, 2, 3));
    EXPECT_NEAR(count, 1000, 4 * std::sqrt(1000));
  }
}

}  // namespace
}  // namespace activedisks
