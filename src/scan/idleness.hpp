#pragma once

// What a scan tells its user about the machines that it has.

#include "scan/queue.hpp"

namespace activedisks {

/// Says how many cores and GPUs the scan uses, and warns, with the remedy, if that leaves half or
/// more of what its job holds idle. `share` is this process's cores before any option or variable
/// has limited them.
void report_use(Capacity capacity, int share, bool in_ensemble, const ScanOptions& options,
                const PointQueue& queue, const Notify& note);

/// Says so if some of the points would gain much from the event engine.
void suggest_event_engine(const ScanPlan& plan, const Notify& note);

}  // namespace activedisks
