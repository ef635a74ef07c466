#pragma once

#include <cstdint>
#include <optional>

#include "activedisks/motion.hpp"
#include "activedisks/run.hpp"
#include "activedisks/series.hpp"
#include "activedisks/structure.hpp"
#include "run/history.hpp"
#include "settings/selection.hpp"

namespace activedisks {

/// Keeps everything that a run's samples add up to, for its results and its checkpoints.
class Recorder {
 public:
  static constexpr std::uint64_t acceptance_interval = 10;

  /// `options` must be complete. A `sweep` above zero is that of the checkpoint to be restored.
  Recorder(const RunOptions& options, const System& system, std::uint64_t sweep = 0);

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

  /// The results so far, with no warning of a trend and no error withheld. The warm-up must be
  /// over.
  Report report() const { return report_with(structure ? &*structure : nullptr); }
  void summarise(const State& state, RunSummary& summary) const;
  void transfer(Archive& archive);

  /// The Sampler adds to these. Each analysis is there if the selection has a measurement for it.
  std::optional<StructureAnalysis> structure;
  std::optional<MotionAnalysis> motion;
  std::uint64_t trajectory_frames = 0;

 private:
  Report report_with(const StructureAnalysis* frames) const;
  std::vector<std::string> warnings_without_history() const;

  RunOptions options_;
  Selection selection_;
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
