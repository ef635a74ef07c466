#pragma once

// Times, in the units that people write them in. `name` is how errors refer to the option.

#include <optional>
#include <string>
#include <string_view>

namespace activedisks {

/// From seconds, units such as "90min" or "1h 30m", or one of Slurm's forms: M:S, H:M:S, D-H,
/// D-H:M and D-H:M:S.
double to_seconds(std::string_view name, std::string_view text);

/// Such as "42 s", "3 min 05 s" or "2 d 04 h".
std::string duration_text(double seconds);

bool mentions_tau(std::string_view text);

/// Whole sweeps, rounded up, from a text like "20 tau" or "1000 + 20 tau".
std::string in_sweeps(std::string_view name, std::string_view text, double persistence_time);

}  // namespace activedisks
