#include <gmock/gmock.h>

#include "activedisks/errors.hpp"
#include "activedisks/motion.hpp"
#include "analysis/motion/frame_pairing.hpp"
#include "walkers.hpp"

namespace activedisks {
namespace {

using testing::ElementsAre;
using testing::IsSupersetOf;
using Times = std::vector<std::uint64_t>;

Times equally_spaced(std::uint64_t start, std::uint64_t spacing, std::uint64_t frames) {
  Times times(frames);
  for (std::uint64_t frame = 0; frame < frames; ++frame) times[frame] = start + frame * spacing;
  return times;
}

template <class Next>
Times in_blocks(std::uint64_t length, std::uint64_t blocks, Next next_offset) {
  Times times;
  for (const std::uint64_t start : equally_spaced(0, length, blocks)) {
    for (std::uint64_t offset = 0; offset < length; offset = next_offset(offset)) {
      times.push_back(start + offset);
    }
  }
  return times;
}

std::uint64_t next_power_of_two(std::uint64_t offset) { return offset == 0 ? 1 : 2 * offset; }

Times irregular(std::size_t frames) {
  std::mt19937_64 random(1);
  Times times{0};
  while (times.size() < frames) times.push_back(times.back() + 1 + random() % 1000);
  return times;
}

/// Analyses a disk of unit speed, whose MSD shows whether each pair is exactly its lag apart.
Report flight_report(const Times& times) {
  TrajectoryMotion motion({});
  for (const std::uint64_t time : times) {
    motion.add(time, std::vector<Vec2>{{static_cast<double>(time - times[0]), 0}});
  }
  Report report = report_of(motion);
  for (const auto& row : report.tables.at("msd").rows)
    EXPECT_NEAR(row[1] / row[0] / row[0], 1, 1e-12);
  return report;
}

/// The lags with enough origins to give a single disk an error bar.
std::vector<double> well_sampled_lags(const Report& report) {
  std::vector<double> lags;
  for (const auto& row : report.tables.at("msd").rows) {
    if (!std::isnan(row[2])) lags.push_back(row[0]);
  }
  return lags;
}

TEST(TrajectoryMotion, EqualsALiveRunOnTheSameFrames) {
  const MotionOptions options{.scattering = true, .van_hove = true, .origin_spacing = 1};
  MotionAnalysis live(options);
  TrajectoryMotion file(options);
  Walkers walkers(200, 2, 1);
  for (std::uint64_t time = 0; time <= 345; ++time) {
    live.add(time, walkers.at(time));
    file.add(time + 777, walkers.at(time));
  }
  const Report expected = report_of(live);
  const Report report = report_of(file);
  for (const auto& [name, table] : expected.tables)
    EXPECT_EQ(report.tables.at(name).rows, table.rows);
}

TEST(TrajectoryMotion, EqualSpacingGivesEveryPowerOfTenThatItCan) {
  EXPECT_THAT(lags_of(flight_report(equally_spaced(130, 250, 45))),
              ElementsAre(250, 500, 750, 1000, 1250, 1750, 2500, 5000, 7500, 10'000));
  EXPECT_THAT(lags_of(flight_report(equally_spaced(0, 3, 11))), ElementsAre(3, 6, 9, 15, 21, 30));
  EXPECT_THAT(well_sampled_lags(flight_report(equally_spaced(UINT64_MAX - 9990, 5, 1999))),
              IsSupersetOf({5, 10, 100, 1000}));
}

TEST(TrajectoryMotion, LogSpacedBlocksGiveShortAndLongLagsManyOrigins) {
  for (const double length : {64, 250, 300, 1000}) {
    const Report report =
        flight_report(in_blocks(static_cast<std::uint64_t>(length), 200, next_lag));
    EXPECT_THAT(well_sampled_lags(report),
                IsSupersetOf({1.0, 7.0, 10.0, 50.0, length, 2 * length, 7 * length, 20 * length}));
  }
  EXPECT_THAT(well_sampled_lags(flight_report(in_blocks(1024, 200, next_power_of_two))),
              IsSupersetOf({1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 10'240}));
}

TEST(TrajectoryMotion, PowersOfTwoAreAllLags) {
  EXPECT_THAT(lags_of(flight_report(in_blocks(200, 1, next_power_of_two))),
              ElementsAre(1, 2, 4, 8, 16, 32, 64, 128));
}

TEST(TrajectoryMotion, IrregularFramesGiveExactLagsInEveryDecade) {
  const Times times = irregular(3000);
  const std::vector<double> lags = lags_of(flight_report(times));
  EXPECT_THAT(lags.size(), testing::AllOf(testing::Gt(12), testing::Lt(25)));
  EXPECT_GT(lags.back(), times.back() / 2);
}

TEST(TrajectoryMotion, SurvivesLostFramesAndAFirstOneOutOfStep) {
  Times times = equally_spaced(1300, 100, 200);
  times.erase(times.begin() + 37);
  times.erase(times.begin() + 61, times.begin() + 66);
  times.insert(times.begin(), 1234);
  const Report report = flight_report(times);
  EXPECT_THAT(well_sampled_lags(report), IsSupersetOf({100, 200, 1000, 2000}));
  EXPECT_THAT(lags_of(report), IsSupersetOf({7000, 10'000}));
  EXPECT_THAT(report.warnings, ElementsAre(testing::HasSubstr("at time 1234")));
}

TEST(TrajectoryMotion, KeepsALogarithmicNumberOfFrames) {
  for (const Times& times : {equally_spaced(0, 7, 10'000), in_blocks(1000, 700, next_lag),
                             in_blocks(64, 1500, next_power_of_two), irregular(10'000)}) {
    FramePairing pairing;
    Dynamics dynamics(selection_of({}));
    std::size_t most = 0;
    for (const std::uint64_t time : times) {
      pairing.advance(time);
      dynamics.add({time, std::vector<Vec2>(1)}, pairing);
      most = std::max(most, dynamics.origins().size());
    }
    EXPECT_LE(most, 40);
  }
}

TEST(TrajectoryMotion, ARefusedFrameChangesNothing) {
  TrajectoryMotion motion({});
  EXPECT_THROW(motion.add(5, {}), InputError);
  motion.add(10, std::vector<Vec2>{{0, 0}});
  EXPECT_THROW(motion.add(10, std::vector<Vec2>(1)), InputError);
  EXPECT_THROW(motion.add(3, std::vector<Vec2>(1)), InputError);
  EXPECT_THROW(motion.add(11, std::vector<Vec2>(2)), InputError);
  motion.add(12, std::vector<Vec2>{{3, 4}});
  EXPECT_EQ(at_lag(report_of(motion), "msd", 2).value, 25);
}

}  // namespace
}  // namespace activedisks
