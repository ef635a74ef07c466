#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "activedisks/engine.hpp"
#include "activedisks/errors.hpp"
#include "activedisks/measure.hpp"
#include "activedisks/report.hpp"

namespace activedisks {

/// How a run decides its own length.
struct StoppingOptions {
  /// Warm up until the state is steady. By default, a run does so if it has a precision to reach
  /// and its `warmup` is zero.
  std::optional<bool> automatic_warmup;
  /// The sweep at which it stops waiting for a steady state.
  std::optional<std::uint64_t> max_warmup;
  /// The relative standard error to reach. It is 0.01 for a run without `sweeps`, or with `until`.
  std::optional<double> precision;
  /// The results that must reach it. Left empty: acceptance, mean_cluster_size and diffusion, less
  /// any that is not measured.
  std::vector<std::string> until;
};

/// The options of `activedisks run`.
struct RunOptions {
  // A file to start from gives N and φ. A checkpoint also gives τ, η and δ0, unless they are set.
  std::optional<std::uint64_t> disks;
  std::optional<double> packing_fraction;
  std::optional<double> persistence_time;
  std::optional<double> translational_noise;
  std::optional<double> max_step;
  std::uint64_t seed = 1;
  /// "random", "lattice", "slab", or the path of a configuration, a checkpoint or a run folder.
  std::string init = "random";
  /// Lx, in place of N or φ, or for a file that does not give it.
  std::optional<double> box;

  std::uint64_t warmup = 0;
  /// The measured sweeps, after the warm-up. With a precision to reach, they are a cap.
  std::optional<std::uint64_t> sweeps;
  std::uint64_t sample_every = 100;
  /// Zero writes no trajectory.
  std::uint64_t trajectory_every = 0;
  /// Adds frames 1, 2, 3, 5, 7, 10, 20, … sweeps after each of the evenly spaced ones.
  bool logarithmic_trajectory = false;
  MeasureOptions measure;

  EngineOptions engine;
  /// In seconds.
  double checkpoint_every = 600;
  std::optional<double> max_time;

  std::filesystem::path out;
  bool overwrite = false;

  StoppingOptions stopping;

  // As in Parameters. A file to start from gives the first three, and a checkpoint the others too.
  std::optional<double> aspect{};
  std::optional<double> fraction_b{};
  std::optional<double> diameter_b{};
  std::optional<double> persistence_time_b{};
  std::optional<double> noise_share{};

  /// For a file to start from.
  FileHints hints{};
};

/// The result that is furthest from done.
struct Awaited {
  std::string key;
  /// As a share of its value: its drift during the warm-up, and then its error. Infinite if
  /// unknown.
  double error = 0;
};

struct Progress {
  /// Both include the warm-up.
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
  /// The sweeps made so far, including the warm-up.
  std::uint64_t sweep = 0;
  std::uint64_t state_hash = 0;
  /// Over the measured sweeps.
  Counters counters;
  double engine_seconds = 0;
  Report report;
  /// How many of `sweep` were not measured.
  std::uint64_t warmup_sweeps = 0;
  /// False if the state is still changing, or the run is too short to tell. A warning says which.
  bool steady = false;
  /// Ly.
  double box_y = 0;
};

/// Runs a simulation and writes its results to `options.out`. Bad input throws InputError before
/// any work starts.
RunSummary run(const RunOptions& options, const RunHooks& hooks = {});

/// What may change when a run is resumed. None of it changes the trajectory, unless the engine
/// changes to or from the sequential one.
struct ResumeOptions {
  /// A new total of measured sweeps, or with `precision`, a new cap.
  std::optional<std::uint64_t> sweeps;
  std::optional<EngineKind> engine;
  std::optional<int> threads;
  std::optional<InstructionSet> instructions;
  std::optional<int> device;
  bool graphs = true;
  std::optional<double> checkpoint_every;
  std::optional<double> max_time;
  /// Go on until the results have this relative error.
  std::optional<double> precision;
};

/// Continues or extends the run in `folder`, to the same bits as if it had never stopped.
RunSummary resume(const std::filesystem::path& folder, const ResumeOptions& options = {},
                  const RunHooks& hooks = {});

/// The latest state of a run, from its folder or from one of its checkpoints.
State load_state(const std::filesystem::path& source, const Notify& note = {});

}  // namespace activedisks
