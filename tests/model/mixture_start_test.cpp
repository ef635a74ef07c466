#include <gmock/gmock.h>

#include "activedisks/structure.hpp"
#include "tests/support/random_systems.hpp"

namespace activedisks {
namespace {

Parameters binary(std::uint64_t disks, double phi, double aspect = 1) {
  return {.disks = disks,
          .packing_fraction = phi,
          .aspect = aspect,
          .fraction_b = 0.5,
          .diameter_b = 1.4};
}

auto refused_for(const char* phrase) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(phrase));
}

TEST(MixtureStart, CoversTheBoxAsAskedWithoutOverlapsAndMingles) {
  for (const double aspect : {1.0, 4.0, 1 / 16.0}) {
    for (const auto& [start, phi] : {std::pair{&random_start, 0.3},
                                     {&random_start, 0.68},
                                     {&random_start, 0.83},
                                     {&compressed_start, 0.82},
                                     {&lattice_start, 0.55},
                                     {&slab_start, 0.4}}) {
      SCOPED_TRACE(testing::Message() << aspect << " " << phi);
      const State state = start(binary(2000, phi, aspect));
      const Snapshot snapshot = to_snapshot(state);
      EXPECT_FALSE(has_overlap(state));
      EXPECT_NEAR(snapshot.packing_fraction(), phi, 1e-6);
      EXPECT_NEAR(snapshot.sides().aspect() / aspect, 1, 1e-6);
      ASSERT_EQ(snapshot.species.at(999), Species::a);
      ASSERT_EQ(snapshot.species.at(1000), Species::b);

      Vec2 lower_halves{};
      for (std::size_t disk = 1000; disk < 2000; ++disk) {
        const Vec2 r = wrap(snapshot.positions[disk], snapshot.sides());
        lower_halves +=
            {r.x < snapshot.sides().x / 2 ? 1.0 : 0, r.y < snapshot.sides().y / 2 ? 1.0 : 0};
      }
      EXPECT_NEAR(lower_halves.x, 500, 64);
      EXPECT_NEAR(lower_halves.y, 500, 64);
    }
  }
}

TEST(MixtureStart, PutsTheSlabAcrossTheShortSide) {
  for (const double aspect : {6.0, 1 / 6.0}) {
    const State state = slab_start({.disks = 20'000, .packing_fraction = 0.4, .aspect = aspect});
    const Report report = measure_structure(to_snapshot(state), {.profile = true});
    EXPECT_NEAR(report.results.at("dense_phi").value().value, 0.78, 0.04);
    EXPECT_NEAR(report.results.at("dilute_phi").value().value, 0.05, 0.01);
  }
}

TEST(MixtureStart, RefusesWhatCannotBeReached) {
  EXPECT_THAT([] { random_start(binary(100'000, 0.85)); }, refused_for("at most 0.83"));
  EXPECT_THAT([] { compressed_start(binary(100'000, 0.85)); }, refused_for("at most 0.83"));
  EXPECT_THAT([] { lattice_start(binary(1000, 0.75)); }, refused_for("of two sizes"));
  EXPECT_THAT([] { slab_start(binary(1000, 0.8)); }, refused_for("for a slab"));
  EXPECT_THAT([] { random_start(binary(10, 0.5, 64)); }, refused_for("no room"));
  EXPECT_THAT([] { random_start(binary(3, 0.83)); }, refused_for("do not fit"));
}

TEST(MixtureStart, TakesSpeciesFromSizesAndMovesBLast) {
  Snapshot snapshot{.box = 20,
                    .positions = {{1, 1}, {5, 1}, {9, 1}, {9, 2.3}},
                    .box_y = 5,
                    .diameters = {1.5, 1, 1.5, 1}};
  const State state = start_from(snapshot, {.packing_fraction = 0.5});
  const Snapshot started = to_snapshot(state);
  EXPECT_EQ(started.positions, (std::vector<Vec2>{{5, 1}, {9, 2.3}, {1, 1}, {9, 1}}));
  EXPECT_EQ(started.diameters, (std::vector{1.0, 1.0, 1.5, 1.5}));
  EXPECT_EQ(state.system.parameters.aspect, 4);
  EXPECT_DOUBLE_EQ(state.system.parameters.packing_fraction, snapshot.packing_fraction());

  const auto start = [&] { start_from(snapshot, {.packing_fraction = 0.5}); };
  snapshot.positions[3].y = 2.2;
  EXPECT_THAT(start, refused_for("1.2 apart"));
  snapshot.diameters[0] = 1.2;
  EXPECT_THAT(start, refused_for("one size, or two"));
}

}  // namespace
}  // namespace activedisks
