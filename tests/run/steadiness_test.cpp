#include "run/steadiness.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <random>

#include "activedisks/start.hpp"
#include "model/blank_state.hpp"
#include "settings/complete.hpp"

namespace activedisks {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr std::uint32_t watched_disks = 1'000'000;

/// A made-up run, whose largest clusters follow a given course among single disks.
class Watched {
 public:
  Watched(std::uint64_t warmup, std::uint64_t sweeps, std::uint32_t clusters,
          const std::function<double(double)>& size_at)
      : options_(complete({.disks = watched_disks,
                           .packing_fraction = 0.3,
                           .persistence_time = 10,
                           .translational_noise = 0.5,
                           .warmup = warmup,
                           .sweeps = sweeps})),
        history_(options_, make_system(parameters_of(options_)), true, 0) {
    // A lone disk imprints nothing, which leaves the verdict to the sizes.
    const State lone = random_start({.disks = 1, .packing_fraction = 0.3});
    history_.start().recall(lone, lone);
    for (std::uint64_t sweep = 100; sweep <= warmup + sweeps; sweep += 100) {
      const auto size = static_cast<std::uint32_t>(size_at(static_cast<double>(sweep)));
      const ClusterCensus census{{{1, watched_disks - clusters * size}, {size, clusters}}};
      history_.add(sweep, {.counters = {.trials = 4, .accepted = 1}, .census = census});
    }
  }

  Steadiness verdict() const { return judge_steadiness(options_, history_, options_.warmup); }
  const History& history() const { return history_; }

 private:
  RunOptions options_;
  History history_;
};

TEST(Steadiness, CoarseningIsNeverSteadyThoughTheAcceptanceIsFlat) {
  for (const std::uint64_t warmup : {0, 10'000, 1'000'000}) {
    const Steadiness verdict =
        Watched(warmup, 20'000, 10, [](double t) { return 100 * std::cbrt(t); }).verdict();
    EXPECT_FALSE(verdict.quiet) << warmup;
    EXPECT_THAT(verdict.warnings, ElementsAre(HasSubstr("weighted_cluster_size has been rising")))
        << warmup;
  }
}

TEST(Steadiness, TwoDropsThatKeepTheirSizeHaveYetToMerge) {
  const auto constant = [](double) { return 4e5; };
  EXPECT_THAT(Watched(10'000, 10'000, 2, constant).verdict().warnings,
              ElementsAre(HasSubstr("yet to merge")));
  EXPECT_TRUE(Watched(10'000, 10'000, 1, constant).verdict().quiet);

  // As near percolation, where large clusters meet and part.
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> size(1e5, 4e5);
  EXPECT_THAT(Watched(10'000, 10'000, 2, [&](double) { return size(random); }).verdict().warnings,
              IsEmpty());
}

TEST(Steadiness, AShortRunSaysSoHoweverQuietItLooks) {
  const auto constant = [](double) { return 2e4; };
  const Steadiness fresh = Watched(0, 3000, 1, constant).verdict();
  EXPECT_FALSE(fresh.quiet);
  EXPECT_THAT(fresh.warnings, ElementsAre(HasSubstr("or to tell if it has settled")));

  const Steadiness settled = Watched(10'000, 3000, 1, constant).verdict();
  EXPECT_TRUE(settled.quiet);
  EXPECT_THAT(settled.warnings, ElementsAre(HasSubstr("too short to know its errors:")));
}

TEST(Steadiness, ADriftWithinTheToleranceWidensTheErrorInstead) {
  // The weighted size is 1 + n (n − 1) / N, which this makes 1e5 (1 − 50 / t) to 1 part in 1e5.
  const Watched run(10'000, 20'000, 1, [](double t) { return std::sqrt(1e11 * (1 - 50 / t)); });
  EXPECT_TRUE(run.verdict().quiet);

  Report report{.results = {{"weighted_cluster_size", Estimate{1e5, 0}},
                            {"diffusion", Estimate{2, 0.01}},
                            {"second_peak", Estimate{1, NAN}}}};
  run.history().widen_errors(report, 10'000);
  const double bias = 1e5 * 50 * std::log(3) / 20'000;
  EXPECT_NEAR(report.results["weighted_cluster_size"].value().error, bias, 0.05 * bias);
  EXPECT_EQ(report.results["diffusion"].value().error, 0.01);
  EXPECT_TRUE(std::isnan(report.results["second_peak"].value().error));
}

}  // namespace
}  // namespace activedisks
