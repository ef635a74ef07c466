#pragma once

// What the finished points of a scan have found, from their summaries.

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "activedisks/scan.hpp"
#include "settings/lengths.hpp"

namespace activedisks {

struct FinishedPoint {
  Lengths lengths{};
  /// Summaries of release 0.1 do not say.
  std::optional<bool> steady;
  bool warned = false;
  std::map<std::string, std::optional<Estimate>> results;
  std::set<std::string> poor_fits;
};

/// Empty unless the point's folder under `out` holds a complete run of at least its length.
std::optional<FinishedPoint> read_finished(const ScanPoint& point,
                                           const std::filesystem::path& out);

/// The points that differ only in their seed.
struct Replicas {
  const ScanPoint* first;
  std::vector<FinishedPoint> finished;

  /// Their mean warm-up and measured sweeps. There must be some.
  Lengths lengths() const;
  /// How many are steady, or NaN.
  double steady() const;
  /// Empty unless every replica has the result, since those that do may not be typical.
  std::vector<Estimate> estimates(const std::string& key) const;
  bool fits_poorly(const std::string& key) const;
  /// NaN if there are no estimates.
  Estimate mean(const std::string& key) const;
};

}  // namespace activedisks
