#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "analysis/motion/frame_pair.hpp"

namespace activedisks {

/// Follows disks that come and go, by their labels.
class TrackRegister {
 public:
  explicit TrackRegister(bool two_species) : two_species_(two_species) {}

  bool is_species_b(std::uint64_t label) const;

  /// Every frame in turn, with the positions of the one before it.
  void add(const TimedFrame& frame, std::span<const Vec2> previous);
  void forget(std::uint64_t time) { frames_.erase(time); }
  /// Deals the latest frame's disks into groups, which `narrow` needs.
  void deal();
  /// Narrows a pair that ends with the latest frame to the disks that are in both, and gives it
  /// their groups and the drift. Its positions last until the next call.
  void narrow(FramePair& pair);

 private:
  struct Labelled {
    std::vector<std::uint64_t> labels;
    /// The sum of the mean displacements from each frame to the next.
    Vec2 drift{};
  };

  bool two_species_;
  std::map<std::uint64_t, Labelled> frames_;
  /// The tracks are dealt in the order in which they appear. Species B's groups follow A's.
  std::unordered_map<std::uint64_t, std::uint8_t> group_of_label_;
  std::vector<std::uint8_t> latest_groups_;
  std::vector<Vec2> before_;
  std::vector<Vec2> after_;
};

}  // namespace activedisks
