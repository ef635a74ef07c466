#pragma once

#include <cstdint>
#include <map>
#include <set>

#include "analysis/motion/origins.hpp"

namespace activedisks {

/// Chooses lags and origins among frames whose times are not known in advance.
///
/// Time is counted in a unit: the first interval, and for longer lags the period, if the frames
/// turn out to come in repeating log-spaced blocks. The lags are the times of the first frames to
/// reach 1, 2, 3, 5, 7, 10, … units, and of any at a power of ten. A lag of 10^k units or more has
/// as origins the first frames to reach each multiple of 10^k units. Every pair is exactly a lag
/// apart, so irregular frames get fewer origins but no bias.
class FramePairing : public Pairing {
 public:
  /// Announces the next frame. The first is at time 0.
  void advance(std::uint64_t time);

  const std::set<std::uint64_t>& lags() const { return lags_; }
  bool compares(std::uint64_t origin, std::uint64_t time) const override;
  bool needs(std::uint64_t origin, std::uint64_t time) const override;

 private:
  std::uint64_t unit(std::uint64_t lag) const;
  bool serves(std::uint64_t origin, std::uint64_t lag) const;

  std::uint64_t latest_time_ = 0;
  std::uint64_t first_interval_ = 0;
  /// How many intervals in a row have been longer than the first.
  std::uint64_t long_intervals_ = 0;
  /// Zero until the intervals start over.
  std::uint64_t period_ = 0;
  std::set<std::uint64_t> lags_;
  /// For each frame that may still be an origin, the time of the one before it.
  std::map<std::uint64_t, std::uint64_t> preceding_;
};

}  // namespace activedisks
