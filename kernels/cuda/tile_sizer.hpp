#pragma once

#include "kernels/cuda/layout.hpp"

namespace activedisks::gpu {

/// Chooses the size of the sweep's tiles. A larger tile holds a fuller cell, but fewer such tiles
/// fit on a multiprocessor.
class TileSizer {
 public:
  /// For the current device.
  TileSizer(const BoardView& view, const GpuTuning& tuning);

  /// Takes in how full the cells were at a dealing.
  void adapt(const Crowding& crowding);

  std::uint32_t bytes() const { return bytes_; }

 private:
  std::uint32_t needed_for(std::uint32_t members) const;

  bool fixed_;
  std::uint32_t whole_grid_;
  /// The area of a cell with its halo, over that of the cell.
  double with_halo_;
  /// The largest tile that keeps no warp waiting for a place.
  std::uint32_t free_bytes_;
  std::uint32_t bytes_;
};

}  // namespace activedisks::gpu
