// The CUDA engine against the CPU engine. These tests are built twice: on the emulator, and on the
// real runtime, where they are skipped unless there is a GPU.

#include "activedisks/engine.hpp"

#include <gtest/gtest.h>

#include <numbers>
#include <set>

#include "kernels/schedule.hpp"
#include "tests/kernels/cuda/needs_gpu.hpp"
#include "tests/support/random_systems.hpp"
#include "tests/support/runaway.hpp"

namespace activedisks {
namespace {

class Gpu : public NeedsGpu {
 protected:
  /// Returns the GPU's sample.
  static Sample expect_cpu_bits(const RandomSystem& system, std::uint64_t sweeps,
                                EngineOptions options = {}) {
    SCOPED_TRACE(system.describe());
    options.kind = EngineKind::cuda;
    options.cell_width = system.cell_width;
    const auto device = make_engine(system.state, options);
    const auto host =
        make_engine(system.state, {.kind = EngineKind::cpu, .cell_width = system.cell_width});
    device->submit({.sweeps = sweeps});
    Sample sample = device->collect();
    EXPECT_EQ(sample.counters, host->advance(sweeps));
    EXPECT_TRUE(device->state() == host->state());
    return sample;
  }

  static EngineOptions tiles_of(int kib) { return {.tuning = {.tile = kib}}; }

  static State slab(std::uint64_t disks, double packing_fraction) {
    const auto host = make_engine(slab_start({.disks = disks,
                                              .packing_fraction = packing_fraction,
                                              .persistence_time = 900,
                                              .translational_noise = 0.5,
                                              .aspect = 4}),
                                  {.kind = EngineKind::cpu});
    host->advance(2 * longest_shift_period - 2);
    return host->state();
  }
};

TEST_F(Gpu, GivesTheCpusBitsOnRandomSystems) {
  for (std::uint64_t seed = 0; seed < 72; ++seed) {
    // In a small tile a grid wraps round, or the cell is left to global memory.
    EngineOptions options = seed % 7 == 0 ? EngineOptions() : tiles_of(1 + seed % 7);
    options.graphs = seed % 3 != 0;
    expect_cpu_bits(random_system(seed, 400), 5, options);
  }
}

TEST_F(Gpu, GivesTheCpusBitsAmongForcesAndSolids) {
  for (std::uint64_t seed = 0; seed < 48; ++seed)
    expect_cpu_bits(driven_system(seed, 300), 5,
                    seed % 3 == 0 ? EngineOptions() : tiles_of(2 + seed % 5));
}

TEST_F(Gpu, GivesTheCpusBitsOnceClusteredAtItsOwnCellWidth) {
  const auto host =
      make_engine(random_start({.disks = 600, .packing_fraction = 0.31, .persistence_time = 900}),
                  {.kind = EngineKind::cpu});
  host->advance(2000);
  const EngineInfo info = plan_engine(host->system(), {.kind = EngineKind::cuda}).info;
  expect_cpu_bits({host->state(), *info.cell_width}, 70);
}

TEST_F(Gpu, GivesTheCpusBitsInDenseClustersAtTheWidthOfLargeRuns) {
  for (const double eta : {0.0, 0.5}) {
    const auto host = make_engine(random_start({.disks = 1000,
                                                .packing_fraction = 0.31,
                                                .persistence_time = 900,
                                                .translational_noise = eta}),
                                  {.kind = EngineKind::cpu});
    host->advance(20'030);
    expect_cpu_bits({host->state(), 25}, 6);
  }
}

TEST_F(Gpu, GivesTheCpusBitsEitherSideOfATilesCapacity) {
  // Four cells, each with a halo of about half its own disks.
  std::set<std::string> places;
  for (const std::uint64_t disks : {700, 780, 810, 830, 850, 880, 1500}) {
    const Parameters dense{.disks = disks, .packing_fraction = 0.65, .persistence_time = 3};
    const Sample sample =
        expect_cpu_bits({random_start(dense), 0.49 * dense.box()}, 2, tiles_of(8));
    const std::uint64_t outside = sample.trials_outside_tiles;
    places.insert(outside == 0 ? "inside" : outside == sample.counters.trials ? "outside" : "both");
  }
  EXPECT_EQ(places.size(), 3U);
}

TEST_F(Gpu, GivesTheCpusBitsInASlabWhoseCellsFitTheirTiles) {
  for (const auto& [phi, width] : {std::pair{0.31, 18.0}, {0.12, 29.0}}) {
    const Sample sample = expect_cpu_bits({slab(6000, phi), width}, 4);
    EXPECT_EQ(sample.trials_outside_tiles, 0U);
  }
}

TEST_F(Gpu, NoSettingChangesABit) {
  const RandomSystem system{slab(1200, 0.31), 12};
  for (const int tile : {GpuTuning::smallest_tile, 3, 5, GpuTuning::largest_tile})
    EXPECT_EQ(expect_cpu_bits(system, 4, tiles_of(tile)).tile, tile);
  for (const int sweeps : {1, GpuTuning::longest_graph})
    expect_cpu_bits(system, 5, {.tuning = {.graph_sweeps = sweeps}});
  expect_cpu_bits(system, 4, {.tuning = {.crowded_first = false}});
  expect_cpu_bits(system, 4, {.graphs = false});
}

TEST_F(Gpu, GivesTheCpusBitsInNarrowCellsThatAreCrowded) {
  // Each disk is then in two rims on an axis, and in the halos of several cells of a colour.
  const Parameters dense{.disks = 1420, .packing_fraction = 0.6, .max_step = 1};
  ASSERT_LT(dense.box() / 2, 2 * (1 + 10 * dense.max_step));
  expect_cpu_bits({random_start(dense), 21}, 3);
}

TEST_F(Gpu, GivesTheCpusBitsWhenAGridWrapsRound) {
  // In shared memory, and then in global.
  for (const std::uint64_t disks : {1000, 2000}) {
    const Parameters sparse{.disks = disks, .packing_fraction = 0.03, .max_step = 1};
    expect_cpu_bits({random_start(sparse), 0.49 * sparse.box()}, 4, tiles_of(10));
  }
}

TEST_F(Gpu, GivesTheCpusBitsWhenTheRowsOfAWindowWrapOntoEachOther) {
  // A row of these cells has about 760 slots. So has the whole grid of a cell with about ten disks
  // in the smallest tile, where a disk then meets itself in several rows.
  constexpr double side = 1054;
  for (std::uint64_t disks = 20; disks <= 60; disks += 8) {
    const Parameters sparse{.disks = disks,
                            .packing_fraction = std::numbers::pi / 4 * disks / (side * side)};
    expect_cpu_bits({random_start(sparse), 0.49 * side}, 3, tiles_of(GpuTuning::smallest_tile));
  }
}

TEST_F(Gpu, GivesTheCpusBitsInTheWidestCells) {
  State state = random_start(
      {.disks = 2000, .packing_fraction = 3.8e-4, .translational_noise = 10, .max_step = 1});
  state.sweep = longest_shift_period - 1;
  expect_cpu_bits({state, 1000}, 2);
}

TEST_F(Gpu, GivesTheCpusBitsWhenDisksCrossBetweenTheWidestCells) {
  const Parameters sparse{
      .disks = 400, .packing_fraction = 7.8e-5, .persistence_time = 1000, .max_step = 1};
  expect_cpu_bits({random_start(sparse), 1000}, 30);
}

TEST_F(Gpu, GivesTheCpusBitsOnClusteredMixtures) {
  // In shared memory, and then in global.
  for (const auto& [size, width] : {std::pair{1.4, 12.0}, {2.0, 12.0}, {1.4, 26.0}}) {
    const auto host = make_engine(random_start({.disks = 1400,
                                                .packing_fraction = 0.5,
                                                .persistence_time = 100,
                                                .aspect = 1.5,
                                                .fraction_b = 0.5,
                                                .diameter_b = size,
                                                .persistence_time_b = 0}),
                                  {.kind = EngineKind::cpu});
    host->advance(510);
    expect_cpu_bits({host->state(), width}, 5, tiles_of(8));
  }
}

TEST_F(Gpu, GivesTheCpusBitsAtTheLimitsOfItsMarks) {
  for (const RandomSystem& system : longest_moves()) expect_cpu_bits(system, 4);
}

TEST_F(Gpu, GivesTheCpusBitsWithThousandsOfEmptyCells) {
  expect_cpu_bits({random_start({.disks = 200, .packing_fraction = 0.001}), 3}, 2);
}

TEST_F(Gpu, CountsMovesBeyondTheMargin) { expect_cpu_bits(runaway_disk(), 1); }

TEST_F(Gpu, SetsNoMarginRoundOneCell) { expect_cpu_bits(runaway_disk(1000), 1); }

TEST_F(Gpu, KeepsTwoLegsApart) {
  for (const double phi : {0.0, 0.3}) {
    const State state =
        random_start({.disks = 301, .packing_fraction = phi, .persistence_time = 5});
    const auto device = make_engine(state, {.kind = EngineKind::cuda, .cell_width = 6});
    const auto host = make_engine(state, {.kind = EngineKind::cpu, .cell_width = 6});
    const std::vector<Leg> legs{{1, 1, true}, {2, 4, false}, {0, 1, false}, {1, 0}, {2, 2, true}};
    for (std::size_t k = 0; k <= legs.size(); ++k) {
      if (k < legs.size()) device->submit(legs[k]), host->submit(legs[k]);
      if (k == 0) continue;
      const Sample found = device->collect();
      const Sample expected = host->collect();
      EXPECT_EQ(found.sweep, expected.sweep);
      EXPECT_EQ(found.counters, expected.counters);
      EXPECT_EQ(found.positions, expected.positions);
      EXPECT_EQ(found.phases, expected.phases);
    }
  }
}

}  // namespace
}  // namespace activedisks
