#pragma once

#include "kernels/cuda/warp.cuh"

namespace activedisks::gpu {

/// The 32 trials from `first` on, one to a lane. They can be drawn at once because a step vector
/// changes whether or not its disk moves.
class Proposal {
 public:
  /// `picks` tells which lanes have picked which disks. It is empty between batches.
  template <class Rules>
  __device__ Proposal(Rules /*known*/, const Rule& rule, Dice dice, std::uint32_t cell,
                      std::uint32_t first, std::uint32_t trials, std::uint32_t disks,
                      SpeciesTable table, Phase* phases, LaneTable picks) {
    const Draw draw = draw_trial(dice, cell, first + lane());
    active = first + lane() < trials;
    disk = below(draw.choice, disks);
    species = table.of(disk);
    luck = draw.luck();
    picks.enter(disk);
    __syncwarp();  // Every lane sees the picks.
    rivals = picks.at(disk) & lanes_before();

    Phase phase = rule.kick<Rules>(species, draw);
    in_order([&] { phases[disk] = phase += phases[disk]; });
    move = rule.move<Rules>(draw, phase);
  }

  /// Has the active lanes call `update`, so that those with the same disk take turns.
  template <class Update>
  __device__ void in_order(Update update) const {
    std::int32_t waiting_for = active ? __popc(rivals) : -1;
    do {
      if (waiting_for == 0) update();
      __syncwarp();  // The next lanes see the update.
    } while (__any_sync(all_lanes, --waiting_for >= 0));
  }

  /// Leaves the table empty again. The first lane of each entry erases it.
  __device__ void withdraw(LaneTable picks) const {
    if (rivals == 0) picks.erase(disk);
  }

  /// False beyond the last trial.
  bool active;
  std::uint32_t disk;
  Species species;
  Point move;
  std::uint32_t luck;
  /// The earlier lanes that may have picked the same disk.
  std::uint32_t rivals;
};

}  // namespace activedisks::gpu
