#pragma once

// From a run's options to a plan that this machine can carry out, and a first state.

#include <optional>

#include "activedisks/run.hpp"
#include "settings/complete.hpp"

namespace activedisks {

/// In bytes: the engine, a sample, the cluster search and a checkpoint.
inline double peak_memory(std::uint64_t disks) { return 200 * static_cast<double>(disks); }

/// A run that has passed every check that needs no work.
struct PreparedRun {
  RunOptions options;
  /// Present if it came from a file. Otherwise `first_state` makes it.
  std::optional<State> state;
  /// The disks, if they came from another run. That may move on, so the new run keeps a copy.
  std::optional<Snapshot> borrowed;

  State first_state(const Notify& note = {}) &&;
};

PreparedRun prepare(RunOptions options, const Notify& note = {});

/// A run has one width of cell. This is the given one, unless a stage needs more.
double wide_enough(const RunOptions& options, double cell_width);

/// Sets the threads that measurements use, and returns them. More than the cores would only wait.
int use_threads(std::optional<int> wanted, const Notify& note);

}  // namespace activedisks
