// The CUDA engine, and the check that a device must pass before it is trusted with a run.

#include "kernels/cuda/gpu.hpp"

#include <fmt/core.h>

#include <mutex>
#include <set>

#include "activedisks/start.hpp"
#include "engines/engines.hpp"

namespace activedisks {
namespace {

class GpuEngine final : public Engine {
 public:
  GpuEngine(const State& state, const EngineInfo& info, const EngineOptions& options)
      : Engine(state, info) {
    std::optional<Board> board;
    if (info.cell_width) board = make_board(state.system, *info.cell_width);
    simulator_ = gpu::make_simulator(state, board, *options.device, options.graphs);
  }

 private:
  void begin(const Leg& leg) override { simulator_->begin(leg); }
  void finish(const Leg& /*leg*/, std::uint64_t /*first_sweep*/, Sample& sample) override {
    simulator_->finish(sample);
  }

  std::unique_ptr<gpu::Simulator> simulator_;
};

/// With both kinds of trial, and across a shift of the board.
void compare_with_cpu(const EnginePlan& plan, double packing_fraction) {
  constexpr double cell_width = 4;
  constexpr std::uint64_t sweeps = 6;
  State state = random_start({.disks = 500,
                              .packing_fraction = packing_fraction,
                              .persistence_time = 10,
                              .translational_noise = 0.5});
  state.sweep = longest_shift_period - sweeps / 2;

  EngineInfo info = plan.info;
  info.cell_width = packing_fraction > 0 ? std::optional(cell_width) : std::nullopt;
  GpuEngine device(state, info, plan.options);
  const auto host = make_engine(state, {.kind = EngineKind::cpu, .cell_width = cell_width});
  const Counters on_device = device.advance(sweeps);
  const Counters on_host = host->advance(sweeps);
  if (on_device == on_host && device.state() == host->state()) return;

  throw std::runtime_error(fmt::format(
      "the GPU failed its start-up check against the CPU, so nothing was run. Please report this "
      "line, with the output of `activedisks --version` and `nvidia-smi`: {}; graphs {}; GPU "
      "{:016x}, {} of {} accepted; CPU {:016x}, {} of {}. Meanwhile --engine cpu works",
      info.hardware, plan.options.graphs ? "on" : "off", state_hash(device.state()),
      on_device.accepted, on_device.trials, state_hash(host->state()), on_host.accepted,
      on_host.trials));
}

}  // namespace

std::unique_ptr<Engine> make_gpu_engine(const State& state, const EnginePlan& plan) {
  static std::mutex mutex;
  static std::set<std::pair<int, bool>> trusted;
  {
    const std::scoped_lock lock(mutex);
    const std::pair setup{*plan.options.device, plan.options.graphs};
    if (!trusted.contains(setup)) {
      compare_with_cpu(plan, 0.6);
      compare_with_cpu(plan, 0);
    }
    trusted.insert(setup);
  }
  return std::make_unique<GpuEngine>(state, plan.info, plan.options);
}

}  // namespace activedisks
