#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "activedisks/scan.hpp"

namespace activedisks {

/// What a point may use.
struct Allowance {
  int threads = 1;
  std::optional<int> device;
  std::optional<double> seconds;
  /// As in its Placement.
  std::optional<double> cell_width;
};

struct PointOutcome {
  enum class Fate : std::uint8_t { finished, unfinished, failed };

  Fate fate = Fate::unfinished;
  /// The time that it took, its warnings, or the cause of its failure.
  std::string remark;
  /// Its GPU will run no more points.
  bool lost_gpu = false;
  /// CUDA can do no more in its process, which must save its other points and stop.
  bool halts = false;
  /// It was the GPU that failed, and not the point.
  bool blames_gpu = false;
  /// It ran until its time was up, or until it was told to stop.
  bool was_cut_short = false;
};

double memory_of(const ScanPoint& point);
/// Whether its GPU answers, and has the memory.
bool fits_gpu(const ScanPoint& point, const Allowance& allowance);

/// Starts the point, or resumes it if it has a checkpoint. A failure is an outcome like any other.
PointOutcome run_point(const ScanPoint& point, const std::filesystem::path& out,
                       const Allowance& allowance, const std::function<bool()>& should_stop);

}  // namespace activedisks
