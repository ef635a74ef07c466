#pragma once

#include <cstdint>
#include <optional>

#include "run/long_wait.hpp"
#include "run/recorder.hpp"

namespace activedisks {

/// Decides when the warm-up ends, and when the run does.
///
/// It looks at the samples only at fixed sweeps, and keeps nothing from one look to the next. So
/// the decisions are the same on any engine, and wherever the run was stopped and resumed. Its
/// sweeps count from the end of the stages.
class Course {
 public:
  /// Both must outlive it.
  Course(const RunOptions& options, Recorder& recorder) : options_(options), recorder_(recorder) {}

  /// Takes any decision that is due, and returns the sweep to come back at. That is the present
  /// one if the run is over. No leg may be under way.
  std::uint64_t review();

  /// As of the last review: the sweep at which the run should end, and what it waits for.
  std::uint64_t expected_end() const { return expected_end_; }
  const std::optional<Awaited>& awaited() const { return awaited_; }
  const std::optional<LongWait>& long_wait() const { return long_wait_; }

  /// Adds whether the state is steady, and the warnings, to what the recorder has summarised, and
  /// withholds the errors that are not to be believed.
  void judge(RunSummary& summary) const;

 private:
  /// The first time to look, from `time` on.
  std::uint64_t next_look(std::uint64_t time) const;
  std::uint64_t review_warmup(std::uint64_t sweep);
  std::uint64_t review_measurement(std::uint64_t warmup, std::uint64_t measured);
  /// How long the samples so far say that each should last.
  double warmup_needed(std::uint64_t sweep);
  double measurement_needed(std::uint64_t warmup, std::uint64_t measured);
  double least_measured() const;
  bool waits_for_start() const;
  /// Drops the caveats that the history answers, if the run has measured for long enough.
  void vouch_for(Report& report, std::uint64_t measured) const;
  /// The awaited result with the largest relative error, which is infinite if it has none yet.
  Awaited least_precise(const Report& report) const;
  void warn_of_imprecision(Report& report) const;

  const RunOptions& options_;
  Recorder& recorder_;
  std::uint64_t expected_end_ = 0;
  std::optional<Awaited> awaited_;
  std::optional<LongWait> long_wait_;
};

}  // namespace activedisks
