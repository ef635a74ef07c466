#pragma once

#include <nlohmann/json.hpp>
#include <set>

#include "settings/table.hpp"

namespace activedisks::cli {

/// The part of `bench` that times many small systems at once, as a scan runs them.
class EnsembleBench {
 public:
  /// For every combination of the two lists, on each of those engines that is a GPU or the CPU.
  /// Throws InputError, and adds to `skipped` the reason for leaving out a GPU.
  EnsembleBench(const std::string& points, const std::string& disks,
                const std::vector<Settings>& engines, std::set<std::string>& skipped);

  /// Prints the rows, and returns them.
  nlohmann::ordered_json run(double seconds) const;

 private:
  std::vector<std::pair<std::size_t, std::uint64_t>> points_and_disks_;
  std::vector<EngineOptions> engines_;
};

}  // namespace activedisks::cli
