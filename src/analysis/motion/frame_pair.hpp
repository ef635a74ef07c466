#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "activedisks/snapshot.hpp"
#include "activedisks/sums.hpp"
#include "model/parallel.hpp"

namespace activedisks {

/// What the tracers of a frame are part of. It is empty if only their positions are known.
struct Surroundings {
  /// The box, with no disks in it.
  Snapshot empty_box{};
  std::uint64_t disks = 0;
  /// If a measurement needs neighbours: all the disks, and each tracer's place among them.
  std::shared_ptr<const Snapshot> whole{};
  std::vector<std::uint32_t> places{};
};

/// The disks that the dynamics follows, at one time.
struct TimedFrame {
  std::uint64_t time;
  std::vector<Vec2> positions;
  /// They increase. Tracks need them.
  std::vector<std::uint64_t> labels{};
  Surroundings surroundings{};
};

/// How the disks of a pair of frames fall into groups. Species A's come first.
struct Grouping {
  /// The first disk of each group, and then the number of disks.
  std::vector<std::size_t> bounds;
  std::size_t groups_a = 0;

  static Grouping of(TracerGroups groups);
  std::size_t count() const { return bounds.size() - 1; }
  Range disks(std::size_t group) const { return {bounds[group], bounds[group + 1]}; }
  /// One thread takes a whole group, so the thread count changes no bit.
  void for_each(const std::function<void(std::size_t group)>& work) const;
};

/// The same disks at a time origin, and a lag later.
struct FramePair {
  std::uint64_t origin;
  std::uint64_t lag;
  Grouping groups;
  /// Empty if the frames stay on a GPU, and only `sums` are known.
  std::span<const Vec2> from{};
  std::span<const Vec2> to{};
  /// By group.
  std::vector<DisplacementSums> sums{};
  /// How far the centre of mass has moved, and whether displacements are to be taken from it.
  Vec2 drift{};
  bool remove_drift = false;
  /// Whether the disks come and go. If so, each has this place among the origin's tracers.
  bool tracks = false;
  std::vector<std::uint32_t> places{};
  /// Of the later frame.
  const Surroundings* surroundings = nullptr;

  Vec2 moved(std::size_t i) const { return to[i] - from[i] - (remove_drift ? drift : Vec2{}); }
  /// Sets `sums` from the positions.
  void sum_displacements();
  Vec2 mean_displacement() const;
  /// ΣΔr over one of the groups, whether or not the drift is to be removed.
  Vec2 total_of(Range group) const;
};

}  // namespace activedisks
