#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <set>

#include "analysis/motion/dynamics.hpp"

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
  /// Up to this many positions are kept for the sake of tracks, which is 200 MB.
  static constexpr std::size_t most_kept = std::size_t{1} << 23;

  /// Announces the next frame. The first is at time 0. If it holds any `tracks`, it is an origin
  /// for every lag, as long as there is room for it.
  void advance(std::uint64_t time, std::size_t tracks = 0);

  std::vector<std::uint64_t> origins_of(std::uint64_t time) const override;
  std::uint64_t keeps_all_from() const override { return keeps_all_from_; }
  bool needs(std::uint64_t origin, std::uint64_t time) const override;

 private:
  void make_room(std::uint64_t time, std::size_t tracks);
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

  /// The times and sizes of the frames that are all kept, and the positions that they hold.
  std::deque<std::pair<std::uint64_t, std::size_t>> recent_;
  std::size_t positions_ = 0;
  std::uint64_t keeps_all_from_ = 0;
  /// What that was before the latest frame.
  std::uint64_t compares_all_from_ = 0;
};

}  // namespace activedisks
