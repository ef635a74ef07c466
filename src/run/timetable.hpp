#pragma once

#include <cstdint>

#include "run/recorder.hpp"

namespace activedisks {

/// What is due after a given sweep.
struct Due {
  /// For the history.
  bool census = false;
  bool structure = false;
  bool motion = false;
  bool trajectory = false;
  bool ageing = false;
  /// A row of the series.
  bool row = false;
};

/// When a run is sampled. That depends on the sweep number alone, so stopping or extending a run
/// changes no result.
class Timetable {
 public:
  /// Both must outlive it.
  Timetable(const RunOptions& options, const Recorder& recorder)
      : options_(options), recorder_(recorder) {}

  Due due(std::uint64_t sweep) const;
  /// The first sweep after this one that needs a sample.
  std::uint64_t next_sample(std::uint64_t sweep) const;

 private:
  // These two count their sweeps from the end of the stages.
  Due due_after_stages(std::uint64_t sweep) const;
  std::uint64_t next_after_stages(std::uint64_t sweep) const;

  std::uint64_t next_row(std::uint64_t sweep) const;
  std::uint64_t next_trajectory_frame(std::uint64_t time) const;

  const RunOptions& options_;
  const Recorder& recorder_;
};

}  // namespace activedisks
