#pragma once

#include <map>

#include "kernels/cuda/errand.hpp"
#include "kernels/cuda/tile_sizer.hpp"

namespace activedisks::gpu {

/// Decides how much of each errand goes into the next round.
class RoundPlanner {
 public:
  /// The options name a device.
  explicit RoundPlanner(const EngineOptions& options)
      : device_(options.device.value()), tile_(options.tuning.tile) {}

  /// The errands are those of different systems. It moves each one on, and the round closes those
  /// that are then swept. It is good until the next call.
  Round& plan(std::vector<Errand*> errands);

 private:
  /// `needed` is the tile that the systems' cells call for.
  std::uint32_t tile_for(SweepKind kind, const Sweepers& sweepers, std::uint32_t needed);

  int device_;
  std::optional<int> tile_;
  std::map<SweepKind, TileSizer> sizers_;
  Round round_;
};

}  // namespace activedisks::gpu
