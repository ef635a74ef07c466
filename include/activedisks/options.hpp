#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "activedisks/engine_options.hpp"
#include "activedisks/reading.hpp"
#include "activedisks/snapshot.hpp"
#include "activedisks/state.hpp"

namespace activedisks {

/// A measurement of your own. Its mean over the samples is a result like any other.
struct Observable {
  /// The result's key: letters, digits and underscores.
  std::string name;
  /// It may be called on another thread than the run's, but never on two at once.
  std::function<double(const Snapshot&)> of_frame;
};

/// What to measure, during a run or on a file.
struct MeasureOptions {
  /// Among those that `activedisks run --help` lists for --measure; or all, or none. Left empty, a
  /// run measures msd and clusters (and pressure at τ = 0), and a file gets all.
  std::vector<std::string> names;
  /// Disks touch when their surfaces are closer than this. By default δ0.
  std::optional<double> contact_gap;
  /// Where F_s(q, t) is measured.
  std::vector<double> wave_numbers{1.2};
  /// The dynamics follows at most this many disks, evenly spaced in id.
  std::uint64_t tracers = 65536;
  /// Measures their displacements from that of their centre of mass.
  bool remove_drift = false;
  /// g(r) is measured out to this distance, or to half the shorter side.
  double pair_range = 10;
  /// The local density is counted in squares of about this side.
  double density_window = 5;
  /// A disk overlaps its old place until it has moved this far.
  double overlap_distance = 0.3;
  std::vector<Observable> observables{};
  /// For a run: the sweeps between the time origins of the shorter lags. By default 50.
  std::optional<std::uint64_t> origin_every{};
};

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

/// Sweeps before the warm-up, with other parameters than the run's own.
struct Stage {
  std::uint64_t sweeps = 0;
  /// By their keys in a run file: phi, or any parameter of the dynamics. For `steps` the value
  /// is the number of a StepRule.
  std::map<std::string, double> changes{};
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
  /// "random", "compress", "lattice", "slab", or the path of a configuration, a checkpoint or a run
  /// folder. Left empty, it is "random", but "compress" for a dense mixture.
  std::string init;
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

  /// They come before the warm-up, in order. The start is made for the first.
  std::vector<Stage> stages{};
  /// The sweeps between rows of series.csv. Zero spaces them logarithmically.
  std::uint64_t series_every = 0;
  /// Single time origins for the MSD and F_s, in sweeps since the last stage.
  std::vector<std::uint64_t> ages{};
  /// The state is meant to change, so the run does not warn that it is not steady.
  bool transient = false;

  // As in Parameters. A checkpoint to start from gives them all, and a GSD file of ours the solids.
  std::optional<double> force_x{};
  std::optional<double> force_y{};
  std::optional<double> trap{};
  std::optional<double> response{};
  std::optional<Walls> walls{};
  std::optional<Obstacles> obstacles{};
  std::optional<StepRule> steps{};
  std::optional<double> turn{};
  /// The file that the obstacles were read from, which names them in a scan's table.
  std::string obstacle_file{};

  /// Whether the run draws its last state, as snapshot.png.
  bool picture = true;
};

/// What may change when a run is resumed. None of it changes the trajectory, unless the engine
/// changes to or from the sequential or the event engine.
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
  GpuTuning tuning{};
  /// A checkpoint cannot hold functions, so a run that has any needs the same ones again.
  std::vector<Observable> observables{};
  std::optional<bool> picture{};
};

}  // namespace activedisks
