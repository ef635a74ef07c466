#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "activedisks/start.hpp"
#include "activedisks/theory.hpp"
#include "run/sampler.hpp"
#include "settings/complete.hpp"

namespace activedisks {
namespace {

/// A run without its files.
Report measure_run(const RunOptions& requested, std::uint64_t most_sweeps,
                   int background_threads = 0) {
  const RunOptions options = complete(requested);
  const auto engine = make_engine(random_start(parameters_of(options)), {.kind = EngineKind::cpu});
  Recorder recorder(options, engine->system());
  Sampler sampler(options, recorder, *engine, {}, background_threads);
  const std::uint64_t total = options.warmup + *options.sweeps;
  for (std::uint64_t sweep = 0; sweep < total;) {
    const Leg leg = sampler.opening_leg().value_or(
        sampler.next_leg(sweep, std::min(most_sweeps, total - sweep)));
    engine->submit(leg);
    sampler.record(engine->collect());
    sweep += leg.sweeps;
  }
  sampler.settle();
  RunSummary summary;
  recorder.summarise(engine->state(), summary);
  return summary.report;
}

TEST(Recorder, MeasuresTheSameWhateverTheLegsAndInTheBackground) {
  const RunOptions options{.disks = 500,
                           .packing_fraction = 0.3,
                           .persistence_time = 5,
                           .warmup = 17,
                           .sweeps = 300,
                           .sample_every = 13,
                           .measure = {.tracers = 100}};
  const Report plain = measure_run(options, 1000);
  const Report chopped = measure_run(options, 3, 2);
  EXPECT_EQ(chopped.tables.at("msd").rows, plain.tables.at("msd").rows);
  for (const char* key : {"acceptance", "mean_cluster_size"}) {
    EXPECT_EQ(chopped.results.at(key)->value, plain.results.at(key)->value);
    EXPECT_EQ(chopped.results.at(key)->error, plain.results.at(key)->error);
  }
}

TEST(Spanning, RisesToOneWithTheDensityAndStaysThere) {
  const auto spanning = [](double packing_fraction) {
    return measure_run({.disks = 500,
                        .packing_fraction = packing_fraction,
                        .persistence_time = 10,
                        .warmup = 1000,
                        .sweeps = 3000,
                        .measure = {.names = {"shapes"}}},
                       1000)
        .results;
  };
  EXPECT_EQ(spanning(0.35).at("spanning_probability").value().value, 0);
  for (const double dense : {0.6, 0.64, 0.68}) {
    const auto results = spanning(dense);
    EXPECT_EQ(results.at("spanning_probability").value().value, 1) << dense;
    EXPECT_DOUBLE_EQ(results.at("spanning_fraction").value().value,
                     results.at("largest_cluster_fraction").value().value);
  }
}

constexpr int honesty_seeds = 100;

/// Honest errors cover 68%, give or take 4.7% among this many seeds.
void expect_honest(const std::string& name, const std::vector<Estimate>& estimates, double truth) {
  ASSERT_EQ(estimates.size(), honesty_seeds) << name;
  const auto covered = std::ranges::count_if(estimates, [&](Estimate estimate) {
    return std::abs(estimate.value - truth) <= estimate.error;
  });
  EXPECT_NEAR(covered, 68, 14) << name;
}

Estimate msd_at(const Report& report, double lag) {
  const auto& rows = report.tables.at("msd").rows;
  const auto& row = *std::ranges::find(rows, lag, [](const auto& r) { return r[0]; });
  return {row[1], row[2]};
}

TEST(ErrorBars, CoverTheExactValuesOfFreeDisksTwoTimesInThree) {
  std::map<std::string, std::vector<Estimate>> found;
  for (std::uint64_t seed = 1; seed <= honesty_seeds; ++seed) {
    const Report report = measure_run(
        {.disks = 300, .packing_fraction = 0, .persistence_time = 5, .seed = seed, .sweeps = 2000},
        1000);
    found["short"].push_back(msd_at(report, 1));
    found["long"].push_back(msd_at(report, 1000));
    found["diffusion"].push_back(report.results.at("diffusion").value());
  }
  expect_honest("MSD(1)", found["short"], free_msd(1, 5, 0.1));
  expect_honest("MSD(1000)", found["long"], free_msd(1000, 5, 0.1));
  expect_honest("diffusion", found["diffusion"], free_diffusion(5, 0.1));
}

TEST(ErrorBars, CoverTheMeanOfManyRunsTwoTimesInThree) {
  std::map<std::string, std::vector<Estimate>> found;
  for (std::uint64_t seed = 1; seed <= honesty_seeds; ++seed) {
    // Samples are ten sweeps apart, far less than the time over which clusters change.
    const Report report = measure_run({.disks = 200,
                                       .packing_fraction = 0.2,
                                       .persistence_time = 20,
                                       .seed = seed,
                                       .warmup = 1000,
                                       .sweeps = 4000,
                                       .sample_every = 10},
                                      1000);
    for (const char* key : {"acceptance", "mean_cluster_size", "weighted_cluster_size"}) {
      found[key].push_back(report.results.at(key).value());
    }
    found["MSD(10)"].push_back(msd_at(report, 10));
  }
  for (const auto& [name, estimates] : found) {
    double mean = 0;
    for (const Estimate& estimate : estimates) mean += estimate.value / honesty_seeds;
    expect_honest(name, estimates, mean);
  }
}

}  // namespace
}  // namespace activedisks
