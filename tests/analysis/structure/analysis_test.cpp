#include <omp.h>

#include <limits>

#include "tests/analysis/structure/states.hpp"

namespace activedisks {
namespace {

std::vector<std::byte> saved(StructureAnalysis& analysis) {
  Archive archive;
  analysis.transfer(archive);
  return archive.saved();
}

StructureAnalysis restored(const std::vector<std::byte>& bytes) {
  StructureAnalysis analysis(everything());
  Archive archive(bytes);
  analysis.transfer(archive);
  return analysis;
}

/// Disks that do not overlap, so that they have a pressure.
Snapshot shaken_lattice(Random& random, int side) {
  Snapshot snapshot = lattice(1.2 * side, side, side);
  for (Vec2& r : snapshot.positions) r += {uniform(random, -0.1, 0.1), uniform(random, -0.1, 0.1)};
  return snapshot;
}

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "nothing was refused";
}

void expect_complete(const Report& report) {
  for (const auto& [key, estimate] : report.results) {
    EXPECT_NE(estimate.has_value(), report.missing.contains(key)) << key;
    EXPECT_TRUE(!estimate || std::isfinite(estimate->value)) << key;
  }
  for (const auto& [name, table] : report.tables) {
    for (const auto& row : table.rows) ASSERT_EQ(row.size(), table.columns.size()) << name;
  }
}

TEST(StructureAnalysis, WithoutFramesEveryResultIsMissing) {
  const Report report = report_of(StructureAnalysis(everything()));
  expect_complete(report);
  EXPECT_EQ(report.missing.size(), report.results.size());
  EXPECT_TRUE(report.missing.contains("mean_cluster_size"));
}

TEST(StructureAnalysis, AnyStateGivesANumberOrAReason) {
  Random random(13);
  for (int trial = 0; trial < 20; ++trial) {
    expect_complete(measure_structure(awkward_state(random), everything()));
  }
  const Report heap =
      measure_structure({.box = 10, .positions = std::vector<Vec2>(300, {1, 1})}, everything());
  expect_complete(heap);
  EXPECT_EQ(result(heap, "mean_cluster_size").value, 300);
}

TEST(StructureAnalysis, ThreadsChangeNoBit) {
  Random random(14);
  const Snapshot snapshot = shaken_lattice(random, 170);
  const int usual = omp_get_max_threads();
  std::vector<std::vector<std::byte>> sums;
  for (const int threads : {1, 3}) {
    omp_set_num_threads(threads);
    StructureAnalysis analysis(everything());
    analysis.add(snapshot);
    sums.push_back(saved(analysis));
  }
  omp_set_num_threads(usual);
  EXPECT_TRUE(sums[0] == sums[1]);
}

TEST(StructureAnalysis, ARestoreChangesNoBit) {
  Random random(15);
  StructureAnalysis straight(everything());
  StructureAnalysis interrupted(everything());
  for (int frame = 0; frame < 70; ++frame) {
    if (frame % 11 == 0) interrupted = restored(saved(interrupted));
    const Snapshot snapshot = shaken_lattice(random, 8);
    straight.add(snapshot);
    interrupted.add(snapshot);
  }
  EXPECT_TRUE(saved(straight) == saved(interrupted));
  const Report expected = report_of(straight);
  const Report found = report_of(restored(saved(interrupted)));
  EXPECT_EQ(result(found, "pressure").error, result(expected, "pressure").error);
  for (const char* name : {"cluster_sizes", "structure_factor", "local_density", "psi6"}) {
    EXPECT_EQ(found.tables.at(name).rows, expected.tables.at(name).rows) << name;
  }
}

TEST(StructureAnalysis, DamagedSumsAreRefusedOrSafe) {
  Random random(16);
  const Snapshot snapshot = shaken_lattice(random, 2);
  StructureAnalysis analysis(everything());
  analysis.add(snapshot);
  analysis.add(shaken_lattice(random, 2));
  const std::vector<std::byte> intact = saved(analysis);
  int refused = 0;
  for (std::size_t place = 0; place < intact.size(); place += 3) {
    std::vector<std::byte> damaged = intact;
    damaged[place] = static_cast<std::byte>(random());
    try {
      StructureAnalysis survivor = restored(damaged);
      report_of(survivor);
      survivor.add(snapshot);
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 0);
}

TEST(StructureAnalysis, MemoryStopsGrowing) {
  Random random(17);
  StructureAnalysis analysis({.shapes = true, .local_density = true});
  std::size_t early = 0;
  for (int frame = 1; frame <= 4096; ++frame) {
    analysis.add(ideal_gas(random, 6, 3));
    if (frame == 512) early = saved(analysis).size();
  }
  EXPECT_LT(saved(analysis).size(), 1.1 * early);
}

TEST(StructureAnalysis, ABadFrameIsNamedAndChangesNothing) {
  using testing::HasSubstr;
  StructureAnalysis analysis(everything());
  analysis.add(lattice(10, 2, 2));
  const std::vector<std::byte> before = saved(analysis);
  Snapshot lost = lattice(10, 2, 2);
  lost.positions[3].y = std::numeric_limits<double>::infinity();

  EXPECT_THAT(refusal([&] { analysis.add({.box = 10}); }), HasSubstr("no disks"));
  EXPECT_THAT(refusal([&] { analysis.add(lost); }), HasSubstr("disk 3 is not finite"));
  EXPECT_TRUE(saved(analysis) == before);
}

TEST(StructureAnalysis, BadInputIsNamed) {
  using testing::HasSubstr;
  const auto refusal_of = [](const Snapshot& snapshot, const StructureOptions& options = {}) {
    return refusal([&] { measure_structure(snapshot, options); });
  };
  const Snapshot good = lattice(10, 2, 2);
  EXPECT_THAT(refusal_of(good, {.contact_gap = -1}), HasSubstr("contact gap"));
  EXPECT_THAT(refusal_of(good, {.pair_range = 0}), HasSubstr("range of g(r)"));
  EXPECT_THAT(refusal_of(good, {.density_window = std::nan("")}), HasSubstr("density window"));
  EXPECT_THAT(refusal_of(lattice(0, 2, 2)), HasSubstr("a side must be"));
  EXPECT_THAT(refusal_of(lattice(1, 150, 150)), HasSubstr("in disk diameters"));
}

}  // namespace
}  // namespace activedisks
