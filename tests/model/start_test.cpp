#include "activedisks/start.hpp"

#include <gmock/gmock.h>

#include <limits>

#include "activedisks/errors.hpp"
#include "model/blank_state.hpp"
#include "model/scatter.hpp"
#include "tests/support/random_systems.hpp"

namespace activedisks {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Start, RandomFitsAnyNumberUpToItsLimit) {
  for (const std::uint64_t disks : {1, 2, 4, 5, 9, 17, 20, 33, 101, 1000, 3001}) {
    for (const double phi : {1e-6, 0.3, 0.55, disks < 17 ? 0.65 : 0.68}) {
      const State state = random_start({.disks = disks, .packing_fraction = phi});
      ASSERT_EQ(state.positions.size(), disks);
      ASSERT_FALSE(has_overlap(state)) << disks << " " << phi;
    }
  }
}

TEST(Start, RandomIsEvenAndHasUniformSteps) {
  const Snapshot snapshot = to_snapshot(random_start({.disks = 40'000, .packing_fraction = 0.5}));
  std::array<int, 10> columns{};
  std::array<int, 10> rows{};
  std::array<int, 10> steps{};
  for (std::size_t i = 0; i < snapshot.positions.size(); ++i) {
    const Vec2 r = wrap(snapshot.positions[i], snapshot.box);
    ++columns.at(static_cast<std::size_t>(10 * r.x / snapshot.box));
    ++rows.at(static_cast<std::size_t>(10 * r.y / snapshot.box));
    ++steps.at(static_cast<std::size_t>(5 + 50 * snapshot.steps[i].x));
  }
  for (const auto& counts : {columns, rows, steps}) {
    for (const int count : counts) EXPECT_NEAR(count, 4000, 4 * std::sqrt(4000));
  }
}

TEST(Start, RandomIsTheSameInAnyNumberOfStrips) {
  const Parameters cases[] = {
      {.disks = 30'000, .packing_fraction = 0.12},
      {.disks = 30'000, .packing_fraction = 0.66},
      {.disks = 20'000, .packing_fraction = 0.001},
      {.disks = 20'000, .packing_fraction = 0.5, .fraction_b = 0.3, .diameter_b = 2},
      {.disks = 20'000, .packing_fraction = 0.4, .aspect = 0.05},
      {.disks = 2000, .packing_fraction = 0.4, .aspect = 50}};
  for (const Parameters& model : cases) {
    State whole = blank_state(make_system(model));
    const std::vector<std::uint32_t> crowded = scatter(whole, {model.seed, 0}, 1);
    for (const std::size_t strips : {2, 3, 7, 64}) {
      State cut = blank_state(whole.system);
      EXPECT_EQ(scatter(cut, {model.seed, 0}, strips), crowded);
      EXPECT_EQ(state_hash(cut), state_hash(whole)) << model.packing_fraction << " " << strips;
    }
  }
}

TEST(Start, LatticeReachesItsLimit) {
  for (const std::uint64_t disks : {56, 209, 500, 997, 1000, 2003, 5003}) {
    EXPECT_FALSE(has_overlap(lattice_start({.disks = disks, .packing_fraction = 0.85}))) << disks;
  }
  for (std::uint64_t disks = 1; disks < 120; ++disks) {
    EXPECT_FALSE(has_overlap(lattice_start({.disks = disks, .packing_fraction = 0.52}))) << disks;
  }
}

TEST(Start, SaysWhenDisksDoNotFit) {
  EXPECT_THAT([] { lattice_start({.disks = 4, .packing_fraction = 0.85}); },
              ThrowsMessage<InputError>(HasSubstr("at most 0.7853")));
  EXPECT_THAT([] { random_start({.disks = 100, .packing_fraction = 0.7}); },
              ThrowsMessage<InputError>(HasSubstr("--init lattice")));
  EXPECT_THAT([] { random_start({.disks = 1, .packing_fraction = 0.8}); },
              ThrowsMessage<InputError>(HasSubstr("no room")));
}

TEST(Start, SeedsDifferInTheirHighWord) {
  EXPECT_NE(
      random_start({.disks = 10, .packing_fraction = 0.1, .seed = 1}).positions,
      random_start({.disks = 10, .packing_fraction = 0.1, .seed = (1ULL << 32) + 1}).positions);
}

TEST(Parameters, NameTheOptionThatIsOutOfRange) {
  const std::pair<const char*, double Parameters::*> options[] = {
      {"--phi", &Parameters::packing_fraction},
      {"--tau", &Parameters::persistence_time},
      {"--eta", &Parameters::translational_noise},
      {"--delta0", &Parameters::max_step}};
  for (const auto& [option, member] : options) {
    for (const double bad : {-1.0, 1e11, std::numeric_limits<double>::quiet_NaN()}) {
      Parameters parameters{.disks = 10};
      parameters.*member = bad;
      EXPECT_THAT([&] { parameters.validate(); }, ThrowsMessage<InputError>(HasSubstr(option)));
    }
  }
}

const Parameters interacting{.packing_fraction = 0.1, .persistence_time = 5};

TEST(StartFrom, KeepsTheDisksButNotTheRandomNumbers) {
  const State original = random_start({.disks = 300, .packing_fraction = 0.4});
  const State restarted = start_from(to_snapshot(original), interacting);
  EXPECT_EQ(restarted.system.box, original.system.box);
  EXPECT_NEAR(restarted.system.parameters.packing_fraction, 0.4, 1e-6);
  EXPECT_EQ(to_snapshot(restarted).steps, to_snapshot(original).steps);
  for (std::size_t i = 0; i < 300; ++i) {
    const Position moved = restarted.positions[i] - original.positions[i];
    ASSERT_TRUE(moved.x % original.system.box == 0 && moved.y % original.system.box == 0);
  }
  EXPECT_NE(restarted.system.random_key, original.system.random_key);
}

TEST(StartFrom, RepairsRoundingAndRefusesRealOverlaps) {
  const Snapshot chain{.box = 10, .positions = {{5, 5}, {9.50002, 1}, {0.5, 1}, {1.49999, 1}}};
  std::string note;
  EXPECT_FALSE(has_overlap(start_from(chain, interacting, 1e-5, [&](auto text) { note = text; })));
  EXPECT_THAT(note, HasSubstr("repaired 2 overlaps"));
  EXPECT_THAT([&] { start_from(chain, interacting, 1e-7); },
              ThrowsMessage<InputError>(HasSubstr("disks 1 and 2")));
}

}  // namespace
}  // namespace activedisks
