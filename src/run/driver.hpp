#pragma once

#include <cstdint>

#include "activedisks/run.hpp"
#include "model/stopwatch.hpp"
#include "run/folder.hpp"

namespace activedisks {

/// A run that is ready for its next sweep, and whose folder has a checkpoint at `sweep`.
struct ActiveRun {
  RunOptions options;
  std::unique_ptr<Recorder> recorder;
  std::unique_ptr<Engine> engine;
  std::uint64_t sweep = 0;
  /// For the measurements.
  int threads = 1;
  std::optional<TrajectoryWriter> trajectory{};
};

/// Takes a run to its last sweep or to an early stop, and writes its results. `clock` started with
/// the command, which is what --max-time limits.
RunSummary drive(const ResultFolder& folder, ActiveRun run, const Stopwatch& clock,
                 const RunHooks& hooks);

}  // namespace activedisks
