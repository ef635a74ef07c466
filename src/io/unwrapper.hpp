#pragma once

#include <unordered_map>

#include "io/frame_source.hpp"

namespace activedisks {

/// Follows the disks from frame to frame. It checks positions that claim to be unwrapped, and
/// unwraps the others by the nearest image. Once either fails, no frame is `unwrapped` again.
class Unwrapper {
 public:
  /// The nearest image is a guess, which needs every frame in turn.
  void follow(StoredFrame& frame, bool may_guess, ReadContext& context);

 private:
  /// Why the disks cannot be followed into this frame. Empty if they were.
  std::string follow_into(Snapshot& now, bool may_guess);
  /// Where each disk was last seen, or for a new one where it is.
  std::vector<Vec2> last_seen(const Snapshot& now);

  std::optional<Snapshot> previous_;
  /// Disks that an earlier frame had and the previous one lacks.
  std::unordered_map<std::int64_t, Vec2> departed_;
  bool guessing_ = false;
  bool lost_ = false;
};

}  // namespace activedisks
