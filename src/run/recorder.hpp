#pragma once

#include <cstdint>
#include <optional>

#include "activedisks/motion.hpp"
#include "activedisks/run.hpp"
#include "activedisks/series.hpp"
#include "activedisks/structure.hpp"
#include "analysis/motion/ageing.hpp"
#include "analysis/time_series.hpp"
#include "run/history.hpp"
#include "settings/selection.hpp"

namespace activedisks {

/// Keeps everything that a run's samples add up to, for its results and its checkpoints.
///
/// Samples and the series have the run's clock. The warm-up, the history and the ages count their
/// sweeps from the end of the stages.
class Recorder {
 public:
  /// `options` must be complete. The last two are those of a checkpoint that is to be restored.
  Recorder(const RunOptions& options, const System& system, std::uint64_t sweep = 0,
           std::size_t stage = 0);

  /// The sweeps over which each sample of the acceptance is taken.
  std::uint64_t acceptance_interval() const { return acceptance_interval_; }
  std::size_t stage() const { return stage_; }
  bool in_stage() const { return stage_ < options_.stages.size(); }
  std::uint64_t end_of_stages() const { return end_of_stages_; }
  /// Goes on to the next stage, which begins with this state, after so many sweeps of compression.
  void leave_stage(const State& state, std::uint64_t compression_sweeps);

  /// That of the last sample.
  std::uint64_t sweep() const { return sweep_; }
  /// Whether the present sweep has yet to be sampled, in this stage or for the measurements.
  bool lacks_sample() const;
  /// Whether a sample at this sweep would be the first there.
  bool is_new(std::uint64_t sweep) const { return sweep > sweep_ || !has_any_sample_; }

  const Selection& selection() const { return selection_; }
  /// The sweep at which measuring starts, unless that is still open.
  std::optional<std::uint64_t> warmup() const { return warmup_; }
  /// Starts measuring at the sweep of the last sample.
  void end_warmup() { warmup_ = history_.sweep(); }
  /// Whether it has had the sample at the end of the warm-up.
  bool is_measuring() const { return is_measuring_; }

  const History& history() const { return history_; }
  /// It is to be given the run's first state.
  StartMemory& start_memory() { return history_.start(); }

  /// Every leg's sample, in order, for the acceptance and the history.
  void count(const Sample& sample);
  /// For a row of the series: the acceptance since the last call.
  Report take_recent_acceptance();

  /// The results so far, with no warning of a trend and no error withheld. The warm-up must be
  /// over.
  Report report() const { return report_with(structure ? &*structure : nullptr); }
  void summarise(const State& state, RunSummary& summary) const;
  void transfer(Archive& archive);

  /// The Sampler adds to these. Each analysis is there if the selection has a measurement for it.
  std::optional<StructureAnalysis> structure;
  std::optional<MotionAnalysis> motion;
  TimeSeries series{{}, true};
  Ageing ageing{{}, {}};
  std::uint64_t trajectory_frames = 0;

 private:
  void summarise_means(const State& state, RunSummary& summary) const;
  Report report_with(const StructureAnalysis* frames) const;
  std::vector<std::string> warnings_without_history() const;

  RunOptions options_;
  Selection selection_;
  std::uint64_t acceptance_interval_;
  std::size_t stage_;
  std::uint64_t end_of_stages_;
  std::uint64_t compression_sweeps_ = 0;
  std::uint64_t sweep_;
  bool has_any_sample_;
  bool has_sample_in_stage_;
  /// Since the last row of the series.
  Counters since_row_;
  std::optional<std::uint64_t> warmup_;
  bool is_measuring_ = false;
  Counters counters_;
  double engine_seconds_ = 0;
  /// Since acceptance was last sampled.
  Counters recent_;
  Series acceptance_;
  History history_;
};

}  // namespace activedisks
