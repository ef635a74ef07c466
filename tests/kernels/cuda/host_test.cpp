// The engine's dealings with the runtime, which only the emulator can watch and upset.

#include <gmock/gmock.h>

#include "activedisks/engine.hpp"
#include "activedisks/start.hpp"
#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/tile_sizer.hpp"
#include "model/blank_state.hpp"
#include "run/sums_check.hpp"
#include "tests/kernels/cuda/emulator/runtime.hpp"

namespace activedisks {
namespace {

using emulator::machine;
using testing::HasSubstr;
using testing::ThrowsMessage;

class GpuHost : public testing::Test {
 protected:
  void SetUp() override { machine = {}; }
  void TearDown() override { machine = {}; }

  void expect_refusal(const std::string& reason) const {
    EXPECT_THAT([&] { make_engine(small, {.kind = EngineKind::cuda}); },
                ThrowsMessage<InputError>(HasSubstr(reason)));
    const EngineInfo fallback = plan_engine(large, {}).info;
    EXPECT_EQ(fallback.kind, EngineKind::cpu);
    EXPECT_THAT(fallback.reason, HasSubstr(reason));
  }

  static System system_of(std::uint64_t disks, double packing_fraction = 0.3) {
    return make_system({.disks = disks, .packing_fraction = packing_fraction});
  }

  State small = random_start({.disks = 30, .packing_fraction = 0.3});
  System large = system_of(1'000'000);
};

TEST_F(GpuHost, AutoChoosesAUsableGpu) {
  machine.gpus = {{.major = 6},
                  {.free_bytes = 1000},
                  {.mode = cudaComputeModeExclusiveProcess, .in_use = true},
                  {.mode = cudaComputeModeProhibited},
                  {.major = 9},
                  {}};
  EXPECT_THAT(available_gpus(), testing::ElementsAre(1, 2, 4, 5));
  EXPECT_TRUE(std::ranges::none_of(machine.gpus, &emulator::Gpu::was_opened));
  const EngineInfo info = plan_engine(large, {}).info;
  EXPECT_EQ(info.kind, EngineKind::cuda);
  EXPECT_THAT(info.hardware, HasSubstr("device 4: Emulator, sm_90"));
  EXPECT_FALSE(machine.gpus[0].was_opened || machine.gpus[5].was_opened);
}

TEST_F(GpuHost, ABuildForAnOlderGpuFindsIt) {
  machine = {.gpus = {{.major = 6}, {.major = 7}}, .oldest_code = 70};
  EXPECT_THAT(available_gpus(), testing::ElementsAre(1));
  EXPECT_THAT(plan_engine(large, {}).info.hardware, HasSubstr("sm_70"));
}

TEST_F(GpuHost, AutoLeavesSmallSystemsAndWideCellsOnTheCpu) {
  EXPECT_THAT(plan_engine(system_of(10'000), {}).info.reason, HasSubstr("too few"));
  EXPECT_THAT(plan_engine(system_of(20'000), {.cell_width = 300}).info.reason,
              HasSubstr("only 1 of"));
  EXPECT_THAT(plan_engine(system_of(20'000), {.cell_width = 50}).info.reason,
              HasSubstr("only 4 of"));
  EXPECT_FALSE(machine.driver_was_started);

  EXPECT_EQ(plan_engine(system_of(10'001), {}).info.kind, EngineKind::cuda);
  const auto cpu_width = plan_engine(large, {.kind = EngineKind::cpu}).info.cell_width;
  EXPECT_EQ(plan_engine(large, {.cell_width = cpu_width}).info.kind, EngineKind::cuda);
  EXPECT_EQ(plan_engine(small.system, {.cell_width = 9, .device = 0}).info.kind, EngineKind::cuda);
}

TEST_F(GpuHost, ItsDefaultCellsFillAnA100) {
  for (const std::uint64_t disks : {100'000, 300'000, 1'000'000}) {
    for (const double phi : {0.01, 0.12, 0.5, 0.68}) {
      const System system = system_of(disks, phi);
      const Board board = make_board(system, *plan_engine(system, {}).info.cell_width);
      EXPECT_GE(board.cells_per_colour(), 108U * 15) << disks << " " << phi;
    }
  }
}

TEST_F(GpuHost, ItsDefaultCellsAreNarrowerWhereADensePhaseMayForm) {
  const auto width = [](double tau, double eta) {
    const System system = make_system({.disks = 1'000'000,
                                       .packing_fraction = 0.12,
                                       .persistence_time = tau,
                                       .translational_noise = eta});
    return *plan_engine(system, {}).info.cell_width;
  };
  EXPECT_NEAR(width(900, 0), 29.1, 0.1);
  EXPECT_NEAR(width(100, 0.5), 29.1, 0.1);
  EXPECT_NEAR(width(900, 0.5), 16.2, 0.1);
}

TEST_F(GpuHost, ItsTilesGrowAndShrinkWithTheFullestCells) {
  const Board board = make_board(large, 18);
  gpu::BoardView view{};
  view.board = board;
  view.grid_slots = 1100;
  view.disks = 1000;
  const std::uint32_t free =
      gpu::TileSizer({gpu::SweepKind::Cells::many}, 0).largest_free_tile(view.blocks());
  const auto kib_for = [&](std::uint32_t members, std::uint32_t disks) {
    gpu::Crowding crowding{};
    crowding.disks[100 / gpu::Crowding::bin_width] = 1000 - disks;
    crowding.disks[members / gpu::Crowding::bin_width] = disks;
    return std::max(free, gpu::tile_needed(view, crowding)) >> 10;
  };
  EXPECT_EQ(kib_for(150, 100), 8U) << "the largest at which an A100 holds all 1936 warps";
  EXPECT_EQ(kib_for(335, 800), 12U);
  EXPECT_EQ(kib_for(335, 5), 8U) << "too few disks to be worth the room";
  EXPECT_EQ(kib_for(2040, 800), 8U) << "no tile would hold them";
}

TEST_F(GpuHost, AWideCellDoesNotSqueezeItsGridIntoATile) {
  // The CPU's default cells at φ = 0.12, where 150 disks would be loose, and at φ = 0.5.
  constexpr std::uint32_t largest = GpuTuning::largest_tile << 10;
  EXPECT_GT(gpu::TileLayout(1480, 1600, 21'600).needed, largest);
  EXPECT_LE(gpu::TileLayout(1480, 1740, 5700).needed, largest);
}

TEST_F(GpuHost, ADropThatFormsDuringARunGetsLargerTiles) {
  // Tiles cost nothing until there are more cells than places, as here.
  machine.resident_blocks = [](const void*, int, std::size_t bytes) { return bytes <= 3072; };
  State state = random_start(
      {.disks = 200, .packing_fraction = 0.01, .persistence_time = 1e10, .max_step = 1});
  const double side = to_diameters(state.system.box);
  state.sweep = longest_shift_period - 30;
  for (std::size_t id = 0; id < state.positions.size(); ++id) {
    // Every disk heads for the middle, at a speed that would take it there in 60 sweeps.
    const Vec2 way = Vec2{side / 2, side / 2} - wrap(to_diameters(state.positions[id]), side);
    const auto phase = [&](double length) {
      return std::uint32_t(std::int32_t(length / side * 0x1p31));
    };
    state.phases[id] = {phase(way.x), phase(way.y)};
  }
  const auto engine = make_engine(state, {.kind = EngineKind::cuda, .cell_width = 30});
  const auto tile_during = [&](std::uint64_t sweeps) {
    engine->submit({.sweeps = sweeps});
    return engine->collect().tile;
  };
  EXPECT_EQ(tile_during(31), 3);
  EXPECT_GT(tile_during(1), 3);
}

TEST_F(GpuHost, CountsWhatACopyReadsAndWrites) {
  // On the emulator, every copy takes 50 microseconds.
  EXPECT_NEAR(gpu::copy_bandwidth(0) * 50e-6, 2 * (256 << 20), 1000);
}

TEST_F(GpuHost, AsksForTheMemoryThatItTakes) {
  for (const double width : {3.0, 20.0, 90.0}) {
    const State state = random_start({.disks = 120'000, .packing_fraction = 0.12});
    const Board board = make_board(state.system, width);
    machine = {.skips_work = true};
    gpu::make_simulator(state, board, {.device = 0});
    // It has no time origins yet, and no bins. The last slab may be an eighth of the whole.
    const double asked = static_cast<double>(gpu::bytes_needed(120'000, board)) / 120'000 -
                         64 * sizeof(Vec2) - sizeof(std::uint32_t);
    const double taken = static_cast<double>(machine.bytes_allocated) / 120'000;
    EXPECT_GT(taken, asked);
    EXPECT_LT(taken, (asked + 3) * 9 / 8);
  }
}

TEST_F(GpuHost, SaysWhyThereIsNoUsableGpu) {
  machine = {.driver_version = 0};
  expect_refusal("no NVIDIA driver");
  machine = {.driver_version = 11080};
  expect_refusal("the driver supports CUDA 11.8");
  expect_refusal(CUDART_VERSION < 13000 ? "needs driver 525" : "needs driver 580");
  if (CUDART_VERSION >= 13000) {
    machine = {.driver_version = 12040};
    expect_refusal("load CUDA 12");
    machine = {.gpus = {{.major = 7}}};
    expect_refusal("a build with CUDA 12 can");
  }
  if (CUDART_VERSION % 1000 > 0) {
    machine = {.driver_version = CUDART_VERSION - 10, .needs_ptx = true};
    expect_refusal("cannot compile its PTX");
  }
  machine = {.gpus = {{.major = 8, .minor = 6}}, .oldest_code = 90};
  expect_refusal("-DCMAKE_CUDA_ARCHITECTURES=86");
  machine = {.gpus = {}};
  expect_refusal("no device");
  machine = {.gpus = {{.major = 7}}};
  expect_refusal("cannot run on Emulator, sm_70");
  machine = {.gpus = {{.free_bytes = 5 << 20}}};
  expect_refusal("has 5 MiB of memory free");
  machine = {.gpus = {{.mode = cudaComputeModeExclusiveProcess, .in_use = true}}};
  expect_refusal("in exclusive use by another process");
  machine = {.gpus = {{.mode = cudaComputeModeProhibited}}};
  expect_refusal("prohibited");
}

TEST_F(GpuHost, UsesTheDeviceThatWasNamed) {
  machine.gpus.resize(3);
  const auto engine = make_engine(small, {.device = 1});
  machine.current_gpu = 2;
  engine->advance(1);
  EXPECT_EQ(machine.current_gpu, 1);
  EXPECT_THAT([&] { make_engine(small, {.device = 3}); },
              ThrowsMessage<InputError>(HasSubstr("from 0 to 2")));
}

TEST_F(GpuHost, StopsWhenTheStartUpCheckFails) {
  machine.gpus.resize(8);  // A device that no other test has vouched for.
  machine.corrupts_downloads = true;
  EXPECT_THAT([&] { make_engine(small, {.device = 7}); },
              ThrowsMessage<std::runtime_error>(
                  testing::ContainsRegex("Please report.*narrow cells.*a mixture")));
}

TEST_F(GpuHost, StopsWhenItMeasuresWrongly) {
  check_sums({});
  machine.corrupts_downloads = true;
  EXPECT_THAT([&] { check_sums({}); },
              ThrowsMessage<std::runtime_error>(HasSubstr("the CPU's measurements")));
}

TEST_F(GpuHost, QueuesManyLegsButOnlyTwoThatCopyDisks) {
  const auto engine = make_engine(small, {.kind = EngineKind::cuda});
  for (int leg = 0; leg < 2; ++leg) engine->submit({.stride = 1});
  EXPECT_THROW(engine->submit({.stride = 1}), std::logic_error);
  for (std::size_t leg = 2; leg < Engine::max_light_legs; ++leg)
    engine->submit({.contact_distance = 2});
  EXPECT_THROW(engine->submit({}), std::logic_error);
}

TEST_F(GpuHost, RefusesSumsThatItCannotMake) {
  const auto engine = make_engine(small, {.kind = EngineKind::cuda});
  EXPECT_THROW(engine->submit({.tracking = Tracking{.use = {1, {0}}}}), std::invalid_argument);
  EXPECT_THROW(engine->submit({.tracking = Tracking{.stride = 3}}), std::invalid_argument);
  EXPECT_THROW(engine->submit({.contact_distance = 0}), std::invalid_argument);
  EXPECT_EQ(engine->state(), small);
  EXPECT_THROW(make_engine(small)->submit({.contact_distance = 2}), std::logic_error);
}

TEST_F(GpuHost, NeitherWaitsNorAllocatesUntilASampleIsCollected) {
  for (const bool graphs : {true, false}) {
    const auto engine =
        make_engine(small, {.kind = EngineKind::cuda, .cell_width = 3, .graphs = graphs});
    // The first legs of a kind get their buffers.
    for (int leg = 0; leg < 2; ++leg) engine->submit({.sweeps = 5, .stride = 1});
    for (int leg = 0; leg < 2; ++leg) engine->collect();
    machine = {};
    engine->submit({.sweeps = 5, .stride = 1});
    engine->submit({.sweeps = 5, .stride = 1});
    EXPECT_EQ(machine.host_waits + machine.pinned_allocations + machine.device_allocations +
                  machine.kernels_run,
              0);
    EXPECT_EQ(machine.graph_launches, graphs ? 2 : 0);
    // Besides its sweeps, a leg clears, samples and downloads.
    EXPECT_EQ(machine.kernel_launches, graphs ? 2 * 3 : 2 * (5 * 4 + 3));

    engine->collect();
    EXPECT_EQ(machine.host_waits, 1);
    EXPECT_EQ(machine.kernels_run, 5 * 4 + 3) << "the host waited for the second leg too";
  }
}

TEST_F(GpuHost, ReportsTheFailureOfAnyCall) {
  const Board board = make_board(small.system, 3);
  int call = 0;
  for (bool reached = true; reached; ++call) {
    machine = {.calls_before_failure = call};
    testing::internal::CaptureStderr();
    std::string report;
    try {
      const auto simulator = gpu::make_simulator(small, board, {.device = 0});
      Sample sample{.positions = small.positions, .phases = small.phases};
      const Leg legs[]{{.stride = 1,
                        .with_phases = true,
                        .contact_distance = 2,
                        .contact_fit = ContactFit{0.2, 1}},
                       {.sweeps = 1, .tracking = Tracking{.use = {1, {0}, 2}}}};
      simulator->keep_frame({.use = {.needed_until = 1}}, to_diameters(small.positions));
      for (const Leg& leg : legs) simulator->begin(leg), simulator->finish(sample);
      simulator->kept_frame(1);
    } catch (const std::runtime_error& error) {
      report = error.what();
    }
    report += testing::internal::GetCapturedStderr();
    reached = *machine.calls_before_failure < 0;
    ASSERT_EQ(report.find("CUDA failed") != std::string::npos, reached) << call << " " << report;
  }
  EXPECT_GT(call, 50);
}

}  // namespace
}  // namespace activedisks
