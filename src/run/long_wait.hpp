#pragma once

// Tells early that a run may be waiting for something that will never come.

#include <cstdint>
#include <optional>
#include <string>

#include "run/history.hpp"

namespace activedisks {

struct LongWait {
  std::string cause;
  /// The sweep at which the run gives up.
  std::uint64_t cap;
  std::string remedy;
};

/// Whether the state is known to lack this result.
bool is_ruled_out(const History& history, const std::string& key);

/// For a run that waits for its start to be forgotten.
std::optional<LongWait> wait_for_start(const RunOptions& options, const History& history);

/// For a run that has measured this report since the sweep `warmup`.
std::optional<LongWait> wait_for_result(const RunOptions& options, const History& history,
                                        const Report& report, std::uint64_t warmup);

}  // namespace activedisks
