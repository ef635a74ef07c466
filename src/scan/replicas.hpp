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
  /// Of its folder.
  std::string name;
  /// It changes whenever the run does.
  std::uint64_t summary_hash = 0;
  Lengths lengths{};
  /// Summaries of release 0.1 do not say.
  std::optional<bool> steady;
  bool warned = false;
  std::map<std::string, std::optional<Estimate>> results;
  /// Why a result is empty, and why one has no error.
  std::map<std::string, std::string> missing;
  std::map<std::string, Caveat> caveats;

  bool has(const std::string& key) const { return results.contains(key) && results.at(key); }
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
  /// Of the results that any of them lists.
  std::set<std::string> keys() const;
  /// Of those that have the result.
  std::vector<Estimate> estimates(const std::string& key) const;
  bool fits_poorly(const std::string& key) const;
  /// NaN unless most of them have the result.
  Estimate mean(const std::string& key) const;
  /// Whether there is a mean, which leaves out replicas that may differ from the rest in it.
  bool may_be_biased(const std::string& key) const;
  /// What the first replica that lacks the result says of that. There must be one.
  std::string why_missing(const std::string& key) const;
  /// The means, with a reason for each value or error that is not given.
  Report report() const;
};

}  // namespace activedisks
