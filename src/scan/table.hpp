#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "activedisks/scan.hpp"

namespace activedisks {

/// Whether the point's folder under `out` holds a complete run of at least its length.
bool is_finished(const ScanPoint& point, const std::filesystem::path& out);

/// Writes the pooled folders, scan.csv and scan.json from the finished points, whoever ran them.
/// Returns warnings of replicas or starts that disagree, and of replicas that a mean leaves out.
std::vector<std::string> write_scan_table(const ScanPlan& plan, const std::filesystem::path& out);

}  // namespace activedisks
