#include "analysis/structure/log_bins.hpp"
#include "analysis/structure/size_fits.hpp"
#include "tests/analysis/structure/states.hpp"

namespace activedisks {
namespace {

using structure::LogBin;

/// One straight chain of each size, well apart.
Snapshot chains(const std::vector<int>& sizes) {
  Snapshot snapshot{.box = 1e5};
  double y = 0;
  for (const int size : sizes) add_chain(snapshot, size, {-5, y += 2}, {1.05, 0});
  return snapshot;
}

/// Sizes drawn from n^−exponent exp(−n / cutoff), and single disks to make up the number.
std::vector<int> drawn_sizes(Random& random, int disks, double exponent, double cutoff) {
  std::vector<double> cumulative{0};
  for (int n = 1; n < 20 * cutoff; ++n) {
    cumulative.push_back(cumulative.back() + std::pow(n, -exponent) * std::exp(-n / cutoff));
  }
  std::vector<int> sizes;
  while (disks > 0) {
    const auto drawn = std::ranges::upper_bound(cumulative, uniform(random, 0, cumulative.back()));
    sizes.push_back(std::min(disks, static_cast<int>(drawn - cumulative.begin())));
    disks -= sizes.back();
  }
  return sizes;
}

TEST(ClusterSizes, ADimerAndThreeSingleDisks) {
  const Report report = measure_structure(chains({2, 1, 1, 1}));
  EXPECT_DOUBLE_EQ(result(report, "mean_cluster_size").value, 1.25);
  EXPECT_DOUBLE_EQ(result(report, "weighted_cluster_size").value, 1.4);
  EXPECT_DOUBLE_EQ(result(report, "largest_cluster_fraction").value, 0.4);
  EXPECT_EQ(result(report, "wrapping_probability").value, 0);
  EXPECT_TRUE(std::isnan(result(report, "mean_cluster_size").error));
  EXPECT_THAT(column(report, "cluster_sizes", "size"), all_near({1, 2}));
  EXPECT_THAT(column(report, "cluster_sizes", "count"), all_near({3, 1}));
  EXPECT_THAT(column(report, "cluster_sizes", "probability"), all_near({0.75, 0.25}));
  EXPECT_THAT(column(report, "cluster_sizes", "mass_fraction"), all_near({0.6, 0.4}));
}

TEST(ClusterSizes, NoContactsAtAll) {
  const Report report = measure_structure(lattice(20, 10, 10), {.shapes = true});
  EXPECT_EQ(result(report, "mean_cluster_size").value, 1);
  EXPECT_EQ(result(report, "weighted_cluster_size").value, 1);
  EXPECT_EQ(result(report, "second_peak").value, 0);
  EXPECT_THAT(column(report, "cluster_shapes", "gyration_radius"), all_near({0}));
  for (const char* key : {"cluster_size_exponent", "cluster_size_cutoff", "gyration_dimension"}) {
    EXPECT_FALSE(report.results.at(key));
    EXPECT_THAT(report.missing.at(key), testing::HasSubstr("too few"));
  }
}

TEST(ClusterSizes, LogBinsTileTheWholeNumbers) {
  for (std::size_t index = 0; index < structure::log_bin_count; ++index) {
    const LogBin bin{index};
    EXPECT_EQ(LogBin::of(static_cast<std::uint32_t>(bin.first())).index, index);
    EXPECT_EQ(LogBin::of(static_cast<std::uint32_t>(bin.last())).index, index);
  }
  const Report report = measure_structure(chains({1, 8, 9, 10}));
  EXPECT_THAT(column(report, "cluster_sizes_log", "probability"),
              all_near({0.25, 0, 0, 0, 0, 0, 0, 0.5 / 2, 0.25 / 2}));
  EXPECT_NEAR(column(report, "cluster_sizes_log", "mass_fraction").at(7), 17.0 / 28 / 2, 1e-12);
}

TEST(ClusterSizes, TheFitRecoversAnExactLaw) {
  std::vector<double> totals(LogBin::of(1023).index + 1);
  for (int n = 1; n < 1024; ++n) {
    totals[LogBin::of(n).index] += 1e9 * std::pow(n, -1.7) * std::exp(-n / 80.0);
  }
  const auto law = structure::fit_size_law(totals, structure::fit_range(totals, 0, totals.size()));
  EXPECT_NEAR(law.exponent, 1.7, 1e-3);
  EXPECT_NEAR(1 / law.decay_rate, 80, 0.1);
}

TEST(ClusterSizes, APurePowerLawHasASlopeAndNoCutoff) {
  // Slightly convex, as near percolation, so that rounding cannot pass for a cutoff.
  std::vector<int> sizes;
  for (int n = 1; n < 24; ++n) {
    sizes.insert(sizes.end(), std::lround(2e4 * std::exp(n / 500.0) / (n * n)), n);
  }
  const Report report = measure_structure(chains(sizes));
  EXPECT_NEAR(result(report, "cluster_size_exponent").value, 2, 0.01);
  EXPECT_NEAR(result(report, "cluster_size_slope").value, 2, 0.02);
  EXPECT_THAT(report.missing.at("cluster_size_cutoff"), testing::HasSubstr("no cutoff"));
  EXPECT_EQ(report.details.at("cluster_fit_max_size"), 23);
}

TEST(ClusterSizes, TheFitHasHonestErrorsOnRepeatedFrames) {
  Random random(3);
  constexpr int runs = 30;
  double squared_deviations = 0;
  for (int run = 0; run < runs; ++run) {
    StructureAnalysis analysis({});
    for (int state = 0; state < 16; ++state) {
      const Snapshot snapshot = chains(drawn_sizes(random, 1000, 1.7, 10));
      for (int repeat = 0; repeat < 4; ++repeat) analysis.add(snapshot);
    }
    // With so few states, some of these errors would be withheld.
    Report report;
    analysis.write_results_to(report);
    const Estimate exponent = result(report, "cluster_size_exponent");
    squared_deviations += std::pow((exponent.value - 1.7) / exponent.error, 2);
  }
  // Taking the frames as independent would give 2.
  EXPECT_NEAR(std::sqrt(squared_deviations / runs), 1, 0.45);
}

TEST(ClusterSizes, OnlyAMacroscopicClusterMakesASecondPeak) {
  Random random(4);
  StructureAnalysis broad({});
  StructureAnalysis separated({});
  for (int frame = 0; frame < 40; ++frame) {
    broad.add(chains(drawn_sizes(random, 1000, 1.7, 150)));
    std::vector<int> sizes = drawn_sizes(random, 400 + frame % 2 * 100, 1.7, 10);
    sizes.push_back(600 - frame % 2 * 100);
    separated.add(chains(sizes));
  }
  EXPECT_EQ(result(report_of(broad), "second_peak").value, 0);
  EXPECT_EQ(result(report_of(separated), "second_peak").value, 1);
  EXPECT_NEAR(result(report_of(separated), "second_peak_fraction").value, 0.55, 1e-12);
  EXPECT_EQ(result(measure_structure(chains({1, 1, 2, 3, 90})), "second_peak").value, 1);
}

TEST(ClusterSizes, GrowingClustersAreFlagged) {
  Random random(5);
  StructureAnalysis steady({});
  StructureAnalysis growing({});
  for (int frame = 0; frame < 40; ++frame) {
    steady.add(chains(drawn_sizes(random, 1000, 1, 5)));
    growing.add(chains(drawn_sizes(random, 1000, 1, 2 + frame / 2.0)));
  }
  EXPECT_THAT(report_of(steady).warnings, testing::IsEmpty());
  EXPECT_THAT(report_of(growing).warnings, testing::ElementsAre(testing::HasSubstr("not steady")));
}

TEST(ClusterShapes, TheTableAveragesOverClustersAndLeavesOutARing) {
  Snapshot snapshot{.box = 10.5, .positions = {{1, 3}, {2, 3}, {5, 3}, {5, 4.08}}};
  add_chain(snapshot, 10, {0, 7}, {1.05, 0});
  const Report report = measure_structure(snapshot, {.shapes = true});
  EXPECT_EQ(result(report, "wrapping_probability").value, 1);
  EXPECT_EQ(result(report, "spanning_probability").value, 1);
  EXPECT_DOUBLE_EQ(result(report, "spanning_fraction").value, 10.0 / 14);
  const Table& table = report.tables.at("cluster_shapes");
  ASSERT_EQ(table.rows.size(), 1);
  EXPECT_THAT(std::vector(table.columns.begin(), table.columns.begin() + 4),
              testing::ElementsAre("size", "count", "gyration_radius", "end_to_end"));
  EXPECT_THAT(std::vector(table.rows[0].begin(), table.rows[0].begin() + 4),
              all_near({2, 2, 0.52, 1.04}));
}

TEST(ClusterShapes, AHelixSpansWithoutWrapping) {
  Snapshot snapshot{.box = 10, .positions = {{5, 8}, {5, 9.5}}};
  add_chain(snapshot, 18, {0, 0}, {1, 0.25});
  const Report report = measure_structure(snapshot, {.shapes = true});
  EXPECT_EQ(result(report, "wrapping_probability").value, 0);
  EXPECT_EQ(result(report, "spanning_probability").value, 1);
  EXPECT_DOUBLE_EQ(result(report, "spanning_fraction").value, 0.9);
}

TEST(ClusterShapes, ChainsHaveDimensionOne) {
  std::vector<int> sizes;
  for (int size = 1; size < 64; ++size) sizes.insert(sizes.end(), 5, size);
  const Report report = measure_structure(chains(sizes), {.shapes = true});
  EXPECT_EQ(report.details.at("fractal_fit_min_size"), 10);
  EXPECT_EQ(report.details.at("fractal_fit_max_size"), 63);
  // R_g ∝ √(n² − 1) and ℓ ∝ n − 1, whose logarithmic slopes near n = 25 are 1.002 and 1.045.
  EXPECT_NEAR(result(report, "gyration_dimension").value, 1 / 1.002, 0.002);
  EXPECT_NEAR(result(report, "end_to_end_dimension").value, 1 / 1.045, 0.005);
}

TEST(ClusterShapes, CompactClustersHaveDimensionTwo) {
  // Each cluster is the sites nearest the centre of a square lattice.
  std::vector<Vec2> sites = lattice(21, 21, 21).positions;
  std::ranges::stable_sort(sites, {}, [](Vec2 r) { return length(r - Vec2{10.1, 10.2}); });
  Snapshot snapshot{.box = 1e4};
  for (int size = 10; size < 160; ++size) {
    for (int i = 0; i < size; ++i) snapshot.positions.push_back(sites[i] + Vec2{30.0 * size, 0});
  }
  StructureAnalysis analysis({.shapes = true});
  for (int frame = 0; frame < 5; ++frame) analysis.add(snapshot);
  EXPECT_NEAR(result(report_of(analysis), "gyration_dimension").value, 2, 0.02);
}

}  // namespace
}  // namespace activedisks
