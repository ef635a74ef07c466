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
  /// Its default W is the GPU's even on a core, so that no result depends on which came free.
  bool gpu_cells = false;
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
};

double memory_of(const ScanPoint& point);
/// Whether that GPU answers, and has the memory.
bool fits_gpu(const ScanPoint& point, int device);

/// Starts the point, or resumes it if it has a checkpoint. A failure is an outcome like any other.
PointOutcome run_point(const ScanPoint& point, const std::filesystem::path& out,
                       const Allowance& allowance, const std::function<bool()>& should_stop);

}  // namespace activedisks
