// What the GPU measures against what the host does, bit for bit. These tests are built twice, as
// those of the engine are.

#include <fstream>
#include <sstream>

#include "activedisks/clusters.hpp"
#include "activedisks/run.hpp"
#include "run/sums_check.hpp"
#include "tests/kernels/cuda/needs_gpu.hpp"
#include "tests/support/random_systems.hpp"
#include "tests/support/temporary_folder.hpp"

namespace activedisks {
namespace {

class GpuSums : public NeedsGpu {
 protected:
  static ClusterCensus expect_host_census(const State& state, double contact_gap) {
    const auto engine = make_engine(state, {.kind = EngineKind::cuda});
    engine->submit({.contact_distance = 1 + contact_gap});
    ClusterCensus census = engine->collect().census.value();
    EXPECT_EQ(census, census_of(find_clusters(to_snapshot(state), contact_gap)));
    return census;
  }

  /// In diameters.
  static State disks_at(double box, const std::vector<Vec2>& points) {
    State state = random_start({.disks = points.size(), .packing_fraction = 0.01});
    state.system.box = to_ticks(box);
    for (std::size_t i = 0; i < points.size(); ++i) {
      state.positions[i] = {to_ticks(points[i].x), to_ticks(points[i].y)};
    }
    return state;
  }

  RunOptions small_run(const std::string& name, EngineKind kind) const {
    return {.disks = 90,
            .packing_fraction = 0.45,
            .persistence_time = 20,
            .warmup = 3,
            .sweeps = 130,
            .sample_every = 15,
            .measure = {.tracers = 50},
            .engine = {.kind = kind, .cell_width = 6},
            .out = folder / name};
  }

  void expect_same_results(const RunSummary& found, const RunSummary& expected) const {
    EXPECT_EQ(found.state_hash, expected.state_hash);
    EXPECT_EQ(found.report.results.at("acceptance")->value,
              expected.report.results.at("acceptance")->value);
    EXPECT_EQ(found.report.results.at("wrapping_probability")->value,
              expected.report.results.at("wrapping_probability")->value);
    ASSERT_GE(expected.report.tables.size(), 3U);
    const auto text_of = [](const std::filesystem::path& file) {
      std::ostringstream text;
      EXPECT_TRUE(text << std::ifstream(file).rdbuf()) << file;
      return text.str();
    };
    for (const auto& [name, table] : expected.report.tables) {
      EXPECT_EQ(text_of(found.options.out / (name + ".csv")),
                text_of(expected.options.out / (name + ".csv")));
    }
  }

  TemporaryFolder folder;
};

TEST_F(GpuSums, AreTheHostsOnRandomSystems) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const RandomSystem system = random_system(seed, 400);
    const double gap = std::array{0.0, 0.1, 0.1, 0.5, 3.0}[seed % 5];
    const auto engine =
        make_engine(system.state, {.kind = EngineKind::cuda, .cell_width = system.cell_width});
    EXPECT_EQ(count_wrong_sums(*engine, gap), 0U) << system.describe() << " gap=" << gap;
  }
}

TEST_F(GpuSums, AddLongGroupsOfTracersInOrder) {
  const auto engine = make_engine(random_start({.disks = 66'000}), {.kind = EngineKind::cuda});
  EXPECT_EQ(count_wrong_sums(*engine, 0.1), 0U);
}

TEST_F(GpuSums, CountClustersThroughPercolation) {
  const State state = random_start({.disks = 900, .packing_fraction = 0.5});
  std::set<bool> verdicts;
  for (double gap = 0.1; gap < 0.5; gap += 0.04)
    verdicts.insert(expect_host_census(state, gap).wraps);
  EXPECT_EQ(verdicts.size(), 2U);
}

TEST_F(GpuSums, TellWrappingFromCrossingTheBoundary) {
  // A ring round a corner of the box, a row that meets itself, and a diagonal that does.
  EXPECT_FALSE(
      expect_host_census(disks_at(9, {{0.5, 0.5}, {-0.5, 0.5}, {-0.5, -0.5}, {0.5, -0.5}}), 0.1)
          .wraps);
  EXPECT_TRUE(expect_host_census(disks_at(3.1, {{0, 0}, {1.05, 0}, {2.1, 0}}), 0.1).wraps);
  EXPECT_TRUE(expect_host_census(disks_at(2.2, {{0, 0}, {0.73, -0.73}, {1.47, -1.47}}), 0.1).wraps);
}

TEST_F(GpuSums, RoundAsTheHostDoesAtExactlyTheContactDistance) {
  std::vector<Vec2> row(80);
  for (int k = 0; k < 80; ++k) row[k] = {1.1 * k + 7e4, 3};
  const ClusterCensus census = expect_host_census(disks_at(100, row), 0.1);
  EXPECT_GT(census.entries.size(), 1U) << "rounding should decide these contacts both ways";
}

TEST_F(GpuSums, GiveARunTheCpusResults) {
  const std::vector<std::string> lists[]{{}, {"clusters", "fs"}, {"msd", "shapes"}};
  for (const auto& names : lists) {
    const auto run_on = [&](EngineKind kind) {
      RunOptions options = small_run(to_string(kind), kind);
      options.measure.names = names;
      options.trajectory_every = names.empty() ? 45 : 0;
      options.overwrite = true;
      return run(options);
    };
    expect_same_results(run_on(EngineKind::cuda), run_on(EngineKind::cpu));
  }
}

TEST_F(GpuSums, GiveTheCpusSeriesAndAgesThroughStages) {
  for (const char* name : {"clusters", "psi6"}) {
    const auto run_on = [&](EngineKind kind) {
      RunOptions options = small_run(to_string(kind), kind);
      options.stages = {{8, {{"tau", 0}, {"phi", *options.packing_fraction * 0.9}}}, {4}};
      options.ages = {0, 9};
      options.sweeps = 30;
      options.measure.names = {"msd", name};
      options.overwrite = true;
      return run(options);
    };
    const RunSummary on_gpu = run_on(EngineKind::cuda);
    expect_same_results(on_gpu, run_on(EngineKind::cpu));
    EXPECT_EQ(on_gpu.engine.kind, EngineKind::cuda);
    EXPECT_GT(on_gpu.report.tables.at("series").rows.size(), 15U);
  }
}

TEST_F(GpuSums, GiveTheCpusPressure) {
  for (const double fraction_b : {0.0, 0.4, 1.0}) {
    const auto run_on = [&](EngineKind kind) {
      RunOptions options = small_run(to_string(kind), kind);
      options.persistence_time = 0;
      options.sweeps = 45;
      options.fraction_b = fraction_b;
      options.diameter_b = 1.4;
      if (fraction_b == 1) options.measure.names = {"pressure"};
      options.overwrite = true;
      const Report report = run(options).report;
      return std::pair{report.results.at("pressure").value().value,
                       report.details.at("pressure_fit_max_r")};
    };
    EXPECT_EQ(run_on(EngineKind::cuda), run_on(EngineKind::cpu)) << fraction_b;
  }
}

TEST_F(GpuSums, GiveTheCpusResultsInASlab) {
  const auto run_on = [&](EngineKind kind) {
    RunOptions options = small_run(to_string(kind), kind);
    options.disks = 1500;
    options.packing_fraction = 0.31;
    options.persistence_time = 900;
    options.translational_noise = 0.5;
    options.init = "slab";
    options.sweeps = 15;
    options.sample_every = 5;
    options.engine.cell_width = 15;
    return run(options);
  };
  expect_same_results(run_on(EngineKind::cuda), run_on(EngineKind::cpu));
}

TEST_F(GpuSums, LetARunDecideItsLengthAsOnTheCpu) {
  const auto run_on = [&](EngineKind kind) {
    RunOptions options = small_run(to_string(kind), kind);
    options.disks = 40;
    options.sweeps = 50;
    options.measure.names = {"msd", "gr", "density"};
    options.stopping = {.automatic_warmup = true, .precision = 0.1};
    options.stopping.max_warmup = 2000;
    return run(options);
  };
  const RunSummary gpu = run_on(EngineKind::cuda);
  const RunSummary cpu = run_on(EngineKind::cpu);
  expect_same_results(gpu, cpu);
  EXPECT_EQ(gpu.report.warnings, cpu.report.warnings);
  EXPECT_GT(gpu.warmup_sweeps, 0U);
  EXPECT_LT(gpu.warmup_sweeps, 2000U);
}

TEST_F(GpuSums, LetARunMoveBetweenEngines) {
  RunOptions options = small_run("moved", EngineKind::cuda);
  options.sweeps = 52;
  run(options);
  resume(options.out, {.sweeps = 101, .engine = EngineKind::cpu});
  resume(options.out, {.sweeps = 111, .engine = EngineKind::cuda});
  expect_same_results(resume(options.out, {.sweeps = 130}), run(small_run("cpu", EngineKind::cpu)));
}

}  // namespace
}  // namespace activedisks
