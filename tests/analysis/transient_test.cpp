#include "analysis/transient.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <vector>

namespace activedisks {
namespace {

constexpr Period sampled{20, 300};
constexpr Period averaged{100, 300};

/// 140 means of 5 (1 + amplitude / t), with independent noise of this share.
std::vector<double> settling(double amplitude, double noise, int seed) {
  std::mt19937_64 random(seed);
  std::normal_distribution<double> normal;
  std::vector<double> means;
  for (int t = 20; t < 300; t += 2) {
    means.push_back(5 * (1 + amplitude * std::log1p(2.0 / t) / 2 + noise * normal(random)));
  }
  return means;
}

TEST(Transient, IsTheMeanOfTheTailOverTheMeasuredPeriod) {
  const Transient transient = fit_transient(settling(-0.1, 0, 1), sampled, averaged);
  const double fitted_mean = 1 - 0.1 * std::log(15) / 280;
  EXPECT_NEAR(transient.bias.value, -0.1 * std::log(3) / 200 / fitted_mean, 1e-12);
  EXPECT_NEAR(transient.allowance(), -transient.bias.value, 1e-12);
  EXPECT_TRUE(transient.exceeds(5e-4, 100));
  EXPECT_FALSE(transient.exceeds(6e-4, 0));
}

TEST(Transient, OfASteadySignalIsWithinOneErrorOfZeroTwoTimesInThree) {
  int within = 0;
  for (int seed = 0; seed < 600; ++seed) {
    within += fit_transient(settling(0, 0.1, seed), sampled, averaged).allowance() == 0;
  }
  EXPECT_NEAR(within / 600.0, 0.68, 0.06);
}

TEST(Transient, OfAConstantIsZero) {
  for (const double constant : {0.0, 0.1}) {
    const Transient transient = fit_transient(std::vector(10, constant), sampled, averaged);
    EXPECT_EQ(transient.bias.value, 0);
    EXPECT_EQ(transient.bias.error, 0);
  }
}

}  // namespace
}  // namespace activedisks
