// The engine's dealings with the runtime, which only the emulator can watch and upset.

#include <gmock/gmock.h>

#include "activedisks/engine.hpp"
#include "activedisks/start.hpp"
#include "kernels/cuda/gpu.hpp"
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
    const EngineInfo fallback = plan_engine(small.system, {}).info;
    EXPECT_EQ(fallback.kind, EngineKind::cpu);
    EXPECT_THAT(fallback.reason, HasSubstr(reason));
  }

  State small = random_start({.disks = 30, .packing_fraction = 0.3});
};

TEST_F(GpuHost, AutoChoosesAUsableGpu) {
  machine.gpus = {{.major = 6}, {.free_bytes = 1000}, {.major = 9}};
  const EngineInfo info = plan_engine(small.system, {}).info;
  EXPECT_EQ(info.kind, EngineKind::cuda);
  EXPECT_THAT(info.hardware, HasSubstr("device 2: Emulator, sm_90"));
  EXPECT_THAT(available_gpus(), testing::ElementsAre(1, 2));
}

TEST_F(GpuHost, AutoLeavesARunOfOneCellOnTheCpu) {
  const EngineInfo info = plan_engine(small.system, {.cell_width = 9}).info;
  EXPECT_EQ(info.kind, EngineKind::cpu);
  EXPECT_THAT(info.reason, HasSubstr("one warp"));
  EXPECT_EQ(plan_engine(small.system, {.cell_width = 3}).info.kind, EngineKind::cuda);
  EXPECT_EQ(plan_engine(small.system, {.cell_width = 9, .device = 0}).info.kind, EngineKind::cuda);
}

TEST_F(GpuHost, SaysWhyThereIsNoUsableGpu) {
  machine = {.driver_version = 0};
  expect_refusal("no NVIDIA driver");
  machine = {.driver_version = 11080};
  expect_refusal("the driver supports CUDA 11.8");
  machine = {.gpus = {}};
  expect_refusal("no device");
  machine = {.gpus = {{.major = 7}}};
  expect_refusal("cannot run on Emulator, sm_70");
  machine = {.gpus = {{.free_bytes = 5 << 20}}};
  expect_refusal("has 5 MiB of memory free");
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
  machine.corrupts_copies = true;
  EXPECT_THAT([&] { make_engine(small, {.device = 7}); },
              ThrowsMessage<std::runtime_error>(HasSubstr("Please report")));
}

TEST_F(GpuHost, NeitherWaitsNorAllocatesUntilASampleIsCollected) {
  for (const bool graphs : {true, false}) {
    const auto engine = make_engine(small, {.cell_width = 3, .graphs = graphs});
    machine = {};
    engine->submit({.sweeps = 5, .stride = 1});
    engine->submit({.sweeps = 5, .stride = 1});
    EXPECT_EQ(machine.host_waits + machine.pinned_allocations + machine.kernels_run, 0);
    EXPECT_EQ(machine.graph_launches, graphs ? 10 : 0);
    EXPECT_EQ(machine.kernel_launches, graphs ? 2 : 10 * 8 + 2);

    engine->collect();
    EXPECT_EQ(machine.host_waits, 1);
    EXPECT_EQ(machine.kernels_run, 5 * 8 + 1) << "the host waited for the second leg too";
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
      const auto simulator = gpu::make_simulator(small, board, 0, true);
      Sample sample{.positions = small.positions, .phases = small.phases};
      simulator->begin({.sweeps = 0, .stride = 1, .with_phases = true});
      simulator->finish(sample);
      simulator->begin({.sweeps = 1});
      simulator->finish(sample);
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
