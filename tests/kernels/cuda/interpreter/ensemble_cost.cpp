// The accounts of many small systems on one device.

#include <condition_variable>
#include <future>

#include "activedisks/clusters.hpp"
#include "activedisks/start.hpp"
#include "engines/engines.hpp"
#include "kernels/cuda/gpu.hpp"
#include "model/blank_state.hpp"
#include "tests/kernels/cuda/interpreter/costs.hpp"
#include "tests/kernels/cuda/interpreter/launches.hpp"
#include "tests/kernels/cuda/interpreter/stand_ins.hpp"
#include "tests/support/temporary_folder.hpp"
#include "validation/benchmark.hpp"

namespace interpreter {
namespace {

using namespace activedisks;

std::vector<std::unique_ptr<Engine>> ensemble_of(const std::vector<State>& states) {
  std::vector<std::unique_ptr<Engine>> engines;
  engines.reserve(states.size());
  for (const State& state : states) {
    engines.push_back(make_engine(
        state, {.kind = EngineKind::cuda, .cell_width = ensemble_cell_width(state.system)}));
  }
  return engines;
}

void run_together(const std::vector<std::unique_ptr<Engine>>& engines, const Leg& leg) {
  for (const auto& engine : engines) engine->submit(leg);
  for (const auto& engine : engines) engine->collect();
}

/// One sweep of all at once, after a dealing and with the default samples. It must give what the
/// CPU gives.
Json execute_ensemble(std::vector<State> states) {
  for (State& state : states) state.sweep = longest_shift_period - 1;
  const auto engines = ensemble_of(states);
  run_together(engines, {.tracking = Tracking{.use = {.needed_until = 1}}});
  run_together(engines, {.sweeps = 1});
  take_kernels();

  constexpr double gap = 0.1;
  for (const auto& engine : engines) {
    engine->submit({.sweeps = 1,
                    .stride = 1,
                    .contact_distance = 1 + gap,
                    .tracking = Tracking{.use = {.time = 1, .origins = {0}}}});
  }
  Counters all;
  std::uint64_t outside = 0;
  for (std::size_t k = 0; k < states.size(); ++k) {
    const Sample sample = engines[k]->collect();
    const auto host = make_engine(
        states[k], {.kind = EngineKind::cpu, .cell_width = engines[k]->info().cell_width});
    host->advance(2);
    if (sample.positions != host->state().positions ||
        sample.census != census_of(find_clusters(to_snapshot(host->state()), gap))) {
      throw std::runtime_error("the machine code does not give the CPU's bits and results");
    }
    all += sample.counters;
    outside += sample.trials_outside_tiles;
  }
  return {{"trials", all.trials},
          {"accepted", all.accepted},
          {"outside", static_cast<double>(outside) / static_cast<double>(all.trials)},
          {"kernels", take_kernels()}};
}

/// The kernels of a round in which nearly half of so many tiny systems rest for a sweep.
Json execute_resting(std::size_t points) {
  const auto engines =
      ensemble_of(std::vector(points, random_start({.disks = 8, .packing_fraction = 0.1})));
  for (std::size_t k = 0; k < points; ++k)
    engines[k]->submit({.sweeps = 2 * k <= points ? 2U : 1U});
  for (const auto& engine : engines) engine->collect();
  return take_kernels();
}

/// Holds each thread until all have come, or one has failed, and first has the last do something.
class Meeting {
 public:
  explicit Meeting(std::size_t threads) : missing_(threads) {}

  void attend(const std::function<void()>& by_the_last) {
    std::unique_lock lock(mutex_);
    if (missing_ > 0 && --missing_ == 0) by_the_last(), all_here_.notify_all();
    all_here_.wait(lock, [&] { return missing_ == 0; });
  }
  void call_off() {
    const std::scoped_lock lock(mutex_);
    missing_ = 0;
    all_here_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable all_here_;
  std::size_t missing_;
};

/// Default runs on a thread each, as in a scan. Their warm-ups differ, so that their samples do not
/// fall together. The count begins when all have started, and ends before any is stopped.
Json rehearse_ensemble(const std::vector<State>& states, std::uint64_t sweeps) {
  begin_rehearsal();
  const gpu::Booking booking(gpu::open_device(0, 0).devices.front());
  const TemporaryFolder folder;
  const double before = host_seconds();
  std::optional<HostAccount> host;
  Json account;
  std::uint64_t bytes_at_start = 0;
  Meeting start(states.size());
  Meeting end(states.size());

  const auto rehearse = [&](std::size_t point) {
    const System& system = states[point].system;
    bool has_begun = false;
    bool has_ended = false;
    const auto watch = [&](const Progress& progress) {
      if (!std::exchange(has_begun, true))
        start.attend([&] { host.emplace(), bytes_at_start = device_bytes(); });
      if (progress.sweep < sweeps || std::exchange(has_ended, true)) return;
      end.attend([&] {
        account = host->report();
        account["device_bytes"] = device_bytes();
      });
    };
    try {
      run({.disks = system.parameters.disks,
           .packing_fraction = system.parameters.packing_fraction,
           .persistence_time = system.parameters.persistence_time,
           .warmup = 2 + point * 37 % 100,
           .sweeps = 2 * sweeps + 1000,
           .engine = {.cell_width = ensemble_cell_width(system), .threads = 1, .device = 0},
           .out = folder / std::to_string(point),
           .picture = false},
          {.progress = watch, .should_stop = [&] { return has_ended; }});
    } catch (...) {
      start.call_off(), end.call_off();
      throw;
    }
  };
  std::vector<std::future<void>> runs;
  for (std::size_t point = 0; point < states.size(); ++point)
    runs.push_back(std::async(std::launch::async, rehearse, point));
  for (std::future<void>& one : runs) one.get();
  account["device_bytes_at_start"] = bytes_at_start;
  account["host_seconds_in_all"] = host_seconds() - before;
  return account;
}

}  // namespace

Json count_ensemble(std::size_t points, std::uint64_t disks, std::uint64_t sweeps) {
  const std::vector<State> states = validation::plane_of_states(points, disks);
  Json executed = execute_ensemble(states);
  executed["resting"] = execute_resting(points);
  // Each run would otherwise make the start-up checks without a device.
  const TemporaryFolder folder;
  run({.disks = 10,
       .packing_fraction = 0.1,
       .persistence_time = 1,
       .sweeps = 0,
       .engine = {.device = 0},
       .out = folder / "run"});
  return {{"points", points},
          {"disks", points * disks},
          {"executed", executed},
          {"rehearsed", rehearse_ensemble(states, sweeps)}};
}

}  // namespace interpreter
