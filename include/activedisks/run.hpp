#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "activedisks/engine.hpp"
#include "activedisks/errors.hpp"
#include "activedisks/measure.hpp"
#include "activedisks/options.hpp"
#include "activedisks/report.hpp"

namespace activedisks {

/// The result that is furthest from done.
struct Awaited {
  std::string key;
  /// As a share of its value: its drift during the warm-up, and then its error. Infinite if
  /// unknown.
  double error = 0;
};

struct Progress {
  /// Both include the stages and the warm-up.
  std::uint64_t sweep = 0;
  std::uint64_t total = 0;
  bool warming_up = false;
  /// Since this process took up the run, measurements included.
  double trials_per_second = 0;
  double seconds_left = 0;
  /// Whether the run decides its own length, which makes `total` and `seconds_left` estimates.
  bool open_ended = false;
  std::optional<Awaited> awaited;
};

/// How a run talks to its caller. Any of them may be empty.
struct RunHooks {
  Notify note;
  std::function<void(const Progress&)> progress;
  /// Asked several times a second. True makes the run write a checkpoint and return.
  std::function<bool()> should_stop;
  /// Called before the first sample, and again whenever a stage ends. It gets the options, with
  /// everything that was left open filled in, and the parameters that now hold.
  std::function<void(const RunOptions&, const Parameters&)> begin{};
  /// For a scan: how many of its points have ended, and how many it has to run.
  std::function<void(std::size_t ended, std::size_t points)> points_ended{};
  /// For the warnings of a long wait, which are out of date once it is over. If this is empty, they
  /// go to `note`.
  Notify forewarn{};
};

/// What summary.json holds.
struct RunSummary {
  /// With everything that was left open filled in.
  RunOptions options;
  EngineInfo engine;
  /// Lx.
  double box = 0;
  /// False if the run stopped early, and can be resumed.
  bool complete = false;
  /// The sweeps made so far, including the stages and the warm-up.
  std::uint64_t sweep = 0;
  std::uint64_t state_hash = 0;
  /// Over the measured sweeps.
  Counters counters;
  double engine_seconds = 0;
  Report report;
  /// How many of `sweep` were not measured.
  std::uint64_t warmup_sweeps = 0;
  /// False if the state is still changing, has not been seen to forget its start, or has run too
  /// briefly to tell. A warning says which.
  bool steady = false;
  /// Ly.
  double box_y = 0;
  /// If it is steady: what shows that the start is forgotten, and for which results.
  std::vector<std::string> evidence{};
};

/// Runs a simulation and writes its results to `options.out`. Bad input throws InputError before
/// any work starts.
RunSummary run(const RunOptions& options, const RunHooks& hooks = {});

/// Continues or extends the run in `folder`, to the same bits as if it had never stopped.
RunSummary resume(const std::filesystem::path& folder, const ResumeOptions& options = {},
                  const RunHooks& hooks = {});

/// The latest state of a run, from its folder or from one of its checkpoints.
State load_state(const std::filesystem::path& source, const Notify& note = {});

}  // namespace activedisks
