#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "run/history.hpp"

namespace activedisks {

/// Whether the means over the measured sweeps, and their errors, can be trusted.
struct Steadiness {
  /// Whether nothing is seen to change, in a run that is long enough to see it.
  bool quiet = true;
  /// Whether the state is seen to change, and not merely unproven.
  bool changing = false;
  /// Whether the start has yet to be forgotten.
  bool remembers = false;
  std::vector<std::string> warnings;

  bool steady() const { return quiet && !remembers; }
};

/// The bias that a run puts up with, as a share of any result that the history holds.
double drift_tolerance(const RunOptions& options);

/// The shortest measurement that can know its errors, by the history so far.
double shortest_measurement(const RunOptions& options, const History& history);

/// What shows, if anything, that the state is plainly changing now.
std::optional<std::string> sign_of_change(const RunOptions& options, const History& history);

/// What to try if the start will not be forgotten.
std::string other_starts(const RunOptions& options);

/// For a run that has measured from the sweep `warmup` until now.
Steadiness judge_steadiness(const RunOptions& options, const History& history,
                            std::uint64_t warmup);

}  // namespace activedisks
