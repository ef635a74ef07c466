#pragma once

// A cell's tile is the shared memory of the warp that takes its turn. The host chooses one size of
// tile for each launch, and each cell divides its tile to suit the disks that it has:
//
//   view | strips | points of its disks and of its halo | phases | loose disks | picks | slots
//
// The grid of slots gets whatever is left. A cell that would leave too little runs the same code in
// global memory.

#include <algorithm>
#include <cstdint>

#include "kernels/rule.hpp"

namespace activedisks::gpu {

/// A row of slots may run this far past the end of a grid.
inline constexpr std::uint32_t slot_overhang = 8;

/// In bytes from the start of the strips.
struct TileLayout {
  /// Names a point, in the grid and in the list of loose disks.
  using Entry = std::uint16_t;

  /// The strips, and one point that no move can reach, come first.
  static constexpr std::uint32_t points = 256 + sizeof(Point);
  std::uint32_t phases;
  std::uint32_t loose;
  std::uint32_t picks;
  std::uint32_t slots;
  /// The least tile that will do.
  std::uint32_t needed;

  /// `total` counts the halo too, and `whole_grid` is the slots that cover both.
  ACTIVEDISKS_SHARED constexpr TileLayout(std::uint32_t members, std::uint32_t total,
                                          std::uint32_t whole_grid)
      : phases(points + total * sizeof(Point)),
        loose(phases + members * sizeof(Phase)),
        picks(aligned(loose + total * sizeof(Entry))),
        slots(aligned(picks + (members + 1) * sizeof(std::uint32_t))),
        needed(end_of(std::min(least_slots(total), whole_grid))) {}

  /// Of a grid of so many slots.
  ACTIVEDISKS_SHARED constexpr std::uint32_t end_of(std::uint32_t slot_count) const {
    return aligned(slots + (slot_count + slot_overhang) * sizeof(Entry));
  }
  ACTIVEDISKS_SHARED constexpr std::uint32_t slots_within(std::uint32_t bytes) const {
    return (bytes - slots) / sizeof(Entry) - slot_overhang;
  }
  ACTIVEDISKS_SHARED static constexpr std::uint32_t points_within(std::uint32_t bytes) {
    return (bytes - points) / sizeof(Point);
  }

 private:
  /// On a grid that wraps round, about total² / (2 × slots) of the disks are loose, and each of
  /// those slows every trial. This keeps them under an eighth of the disks, and under about 40.
  ACTIVEDISKS_SHARED static constexpr std::uint32_t least_slots(std::uint32_t total) {
    return total * std::max(4U, total / 64);
  }

  ACTIVEDISKS_SHARED static constexpr std::uint32_t aligned(std::uint32_t bytes) {
    return (bytes + 15) / 16 * 16;
  }
};

}  // namespace activedisks::gpu
