#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <set>

#include "activedisks/engine.hpp"

namespace activedisks {

/// A cell should amortise its halo, and still fit a CPU's cache or a GPU's shared memory.
double default_cell_width(const System& system, EngineKind kind);
/// For a system that shares a GPU with enough others to fill it.
double ensemble_cell_width(const System& system);

/// An estimate: a GPU's sweep takes some tens of microseconds, however few the disks.
inline constexpr std::uint64_t most_disks_too_few_for_a_gpu = 10'000;

/// Why `automatic` would leave this system on the CPU even beside an idle GPU, if it would.
std::optional<std::string> why_not_gpu(const System& system, const EngineOptions& options);

/// As `plan_engine`, but a GPU that is refused gives the CPU's plan and no error.
EnginePlan plan_or_fall_back(const System& system, EngineOptions options);
/// Whether the GPU was asked for and cannot be had. The plan's `info` gives the reason.
bool is_refused(const EnginePlan& plan);

std::unique_ptr<Engine> make_planned_engine(const State& state, const EnginePlan& plan);
std::unique_ptr<Engine> make_sequential_engine(const State& state, const EnginePlan& plan);

/// Whether it gives the bits of the checkerboard, as the CPU's and the GPU's do.
inline bool has_cells(EngineKind kind) {
  return kind != EngineKind::sequential && kind != EngineKind::event;
}

/// `caution` is z: a disk wakes while its blocker is still so many standard deviations deep.
std::unique_ptr<Engine> make_event_engine(const State& state, const EnginePlan& plan,
                                          double caution = 4);
std::optional<std::string> why_not_event(const System& system);
/// Whether it should be several times as fast as the CPU engine on so many threads.
bool gains_from_event(const System& system, int threads);

/// For checks: the same with two species of unequal size and persistence, a long box, and a coin
/// that is not fair.
Parameters as_mixture(Parameters model);
/// The same with every kind of force, walls, obstacles, and another step rule. τ must be 1 or more.
Parameters as_driven(Parameters model);

/// Makes a check of a GPU only until it has passed once in this process.
class DeviceCheck {
 public:
  void require(const EngineOptions& options, const std::function<void()>& check);

 private:
  std::mutex mutex_;
  /// By device, and by whether it uses graphs.
  std::set<std::pair<int, bool>> passed_;
};

/// Checks the device against the CPU first, and throws DeviceError if they differ.
std::unique_ptr<Engine> make_gpu_engine(const State& state, const EnginePlan& plan);

// The CPU engine is whichever of these four suits the system.
std::unique_ptr<Engine> make_checkerboard_engine(const State& state, const EnginePlan& plan);
std::unique_ptr<Engine> make_whole_box_engine(const State& state, const EnginePlan& plan);
std::unique_ptr<Engine> make_tiny_box_engine(const State& state, const EnginePlan& plan);
std::unique_ptr<Engine> make_free_engine(const State& state, const EnginePlan& plan);

}  // namespace activedisks
