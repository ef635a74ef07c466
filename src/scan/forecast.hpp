#pragma once

#include "activedisks/scan.hpp"

namespace activedisks {

/// Rough costs of points, from a moment's timing of this machine's CPU.
class Forecast {
 public:
  Forecast();

  /// On one core.
  double seconds(const ScanPoint& point) const;
  static double bytes(const ScanPoint& point);

 private:
  double trial_seconds(const RunOptions& options) const;

  double checkerboard_trial_;
  double sequential_trial_;
};

}  // namespace activedisks
