#pragma once

// All that the default measurements need from a frame. The analysis makes these sums from
// positions, and a GPU makes the same ones, bit for bit, so that its disks need not travel.

#include <cstdint>
#include <vector>

#include "activedisks/vec2.hpp"

namespace activedisks {

/// The clusters of one frame.
struct ClusterCensus {
  struct Entry {
    std::uint32_t size;
    std::uint32_t count;

    bool operator==(const Entry&) const = default;
  };
  /// The sizes that occur, in increasing order.
  std::vector<Entry> entries;
  /// Whether any cluster touches its own periodic image.
  bool wraps = false;

  /// N / number of clusters, and Σn² / N.
  double mean_size() const;
  double weighted_size() const;

  bool operator==(const ClusterCensus&) const = default;
};

/// Σ|Δr|² and Σ|Δr|⁴ over a group of disks, added in order of id.
struct DisplacementSums {
  double squares = 0;
  double fourth_powers = 0;

  static constexpr DisplacementSums of(Vec2 moved) {
    const double squared = dot(moved, moved);
    return {squared, squared * squared};
  }
  constexpr DisplacementSums& operator+=(DisplacementSums more) {
    squares += more.squares;
    fourth_powers += more.fourth_powers;
    return *this;
  }
  bool operator==(const DisplacementSums&) const = default;
};

/// The runs of disks whose displacements are summed apart, for a jackknife.
struct TracerGroups {
  static constexpr std::uint64_t most = 32;
  /// A jackknife over fewer groups than this says little.
  static constexpr std::uint64_t fewest = 8;

  std::uint64_t disks;

  constexpr std::uint64_t count() const { return disks < fewest ? 1 : disks < most ? disks : most; }
  constexpr std::uint64_t first(std::uint64_t group) const { return disks * group / count(); }
  constexpr std::uint64_t size(std::uint64_t group) const {
    return first(group + 1) - first(group);
  }
};

/// What the dynamics does with the frame at one time.
struct FrameUse {
  std::uint64_t time = 0;
  /// The times of the earlier frames that it is compared with, in increasing order.
  std::vector<std::uint64_t> origins;
  /// The last time that is compared with it, or its own if none is.
  std::uint64_t needed_until = 0;
};

}  // namespace activedisks
