#pragma once

// Which points of a scan suit a GPU, and which cells they get. A trajectory depends on its cells,
// so these follow from the point and the folder, and never from whichever core or GPU comes free.

#include <optional>

#include "activedisks/scan.hpp"
#include "scan/resources.hpp"

namespace activedisks {

struct Placement {
  bool suits_gpu = false;
  /// Empty leaves it to the engine.
  std::optional<double> cell_width;
  /// If it suits one.
  std::uint64_t gpu_bytes = 0;
};

/// `in_ensemble` gives the point cells that suit a GPU which it shares with many others. A point
/// that has begun keeps its own.
Placement place(const ScanPoint& point, const std::filesystem::path& out, bool in_ensemble,
                bool has_gpus);

/// Whether a point has work enough for a GPU by itself, or insists on one.
bool suits_gpu_alone(const ScanPoint& point);

/// Whether it is worth looking for GPUs, which starts their driver.
bool may_use_gpus(const ScanPlan& plan, const ScanOptions& options);

/// Whether the scan is an ensemble. The folder remembers that, so the caller must hold its lock.
bool settle_ensemble(const ScanPlan& plan, const ScanOptions& options, Capacity capacity);

}  // namespace activedisks
