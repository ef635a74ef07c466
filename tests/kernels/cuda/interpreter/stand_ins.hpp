#pragma once

#include <cstdint>

namespace interpreter {

/// From now on the device runs no machine code. The host makes the transfers and writes plausible
/// sums, so a whole run can be rehearsed in little more time than its host would take.
void begin_rehearsal();

/// Those that the device has been asked for since then.
std::uint64_t rehearsed_trials();

/// The CPU seconds of this process, less those spent in standing in for the device.
double host_seconds();

}  // namespace interpreter
