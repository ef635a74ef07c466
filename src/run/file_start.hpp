#pragma once

#include "activedisks/run.hpp"
#include "run/source.hpp"

namespace activedisks {

/// How to read the file that a run starts from.
ReadOptions start_reading(const RunOptions& options, Notify note);

/// The first state of a run that starts from these disks. It completes `options` from them, and
/// throws InputError if they disagree with any that were given.
State state_from(LastFrame& frame, RunOptions& options, const Notify& note);

}  // namespace activedisks
