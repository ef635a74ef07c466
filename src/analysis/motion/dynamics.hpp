#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "activedisks/motion.hpp"
#include "analysis/motion/measurement.hpp"
#include "analysis/motion/tracks.hpp"

namespace activedisks {

/// Which pairs of frames are compared.
class Pairing {
 public:
  virtual ~Pairing() = default;
  /// In increasing order. There may have been no frame at some of them.
  virtual std::vector<std::uint64_t> origins_of(std::uint64_t time) const = 0;
  /// Whether a frame after `time` may yet be compared with this origin.
  virtual bool needs(std::uint64_t origin, std::uint64_t time) const = 0;
  /// The frames from this time on are all kept, needed or not.
  virtual std::uint64_t keeps_all_from() const { return UINT64_MAX; }
};

/// Keeps the frames that are still needed as time origins, and hands each pair to the measurements.
/// It serves a run and a file alike.
class Dynamics {
 public:
  explicit Dynamics(Selection selection);

  /// Measures a frame from each of its origins, and keeps it if it is one itself.
  void add(TimedFrame frame, const Pairing& pairing);
  /// The same from its sums, by origin and then by group. What it keeps is an empty frame.
  void add(std::uint64_t time, std::uint64_t disks, std::span<const DisplacementSums> sums,
           const Pairing& pairing);

  const Selection& selection() const { return selection_; }
  /// Needed before a frame whose disks differ from the last one's.
  void follow_tracks() { selection_.subject.tracks = true; }
  /// Throws InputError if the disks are fewer than B's.
  TracerGroups groups_of(std::uint64_t disks) const;
  std::map<std::uint64_t, std::vector<Vec2>>& origins() { return origins_; }

  void write_results_to(Report& report) const;
  /// For frames whose past is unknown: it also withholds errors, and warns of a trend.
  void write_to(Report& report) const;
  void transfer(Archive& archive);

 private:
  void begin_frame(const TimedFrame& frame, std::uint64_t disks);
  FramePair pair_of(std::uint64_t origin, const TimedFrame& frame);
  void end_frame(TimedFrame frame, const Pairing& pairing);

  Selection selection_;
  /// One for each that is chosen.
  std::vector<std::unique_ptr<MotionMeasurement>> measurements_;
  std::optional<std::uint64_t> latest_time_;
  std::uint64_t disks_ = 0;
  std::map<std::uint64_t, std::vector<Vec2>> origins_;
  /// Only a file has labels, so no checkpoint holds this.
  TrackRegister tracks_;
  /// Kept from frame to frame for its memory, when only sums come.
  FramePair summed_pair_{};
};

Selection selection_of(const MotionOptions& options);

/// Throws InputError unless a frame of `disks` disks at `time` can follow the other.
void check_frame_order(std::uint64_t earlier_time, std::size_t earlier_disks, std::uint64_t time,
                       std::size_t disks);

}  // namespace activedisks
