// The checks of `activedisks validate` must pass a sound engine and fail a flawed one.

#include "validation/checks.hpp"

#include <gtest/gtest.h>

#include "engines/engines.hpp"
#include "tests/support/naive_checkerboard.hpp"
#include "tests/support/random_systems.hpp"
#include "validation/benchmark.hpp"
#include "validation/twins.hpp"

namespace activedisks::validation {
namespace {

Candidate with_flaw(Flaw flaw) {
  return {"naive", [flaw](const State& state) {
            return std::make_unique<NaiveCheckerboard>(state, 4, flaw);
          }};
}

std::ptrdiff_t failures(const Checks& checks) {
  return std::ranges::count(checks, Verdict::failed, &Check::verdict);
}

TEST(Checks, NeverPassWhatIsMissing) {
  EXPECT_EQ(Check{}.verdict(), Verdict::failed);
  EXPECT_EQ((Check{.value = 1, .reference = 1, .tolerance = 1, .skipped = true}).verdict(),
            Verdict::skipped);
}

TEST(Checks, OnBitsCatchEveryFlaw) {
  const Regime fluid = regimes(500).front();
  EXPECT_EQ(check_bits(with_flaw(Flaw::none), fluid, 5).verdict(), Verdict::passed);
  for (const Flaw flaw : {Flaw::clamped_steps, Flaw::one_trial_per_disk, Flaw::cell_walls}) {
    EXPECT_EQ(check_bits(with_flaw(flaw), fluid, 5).verdict(), Verdict::failed);
  }
}

// A flaw that every checkerboard engine shared would leave their bits equal. These catch it.

TEST(Checks, OnFreeDisksCatchClampingAndSingleTrials) {
  EXPECT_EQ(failures(check_free_disks(with_flaw(Flaw::none), 1500)), 0);
  EXPECT_GT(failures(check_free_disks(with_flaw(Flaw::clamped_steps), 1500)), 0);
  EXPECT_GT(failures(check_free_disks(with_flaw(Flaw::one_trial_per_disk), 1500)), 0);
}

TEST(Checks, AgainstTheSequentialRuleCatchCellWalls) {
  const State start = steady_state(regimes(1000).front().parameters);
  const Observations reference =
      observe(*make_engine(start, {.kind = EngineKind::sequential}), 2000);
  const auto failures_with = [&](Flaw flaw) {
    return failures(
        compare_with_sequential("", "", observe(*with_flaw(flaw).start(start), 2000), reference));
  };
  EXPECT_EQ(failures_with(Flaw::none), 0);
  EXPECT_GT(failures_with(Flaw::cell_walls), 0);
}

TEST(Checks, OfTwinsCatchDisksThatOversleep) {
  const auto failures_with = [](double caution, double tau) {
    const auto start = [caution](const State& state) {
      return make_event_engine(state, plan_engine(state.system, {.kind = EngineKind::event}),
                               caution);
    };
    return failures(check_twins({"event", start}, tau, 2e8));
  };
  EXPECT_EQ(failures_with(4, 300), 0);
  EXPECT_GT(failures_with(1, 300), 0);
  EXPECT_GT(failures_with(1, 1000), 0);
}

TEST(Benchmark, TilesASteadyStateWithoutOverlap) {
  const State state =
      clustered_state({.disks = 16'000, .packing_fraction = 0.3, .persistence_time = 20});
  ASSERT_EQ(state.positions.size(), 16'000U);
  EXPECT_NEAR(to_diameters(state.system.box), state.system.parameters.box(), 1e-5);
  EXPECT_FALSE(has_overlap(state));
  const Counters counters = make_engine(state, {.kind = EngineKind::cpu})->advance(1);
  EXPECT_LT(counters.accepted, counters.trials / 3) << "a fresh start accepts nine in ten";
}

TEST(Benchmark, StacksStripsIntoOneSlab) {
  const State state = separated_state({.disks = 16'000,
                                       .packing_fraction = 0.31,
                                       .persistence_time = 900,
                                       .translational_noise = 0.5});
  const Box box = to_diameters(state.system.sides());
  EXPECT_NEAR(box.aspect(), 1, 1e-6);
  EXPECT_FALSE(has_overlap(state));
  const auto in_middle_half = [&](Position r) {
    return std::abs(wrap(to_diameters(r.x), box.x) / box.x - 0.5) < 0.25;
  };
  EXPECT_GT(std::ranges::count_if(state.positions, in_middle_half), 14'400);
}

TEST(Benchmark, FindsWhereTheGpuOvertakesEveryOtherEngineForGood) {
  std::vector<Timing> timings{{1000, true, 3}, {1000, false, 2}, {2000, false, 1},
                              {2000, true, 4}, {2000, false, 5}, {4000, false, 6},
                              {4000, true, 7}, {8000, true, 9}};
  EXPECT_EQ(crossover(timings), 4000U);
  timings.push_back({8000, false, 10});
  EXPECT_EQ(crossover(timings), std::nullopt);
}

}  // namespace
}  // namespace activedisks::validation
