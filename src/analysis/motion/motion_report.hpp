#pragma once

#include "activedisks/report.hpp"
#include "analysis/motion/lag_averages.hpp"

namespace activedisks {

/// Every result and table of the dynamics that the averages were asked to measure.
void write_motion(const LagAverages& averages, Report& report);
/// For frames whose past is unknown: withholds errors, and warns of a trend.
void finish_motion(const LagAverages& averages, Report& report);

Estimate non_gaussian_at(const LagAverages& averages, std::uint64_t lag);
Table van_hove_at(const LagAverages& averages, std::uint64_t lag);

}  // namespace activedisks
