#pragma once

#include <cstdint>
#include <future>
#include <optional>

#include "activedisks/files.hpp"
#include "activedisks/run.hpp"
#include "activedisks/series.hpp"
#include "analysis/structure/measurement.hpp"
#include "run/history.hpp"
#include "settings/selection.hpp"

namespace activedisks {

/// Decides when a run is sampled, and keeps everything that the samples add up to. The sampling
/// depends on the sweep number alone, so stopping or extending a run changes no result.
class Recorder {
 public:
  /// `options` must be complete. A `sweep` above zero is that of the checkpoint to be restored.
  Recorder(const RunOptions& options, const System& system, std::uint64_t sweep = 0);

  /// Opens the trajectory, if there is to be one, at the frame that the sums have reached.
  /// Returns false, after a warning, if frames have been lost.
  bool open_trajectory(const std::filesystem::path& file, const Notify& note);
  /// Leaves to the engine what it can sum by itself. It must outlive the last call of `settle`.
  void delegate_to(Engine& engine);
  /// Measures snapshots on a thread of its own, so that the caller can keep a GPU fed.
  void measure_in_background(int threads) { background_threads_ = threads; }

  /// The sweep at which measuring starts, unless that is still open.
  std::optional<std::uint64_t> warmup() const { return warmup_; }
  /// Starts measuring at the sweep of the last sample.
  void end_warmup() { warmup_ = history_.sweep(); }
  const History& history() const { return history_; }
  /// It is to be given the run's first state.
  StartMemory& start_memory() { return history_.start(); }

  /// The leg from `sweep` to the next sweep that needs a sample, or of `most_sweeps`.
  Leg next_leg(std::uint64_t sweep, std::uint64_t most_sweeps) const;
  /// The leg of no sweeps that takes the first measurement, if no leg has led up to it.
  std::optional<Leg> opening_leg() const;
  /// Every leg's sample, in order.
  void record(Sample sample);

  /// Waits until every sample has been measured, every frame is on the disk, and every time origin
  /// is on the host. No leg may be under way.
  void settle();
  /// The results so far, with no warning of a trend and no error withheld. The warm-up must be
  /// over.
  Report report();
  /// These two need the recorder to have settled.
  void summarise(const State& state, RunSummary& summary) const;
  void transfer(Archive& archive);

 private:
  /// What is due after a given sweep.
  struct Due {
    bool census = false;
    bool structure = false;
    bool motion = false;
    bool frame = false;
  };
  Due due(std::uint64_t sweep) const;
  bool measures_snapshot(Due due) const { return due.frame || (due.structure && !sums_suffice_); }
  bool needs_snapshot(Due due) const {
    return measures_snapshot(due) || (due.census && !engine_counts_);
  }
  std::uint64_t tracers() const {
    return Leg{.stride = tracer_stride_}.sample_size(system_.parameters.disks);
  }
  Leg leg_to(std::uint64_t sweep, std::uint64_t sweeps) const;
  std::uint64_t next_frame(std::uint64_t time) const;
  void count(const Sample& sample);
  void record_motion(const Sample& sample);
  void record_snapshot(structure::SharedFrame& frame, Due due);
  Report report_with(const StructureAnalysis* structure) const;
  std::vector<std::string> warnings_without_history() const;

  RunOptions options_;
  System system_;
  /// What the sums of a frame leave out.
  structure::System outline_;
  Selection selection_;
  std::uint32_t tracer_stride_;
  int background_threads_ = 0;
  /// The engine, if it sums the displacements.
  Engine* tracker_ = nullptr;
  bool engine_counts_ = false;
  /// Whether the structure is measured from sums, and not from snapshots.
  bool sums_suffice_ = false;

  std::optional<std::uint64_t> warmup_;
  History history_;
  bool opened_ = false;
  Counters counters_;
  double engine_seconds_ = 0;
  /// Since acceptance was last sampled.
  Counters recent_;
  Series acceptance_;
  std::optional<StructureAnalysis> structure_;
  std::optional<MotionAnalysis> motion_;
  std::uint64_t frames_ = 0;
  std::optional<TrajectoryWriter> trajectory_;
  /// Last, so that it is joined before what it uses is destroyed.
  std::future<void> background_;
};

}  // namespace activedisks
