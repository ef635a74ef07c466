#pragma once

// The size of the sweep's tiles, in bytes. A larger tile holds a fuller cell, but fewer such tiles
// fit on a multiprocessor.

#include <vector>

#include "kernels/cuda/tasks.hpp"

namespace activedisks::gpu {

/// The share of the disks that may be left to global memory, to spare all the rest a larger tile.
inline constexpr double share_left_out = 0.01;

/// The least that holds nearly all of a system's cells, if they are as full as at that dealing.
std::uint32_t tile_needed(const BoardView& view, const Crowding& crowding);

/// What the tiles of one kernel cost on one device.
class TileSizer {
 public:
  TileSizer(SweepKind kind, int device);

  /// The largest tile that keeps none of so many warps waiting for a place, beyond those that any
  /// tile would.
  std::uint32_t largest_free_tile(std::uint32_t warps) const;

 private:
  int multiprocessors_ = 0;
  /// On one multiprocessor, for each size of tile from the smallest up.
  std::vector<std::uint32_t> resident_warps_;
};

}  // namespace activedisks::gpu
