// Disks that come and go, and disks that drift together.

#include <gmock/gmock.h>

#include <map>

#include "analysis/statistics.hpp"
#include "walkers.hpp"

namespace activedisks {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Track k lasts for `life` frames from frame max(0, k − `first`).
struct Tracks {
  static constexpr std::uint64_t life = 13;
  std::vector<std::map<std::uint64_t, Vec2>> frames;

  Tracks(std::uint64_t count, std::uint64_t first, int seed) : frames(count - first + life - 1) {
    Walkers walkers(count, 0, seed);
    for (std::uint64_t time = 0; time < frames.size(); ++time) {
      const std::vector<Vec2>& positions = walkers.at(time);
      for (std::uint64_t k = 0; k < count; ++k) {
        if (time - (std::max(k, first) - first) < life) frames[time][k] = positions[k];
      }
    }
  }

  Report report() const {
    TrajectoryMotion motion({});
    for (std::uint64_t time = 0; time < frames.size(); ++time) {
      std::vector<Vec2> positions;
      std::vector<std::uint64_t> labels;
      for (const auto& [label, r] : frames[time]) labels.push_back(label), positions.push_back(r);
      motion.add(time, positions, labels);
    }
    return report_of(motion);
  }

  double msd_of_all_pairs(std::uint64_t lag) const {
    std::vector<double> squares;
    for (std::uint64_t time = lag; time < frames.size(); ++time) {
      for (const auto& [label, r] : frames[time]) {
        const auto earlier = frames[time - lag].find(label);
        if (earlier == frames[time - lag].end()) continue;
        squares.push_back(dot(r - earlier->second, r - earlier->second));
      }
    }
    return mean_of(squares);
  }
};

TEST(TrackingTable, EveryPairCountsHoweverLateTheDisksFirstChange) {
  for (const Tracks& tracks : {Tracks(40, 0, 1), Tracks(40, 20, 2)}) {
    for (const std::uint64_t lag : {1, 7, 10}) {
      EXPECT_NEAR(at_lag(tracks.report(), "msd", lag).value, tracks.msd_of_all_pairs(lag), 1e-12);
    }
  }
  // These stay the same for twelve frames, and then one leaves.
  Tracks late(40, 39, 3);
  late.frames.back().erase(0);
  EXPECT_NEAR(at_lag(late.report(), "msd", 10).value, late.msd_of_all_pairs(10), 1e-12);
}

TEST(TrackingTable, TheErrorIsTheScatterBetweenSuchTables) {
  std::vector<double> values;
  std::vector<double> variances;
  for (int seed = 0; seed < 300; ++seed) {
    const Estimate msd = at_lag(Tracks(15, 0, seed).report(), "msd", 10);
    values.push_back(msd.value);
    variances.push_back(msd.error * msd.error);
  }
  EXPECT_NEAR(independent_error(values) * std::sqrt(300 / mean_of(variances)), 1, 0.15);
  EXPECT_TRUE(std::isnan(at_lag(Tracks(3, 0, 1).report(), "msd", 10).error));
}

Report drifting_report(const MotionOptions& options, double speed) {
  Walkers walkers(400, 0, 1);
  return follow(options, 2000, [&](std::uint64_t time) {
    std::vector<Vec2> positions = walkers.at(time);
    for (Vec2& r : positions) r.x += speed * static_cast<double>(time);
    return positions;
  });
}

TEST(CommonDrift, IsWarnedOfUnlessItIsRemovedFromEverything) {
  EXPECT_THAT(drifting_report({}, 0).warnings, IsEmpty());
  EXPECT_THAT(drifting_report({}, 0.02).warnings, ElementsAre(HasSubstr("--remove-drift")));

  const MotionOptions removed{.scattering = true, .van_hove = true, .remove_drift = true};
  const Report still = drifting_report(removed, 0);
  const Report moving = drifting_report(removed, 0.02);
  EXPECT_THAT(moving.warnings, IsEmpty());
  for (const char* table : {"msd", "self_scattering", "non_gaussian"})
    EXPECT_NEAR(at_lag(moving, table, 30).value, at_lag(still, table, 30).value, 1e-9) << table;
  const Estimate diffusion = result_of(moving, "diffusion");
  EXPECT_NEAR(diffusion.value, Walkers::diffusion, 3 * diffusion.error);
}

TEST(CommonDrift, ARigidBodyThatWandersHasNoDiffusionConstant) {
  Walkers body(1, 0, 1);
  const Report report = follow({}, 100'000, [&](std::uint64_t time) {
    return std::vector<Vec2>(56, body.at(time).front());
  });
  EXPECT_FALSE(report.results.at("diffusion"));
  EXPECT_THAT(report.missing.at("diffusion"), HasSubstr("centre of mass"));
}

}  // namespace
}  // namespace activedisks
