#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "analysis/motion/frame_pairing.hpp"

namespace activedisks {

struct TimedFrame {
  std::uint64_t time;
  std::vector<Vec2> positions;
  /// They increase. Tracks need them.
  std::vector<std::uint64_t> labels;
};

/// The measurements on a file's frames, from one first frame on.
class FrameStream {
 public:
  /// Up to this many positions are kept for the sake of tracks, which is 200 MB.
  static constexpr std::size_t most_kept = std::size_t{1} << 23;

  explicit FrameStream(MotionOptions options) : averages_(std::move(options)) {}

  void add(const TimedFrame& frame);
  /// Needed before a frame whose disks differ from the last one's.
  void follow_tracks() { averages_.follow_tracks(); }
  const LagAverages& averages() const { return averages_; }

 private:
  struct Origin : TimedFrame {
    /// The sum of the mean displacements from each frame to the next, if there are labels.
    Vec2 drift{};
    /// By disk, for tracks. Species B's groups follow A's.
    std::vector<std::uint8_t> groups{};
  };

  bool is_species_b(std::uint64_t label) const {
    return averages_.options().disks_b && label >= TrajectoryMotion::first_label_b;
  }
  Vec2 drift_until(const TimedFrame& frame) const;
  std::vector<std::uint8_t> groups_in(const TimedFrame& frame);
  void compare(std::uint64_t origin, const Origin& from, const Origin& to);
  void drop_origins(std::uint64_t now);

  LagAverages averages_;
  std::optional<std::uint64_t> start_;
  FramePairing pairing_;
  /// By the time since the start.
  std::map<std::uint64_t, Origin> origins_;
  /// Every frame from this time on is kept and is an origin. They hold so many positions.
  std::uint64_t all_since_ = 0;
  std::size_t all_positions_ = 0;
  /// The tracks are dealt into groups in the order in which they appear.
  std::unordered_map<std::uint64_t, std::uint8_t> groups_;
};

}  // namespace activedisks
