#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "activedisks/scan.hpp"

namespace activedisks {

/// Whether the point's folder under `out` holds a complete run of at least its length.
bool is_finished(const ScanPoint& point, const std::filesystem::path& out);

/// Writes scan.csv and scan.json from the summaries of the finished points, whoever ran them.
/// Returns a warning for each set of replicas or of starts that disagree.
std::vector<std::string> write_scan_table(const ScanPlan& plan, const std::filesystem::path& out);

}  // namespace activedisks
