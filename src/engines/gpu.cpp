// The CUDA engine, and the check that a device must pass before it is trusted with a run.

#include "kernels/cuda/gpu.hpp"

#include <fmt/format.h>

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
    simulator_ = gpu::make_simulator(state, board, options);
  }

  bool makes_sums() const override { return true; }
  std::vector<Vec2> kept_frame(std::uint64_t time) override { return simulator_->kept_frame(time); }
  void keep_frame(const Tracking& tracking, std::span<const Vec2> frame) override {
    simulator_->keep_frame(tracking, frame);
  }

 private:
  void begin(const Leg& leg) override { simulator_->begin(leg); }
  void finish(const Leg& /*leg*/, std::uint64_t /*first_sweep*/, Sample& sample) override {
    simulator_->finish(sample);
  }

  std::unique_ptr<gpu::Simulator> simulator_;
};

Parameters as_tumbling_mixture(Parameters model) {
  model = as_mixture(model);
  model.aspect = 1;
  model.persistence_time_b = 2;
  model.steps = StepRule::tumble;
  model.walls = Walls::circle;
  return model;
}

struct Case {
  const char* name;
  std::uint64_t disks;
  double packing_fraction;
  double translational_noise;
  double cell_width;
  std::uint64_t sweeps;
  Parameters (*variant)(Parameters) = nullptr;
  std::optional<int> tile{};
};
constexpr Case start_up_cases[]{
    {"narrow cells", 500, 0.6, 0.5, 4, 4},
    {"long moves, which often leave their cells", 1000, 0.4, 5, 11, 10},
    {"cells too full for their tiles", 1300, 0.6, 0.5, 20, 2, nullptr, 4},
    {"one cell", 40, 0.5, 0.5, 9, 4},
    {"free disks", 200, 0, 0.5, 4, 2},
    {"a mixture", 400, 0.6, 0.5, 7, 4, as_mixture},
    {"forces, walls and obstacles", 400, 0.4, 0.5, 7, 4, as_driven},
    {"free disks among them", 200, 0, 0.5, 4, 2, as_driven},
    {"a mixture that tumbles in a circle", 300, 0.5, 0.5, 7, 4, as_tumbling_mixture}};

/// With both kinds of trial, and across a shift of the board. Empty if they agree.
std::optional<std::string> difference_from_cpu(const EnginePlan& plan, const Case& tested) {
  const auto [name, disks, packing_fraction, translational_noise, cell_width, sweeps, variant,
              tile] = tested;
  const Parameters model{.disks = disks,
                         .packing_fraction = packing_fraction,
                         .persistence_time = 10,
                         .translational_noise = translational_noise};
  State state = random_start(variant != nullptr ? variant(model) : model);
  state.sweep = longest_shift_period - sweeps / 2;

  EngineInfo info = plan.info;
  info.cell_width = packing_fraction > 0 ? std::optional(cell_width) : std::nullopt;
  EngineOptions options = plan.options;
  options.tuning.tile = tile;
  GpuEngine device(state, info, options);
  const auto host = make_engine(state, {.kind = EngineKind::cpu, .cell_width = cell_width});
  const Counters on_device = device.advance(sweeps);
  const Counters on_host = host->advance(sweeps);
  if (on_device == on_host && device.state() == host->state()) return std::nullopt;
  return fmt::format("{}: GPU {:016x}, {} of {} accepted, and CPU {:016x}, {} of {}", name,
                     state_hash(device.state()), on_device.accepted, on_device.trials,
                     state_hash(host->state()), on_host.accepted, on_host.trials);
}

/// It makes every comparison, since which of them fail says where the fault is.
void check_against_cpu(const EnginePlan& plan) {
  std::string differences;
  for (const Case& tested : start_up_cases) {
    if (const auto found = difference_from_cpu(plan, tested)) differences += "; " + *found;
  }
  if (differences.empty()) return;
  throw DeviceError(fmt::format(
      "the GPU failed its start-up check against the CPU, so nothing was run. Please report this "
      "line, with the output of `activedisks --version` and `nvidia-smi`: {}; graphs {}{}. "
      "Meanwhile --engine cpu works",
      plan.info.hardware, plan.options.graphs ? "on" : "off", differences));
}

}  // namespace

Parameters as_mixture(Parameters model) {
  model.aspect = 2;
  model.fraction_b = 0.5;
  model.diameter_b = 1.4;
  model.persistence_time_b = 0;
  model.noise_share = 0.3;
  return model;
}

Parameters as_driven(Parameters model) {
  model.steps = StepRule::brownian;
  model.turn = 0.1;
  model.force_y = -1;
  model.response = 2;
  model.walls = Walls::y;
  const Box box = model.sides();
  model.trap = 4 / box.longer();
  model.obstacles = Obstacles({{box.times(Vec2{0.3, 0.3}), box.times(Vec2{0.3, 0.3}), 2},
                               {box.times(Vec2{0.7, 0.5}), box.times(Vec2{1.2, 0.8}), 0.25}});
  return model;
}

void DeviceCheck::require(const EngineOptions& options, const std::function<void()>& check) {
  const std::scoped_lock lock(mutex_);
  const std::pair setup{options.device.value(), options.graphs};
  if (!passed_.contains(setup)) check();
  passed_.insert(setup);
}

std::unique_ptr<Engine> make_gpu_engine(const State& state, const EnginePlan& plan) {
  static DeviceCheck bits;
  bits.require(plan.options, [&] { check_against_cpu(plan); });
  return std::make_unique<GpuEngine>(state, plan.info, plan.options);
}

}  // namespace activedisks
