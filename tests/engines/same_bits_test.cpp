#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "activedisks/engine.hpp"
#include "model/blank_state.hpp"
#include "tests/support/naive_checkerboard.hpp"
#include "tests/support/random_systems.hpp"
#include "tests/support/runaway.hpp"

namespace activedisks {
namespace {

void expect_naive_bits(const RandomSystem& system, std::uint64_t sweeps) {
  SCOPED_TRACE(system.describe());
  NaiveCheckerboard naive(system.state, system.cell_width);
  const Counters expected = naive.advance(sweeps);
  for (const InstructionSet instructions : available_instruction_sets()) {
    for (const int threads : {1, 2, 5}) {
      const auto engine = make_engine(system.state, {.kind = EngineKind::cpu,
                                                     .cell_width = system.cell_width,
                                                     .threads = threads,
                                                     .instructions = instructions});
      ASSERT_EQ(engine->advance(sweeps), expected) << engine->info().hardware;
      ASSERT_TRUE(engine->state() == naive.state()) << engine->info().hardware;
    }
  }
}

TEST(Checkerboard, EqualsTheNaiveScheduleOnRandomSystems) {
  for (std::uint64_t seed = 0; seed < 120; ++seed) expect_naive_bits(random_system(seed, 900), 8);
}

TEST(Checkerboard, EqualsTheNaiveScheduleAmongForcesAndSolids) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) expect_naive_bits(driven_system(seed, 700), 12);
}

TEST(Checkerboard, EqualsTheNaiveScheduleInASediment) {
  const auto engine = make_engine(random_start({.disks = 1500,
                                                .packing_fraction = 0.3,
                                                .persistence_time = 300,
                                                .force_y = -20,
                                                .walls = Walls::xy}),
                                  {.kind = EngineKind::cpu});
  engine->advance(2020);
  for (const double width : {20, 100}) expect_naive_bits({engine->state(), width}, 60);
}

TEST(Checkerboard, EqualsTheNaiveScheduleOnceClustered) {
  for (const double tau : {100, 900}) {
    const auto engine = make_engine(
        random_start({.disks = 3000, .packing_fraction = 0.31, .persistence_time = tau}),
        {.kind = EngineKind::cpu});
    engine->advance(500);
    // Narrow cells, wide ones and the whole box. The board moves at sweep 512.
    for (const double width : {20, 40, 100}) expect_naive_bits({engine->state(), width}, 80);
  }
}

// Here cells give up the screen for the preview, and take it up again at sweep 256.
TEST(Checkerboard, EqualsTheNaiveScheduleInFluids) {
  for (const double size : {1.0, 1.4, 2.0}) {
    for (const double step : {0.1, 0.352, 0.354}) {
      State state = random_start({.disks = 1500,
                                  .packing_fraction = 0.65,
                                  .max_step = step,
                                  .fraction_b = 0.5,
                                  .diameter_b = size});
      state.sweep = longest_shift_period - 15;
      for (const double width : {16, 1000}) expect_naive_bits({state, width}, 30);
    }
  }
}

// Cells of some 50 disks are lists, and some of them have too many for that.
TEST(Checkerboard, EqualsTheNaiveScheduleInSparseCells) {
  for (const double size : {1.0, 2.0}) {
    for (const double step : {0.1, 1.0}) {
      const State state = random_start({.disks = 2000,
                                        .packing_fraction = 0.004 * size,
                                        .persistence_time = 1000,
                                        .max_step = step,
                                        .fraction_b = 0.5,
                                        .diameter_b = size});
      const Counters counters = NaiveCheckerboard(state, 100).advance(300);
      EXPECT_GT(counters.trials - counters.accepted, 1000U);
      expect_naive_bits({state, 100}, 300);
    }
  }
}

TEST(Checkerboard, EqualsTheNaiveScheduleInOneCell) {
  for (std::uint64_t seed = 400; seed < 460; ++seed) {
    RandomSystem system = random_system(seed, seed % 2 == 0 ? 60 : 600);
    system.cell_width = 1000;
    expect_naive_bits(system, 60);
  }
}

// Disks cross the edges and the corners all the time here, on either side of the size at which the
// engine changes its method.
TEST(Checkerboard, EqualsTheNaiveScheduleInBoxesAFewMovesWide) {
  for (const double step : {0.1, 0.69, 0.72, 1.0}) {
    for (std::uint64_t disks = 1; disks <= 12; ++disks) {
      const State state = random_start(
          {.disks = disks, .packing_fraction = 0.25, .persistence_time = 3, .max_step = step});
      expect_naive_bits({state, 1000}, 500);
    }
  }
}

// The short cuts are approximate, and must leave close calls to the
// exact test. Here each moving disk's step ends within a few ticks of touching a disk at rest.
State grazing_pairs(double fraction_b, double diameter_b) {
  constexpr std::int64_t rows = 30;
  State state = random_start({.disks = 2 * rows * rows,
                              .packing_fraction = 0.04,
                              .persistence_time = 1e10,
                              .fraction_b = fraction_b,
                              .diameter_b = diameter_b});
  const std::vector<std::uint32_t> ids = mingled_ids(state.system, {});
  const SpeciesTable species = state.system.species();
  const Rule rule = make_rule(state.system.parameters);
  for (std::int64_t k = 0; k < rows * rows; ++k) {
    const auto angle = static_cast<double>(k);
    const Vec2 heading{std::cos(angle), std::sin(angle)};
    const auto phase = vector_cast<std::uint32_t>(vector_cast<std::int32_t>(1e9 * heading));
    const auto step = vector_cast<std::int64_t>(rule.move(Walk(), false, 0, phase));
    const std::uint32_t mover = ids[2 * k];
    const std::uint32_t other = ids[2 * k + 1];
    const std::int32_t contact = species.contact(species.of(mover), species.of(other));
    const Position gap =
        vector_cast<std::int64_t>(static_cast<double>(contact + k % 9 - 6) * heading);
    const Position start = state.system.box / rows * Position{k % rows, k / rows};
    state.positions[mover] = start;
    state.positions[other] = start + step + gap;
    state.phases[mover] = phase;
    state.phases[other] = {0, 0};
  }
  return state;
}

TEST(Checkerboard, EqualsTheNaiveScheduleOnGrazingMoves) {
  for (const auto& [fraction_b, size] : {std::pair{0.0, 1.0}, {0.5, 1.4}, {0.5, 2.0}}) {
    const State state = grazing_pairs(fraction_b, size);
    for (const double width : {40, 1000}) expect_naive_bits({state, width}, 20);
  }
}

// Disks of this size are a little more than two slots high. So in a close column of them, a few
// moves are blocked from the last row of their window, which the preview leaves out. Likewise
// in a row of them.
TEST(Checkerboard, EqualsTheNaiveScheduleInColumnsOfLargeDisks) {
  constexpr std::int64_t rows = 40;
  constexpr std::int64_t columns = 30;
  constexpr double size = 1.403;
  const double side = rows * (size + 0.001);
  State state = blank_state(make_system(
      {.disks = rows * columns,
       .packing_fraction = rows * columns * std::numbers::pi / 4 * std::pow(size / side, 2),
       .persistence_time = 0,
       .max_step = 0.002,
       .fraction_b = 1,
       .diameter_b = size}));
  for (std::int64_t k = 0; k < rows * columns; ++k) {
    const std::int64_t column = k / rows;
    state.positions[k] = {state.system.box * column / columns,
                          state.system.box * (k % rows) / rows + 35'000 * column};
  }
  for (const double width : {20, 1000}) expect_naive_bits({state, width}, 40);
  for (Position& position : state.positions) std::swap(position.x, position.y);
  for (const double width : {20, 1000}) expect_naive_bits({state, width}, 40);
}

TEST(Checkerboard, EqualsTheNaiveScheduleOnClusteredMixturesInLongBoxes) {
  for (const auto& [aspect, size] : {std::pair{4.0, 1.4}, {1 / 64.0, 2.0}, {64.0, 1.0}}) {
    const auto engine = make_engine(random_start({.disks = 2000,
                                                  .packing_fraction = 0.4,
                                                  .persistence_time = 100,
                                                  .aspect = aspect,
                                                  .fraction_b = 0.5,
                                                  .diameter_b = size,
                                                  .persistence_time_b = 10}),
                                    {.kind = EngineKind::cpu});
    engine->advance(500);
    for (const double width : {5, 35, 1000}) expect_naive_bits({engine->state(), width}, 30);
  }
}

TEST(Checkerboard, EqualsTheNaiveScheduleAtTheLimitsOfItsIntegers) {
  for (const RandomSystem& system : longest_moves()) expect_naive_bits(system, 66);
  // Too thin to divide, and too long for one cell's Points.
  const State thin =
      random_start({.disks = 300, .packing_fraction = 0.005, .max_step = 1, .aspect = 64});
  ASSERT_FALSE(make_board(thin.system, 21).fits_points());
  expect_naive_bits({thin, 21}, 20);
}

TEST(Checkerboard, EqualsTheNaiveScheduleInTheWidestCells) {
  const State state = random_start(
      {.disks = 2000, .packing_fraction = 3.8e-4, .translational_noise = 10, .max_step = 1});
  expect_naive_bits({state, 1000}, 66);
}

// A known answer. It must never differ between machines, compilers or releases.
TEST(Checkerboard, GivesTheSameBitsOnEveryMachine) {
  const State start = random_start(
      {.disks = 3000, .packing_fraction = 0.5, .persistence_time = 30, .translational_noise = 0.5});
  for (const InstructionSet instructions : available_instruction_sets()) {
    const auto engine = make_engine(
        start, {.kind = EngineKind::cpu, .cell_width = 12, .instructions = instructions});
    engine->advance(100);
    EXPECT_EQ(state_hash(engine->state()), 0x4f9e2cd33e8f5e6cU) << to_string(instructions);
  }
#ifdef __aarch64__
  EXPECT_EQ(available_instruction_sets().front(), InstructionSet::neon);
#endif
}

TEST(Checkerboard, CountsMovesBeyondTheMargin) {
  const RandomSystem system = runaway_disk();
  EXPECT_GT(NaiveCheckerboard(system.state, system.cell_width).advance(1).beyond_margin, 0U);
  expect_naive_bits(system, 1);
}

TEST(Checkerboard, SetsNoMarginRoundOneCell) {
  const RandomSystem system = runaway_disk(1000);
  const auto engine = make_engine(system.state, {.kind = EngineKind::cpu, .cell_width = 1000});
  EXPECT_EQ(engine->advance(1), (Counters{.trials = 11, .accepted = 11}));
  expect_naive_bits(system, 1);
}

TEST(Engines, GiveSmallSystemsOneCellByDefault) {
  const auto side = [](std::uint64_t disks, double phi) {
    const System system = make_system({.disks = disks, .packing_fraction = phi});
    return make_board(system, *plan_engine(system, {.kind = EngineKind::cpu}).info.cell_width)
        .x.cells;
  };
  EXPECT_EQ(side(10'000, 0.12), 1);
  EXPECT_GT(side(10'001, 0.12), 1);
  EXPECT_GT(side(10'000, 0.05), 1);
}

TEST(Engines, NeverOverlapDisks) {
  for (std::uint64_t seed = 100; seed < 220; ++seed) {
    const RandomSystem system = random_system(seed, 300);
    if (!system.state.system.parameters.interacting()) continue;
    for (const EngineKind kind : {EngineKind::cpu, EngineKind::sequential}) {
      const auto engine =
          make_engine(system.state, {.kind = kind, .cell_width = system.cell_width});
      for (const std::uint64_t sweeps : {0, 1, 70}) {
        engine->advance(sweeps);
        ASSERT_FALSE(has_overlap(engine->state())) << to_string(kind) << " " << system.describe();
      }
    }
  }
}

TEST(Engines, KeepDisksOutOfSolids) {
  for (std::uint64_t seed = 100; seed < 180; ++seed) {
    const RandomSystem system = driven_system(seed, 250);
    for (const EngineKind kind : {EngineKind::cpu, EngineKind::sequential}) {
      SCOPED_TRACE(to_string(kind) + " " + system.describe());
      const auto engine =
          make_engine(system.state, {.kind = kind, .cell_width = system.cell_width});
      for (const std::uint64_t sweeps : {0, 100}) {
        engine->advance(sweeps);
        ASSERT_FALSE(enters_solid(engine->state()));
        ASSERT_FALSE(engine->system().parameters.interacting() && has_overlap(engine->state()));
      }
    }
  }
}

TEST(Engines, ContinueFromAStateAsIfNeverStopped) {
  for (std::uint64_t seed = 300; seed < 335; ++seed) {
    const RandomSystem system = seed < 320 ? random_system(seed, 300) : driven_system(seed, 300);
    for (const EngineKind kind : {EngineKind::cpu, EngineKind::sequential}) {
      const EngineOptions options{.kind = kind, .cell_width = system.cell_width};
      const auto whole = make_engine(system.state, options);
      whole->advance(23);
      const auto resumed = make_engine(whole->state(), options);
      whole->advance(50);
      resumed->advance(50);
      ASSERT_TRUE(resumed->state() == whole->state())
          << to_string(kind) << " " << system.describe();
    }
  }
}

TEST(Engines, DoNotRepeatAfter2To32Sweeps) {
  State state = random_start({.disks = 200, .packing_fraction = 0.2});
  for (const EngineKind kind : {EngineKind::cpu, EngineKind::sequential}) {
    state.sweep = 0;
    const auto early = make_engine(state, {.kind = kind});
    state.sweep = 1ULL << 32;
    const auto late = make_engine(state, {.kind = kind});
    early->advance(1);
    late->advance(1);
    EXPECT_EQ(late->state().sweep, (1ULL << 32) + 1);
    EXPECT_NE(late->state().positions, early->state().positions);
  }
}

TEST(Engines, SampleEveryKthDisk) {
  for (const double phi : {0.0, 0.3}) {
    const auto engine = make_engine(random_start({.disks = 1001, .packing_fraction = phi}),
                                    {.kind = EngineKind::cpu, .cell_width = 4});
    engine->submit({.sweeps = 5, .stride = 8});
    const Sample sample = engine->collect();
    const State state = engine->state();
    ASSERT_EQ(sample.positions.size(), 126U);
    for (std::size_t i = 0; i < 126; ++i) ASSERT_EQ(sample.positions[i], state.positions[8 * i]);
  }
}

}  // namespace
}  // namespace activedisks
