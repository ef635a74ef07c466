// Rectangles and unequal disks.

#include <numeric>

#include "activedisks/clusters.hpp"
#include "activedisks/hexatic.hpp"
#include "tests/analysis/structure/states.hpp"

namespace activedisks {
namespace {

Snapshot turned(Snapshot snapshot) {
  snapshot.set_sides({snapshot.sides().y, snapshot.sides().x});
  for (Vec2& r : snapshot.positions) r = {-r.y, r.x};
  return snapshot;
}

TEST(UnequalDisks, TouchByTheGapBetweenTheirSurfaces) {
  Random random(21);
  for (int trial = 0; trial < 200; ++trial) {
    const Snapshot snapshot = stretched_and_varied(awkward_state(random), random);
    const std::size_t disks = snapshot.positions.size();
    std::vector<std::uint32_t> lowest(disks);
    std::iota(lowest.begin(), lowest.end(), 0);
    for (std::size_t i = 0; i < disks; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const Vec2 d =
            nearest_image(snapshot.positions[i] - snapshot.positions[j], snapshot.sides());
        if (length(d) - (snapshot.diameters[i] + snapshot.diameters[j]) / 2 >= 0.1) continue;
        const auto [low, high] = std::minmax({lowest[i], lowest[j]});
        std::ranges::replace(lowest, high, low);
      }
    }
    const Clusters clusters = find_clusters(snapshot, 0.1);
    for (std::size_t i = 0; i < disks; ++i) {
      ASSERT_EQ(clusters.labels[i], clusters.labels[lowest[i]]) << trial;
      ASSERT_EQ(clusters.sizes[clusters.labels[i]], std::ranges::count(lowest, lowest[i])) << trial;
    }
  }
}

TEST(Rectangle, IsWrappedByAChainAsLongAsThatSide) {
  Snapshot snapshot{.box = 42, .box_y = 10.5};
  add_chain(snapshot, 10, {20, 2}, {0, 1.05});
  add_chain(snapshot, 10, {37, 5}, {1.05, 0});
  EXPECT_THAT(find_clusters(snapshot, 0.1).wrapping, testing::ElementsAre(0));
  EXPECT_NEAR(cluster_shapes(snapshot, 0.1).at(1).end_to_end, 9.45, 1e-12);
}

TEST(Rectangle, GivesEveryResultAlikeWhenItIsTurned) {
  Random random(22);
  StructureOptions options = everything();
  options.profile = true;
  for (int trial = 0; trial < 20; ++trial) {
    const Snapshot snapshot = stretched_and_varied(ideal_gas(random, 300, 60), random);
    const Report one = measure_structure(snapshot, options);
    const Report other = measure_structure(turned(snapshot), options);
    for (const auto& [key, found] : one.results) {
      ASSERT_EQ(found.has_value(), other.results.at(key).has_value()) << key;
      // The domain length comes from S(q), which is summed in single precision.
      EXPECT_NEAR(found.value_or(Estimate()).value,
                  other.results.at(key).value_or(Estimate()).value,
                  key == "domain_length" ? 1e-4 : 1e-8)
          << key;
    }
    for (const auto& [name, heading] : {std::pair{"pair_correlation", "g"},
                                        {"local_density", "probability"},
                                        {"cluster_sizes", "count"},
                                        {"structure_factor", "s"}}) {
      EXPECT_THAT(column(one, name, heading), all_near(column(other, name, heading), 2e-3)) << name;
    }
  }
}

TEST(Rectangle, HoldsAPerfectTriangularCrystal) {
  Snapshot snapshot{.box = 20 * 1.1, .box_y = 6 * 1.1 * std::sqrt(0.75)};
  for (int row = 0; row < 6; ++row) {
    add_chain(snapshot, 20, {0.55 * row, row * snapshot.box_y / 6}, {1.1, 0});
  }
  for (const std::complex<double> psi : hexatic_order(snapshot)) ASSERT_NEAR(psi.real(), 1, 1e-9);
}

/// Frames of a gas of φ = 0.05 in a box of 200 by 40, with φ = 0.7 wherever `is_dense`, about a
/// centre that jumps from frame to frame.
template <class Region>
Report profile_of(Region is_dense) {
  Random random(23);
  StructureAnalysis analysis({.clusters = false, .profile = true});
  std::vector<Vec2> disks;
  for (int k = 0; k < 7130; ++k) {
    const Vec2 r{200 * std::fmod(k * std::numbers::phi, 1) - 100, 40 * (k + 0.5) / 7130 - 20};
    if (is_dense(r) || k % 14 == 0) disks.push_back(r);
  }
  for (int frame = 0; frame < 20; ++frame) {
    Snapshot snapshot{.box = 200, .positions = disks, .box_y = 40};
    const Vec2 centre{uniform(random, 0, 200), uniform(random, 0, 40)};
    for (Vec2& r : snapshot.positions) r += centre + Vec2{uniform(random, -1, 1), 0};
    analysis.add(snapshot);
  }
  return report_of(analysis);
}

TEST(Profile, FollowsASlabRoundTheBox) {
  const Report report = profile_of([](Vec2 r) { return std::abs(r.x) < 30; });
  EXPECT_NEAR(result(report, "dense_phi").value, 0.7, 0.005);
  EXPECT_NEAR(result(report, "dilute_phi").value, 0.05, 0.002);
  EXPECT_GT(result(report, "dense_phi").error, 0);
  EXPECT_NEAR(report.details.at("slab_width"), 60, 2.1);
  EXPECT_NEAR(column(report, "profile", "x").at(50), 1, 1e-9);
}

TEST(Profile, DoesNotCallASeparatedStateOnePhase) {
  for (const Report& report : {profile_of([](Vec2 r) { return length(r) < 15; }),
                               profile_of([](Vec2 r) { return std::abs(r.y) < 8; })}) {
    EXPECT_THAT(
        report.missing.at("dense_phi"),
        testing::StartsWith("there is no slab, since the densest part does not reach across"));
  }
}

/// Layers of 16 on the walls of a box that is 64 high, whose lower wall is at `floor`.
Snapshot layers_on_walls(int width, double floor) {
  Snapshot snapshot{.periodic = {true, false}};
  snapshot.set_sides({static_cast<double>(width), 64});
  for (int x = 0; x < width; ++x) {
    for (int y = 0; y < 16; ++y) {
      snapshot.positions.push_back({x + 0.5, floor + y + 0.5});
      snapshot.positions.push_back({x + 0.5, floor + 63.5 - y});
    }
  }
  return snapshot;
}

TEST(Profile, RunsFromWallToWall) {
  std::vector<double> expected(32, std::numbers::pi / 4);
  std::fill_n(&expected[8], 16, 0);
  Snapshot pressed = layers_on_walls(12, 0);
  pressed.positions[0].y = -0.1;
  for (const Snapshot& upright :
       {pressed, layers_on_walls(64, 0), layers_on_walls(12, -32), layers_on_walls(12, 100)}) {
    Snapshot lying = turned(upright);
    lying.periodic = {false, true};
    for (const Snapshot& snapshot : {upright, lying}) {
      const Report report = measure_structure(snapshot, {.clusters = false, .profile = true});
      EXPECT_THAT(column(report, "profile", "phi"), all_near(expected));
      EXPECT_NEAR(column(report, "profile", "x").at(0), 1, 1e-9);
      EXPECT_THAT(report.missing.at("dense_phi"), testing::HasSubstr("wall"));
    }
  }
}

TEST(Profile, FindsNoPhasesInAFluidADropOrABandThatDoesNotCross) {
  const auto none = [](const Report& report) {
    return !report.results.at("dense_phi") && !report.results.at("dilute_phi");
  };
  EXPECT_TRUE(none(profile_of([](Vec2) { return true; })));
  EXPECT_TRUE(none(profile_of([](Vec2 r) { return length(r) < 15; })));
  EXPECT_TRUE(none(profile_of([](Vec2 r) { return std::abs(r.x) < 40 && std::abs(r.y) < 12; })));
}

}  // namespace
}  // namespace activedisks
