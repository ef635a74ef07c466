#pragma once

// A cell's trials, 32 at a time, with the outcome of making them one by one.

#include "kernels/cuda/gates.cuh"
#include "kernels/cuda/members.cuh"
#include "kernels/cuda/surroundings.cuh"

namespace activedisks::gpu {

/// The counters of one cell's turn.
struct Tally {
  std::uint32_t trials;
  std::uint32_t accepted;
  std::uint32_t beyond_margin;

  __device__ void add_to(Counters& counters) const {
    if (lane() != 0) return;
    atomicAdd(wide(&counters.trials), Wide{trials});
    atomicAdd(wide(&counters.accepted), Wide{accepted});
    if (beyond_margin != 0) atomicAdd(wide(&counters.beyond_margin), Wide{beyond_margin});
  }
};

/// Whether the move of any of the `suspects`, which are other lanes, would change this lane's
/// verdict: by ending in its way if that is clear, or else by ending out of it.
template <class Surroundings>
__device__ inline bool is_overturned(bool clear, Point to, std::uint32_t suspects,
                                     const Surroundings& around) {
  bool overturned = false;
#pragma unroll 1
  for (; __any_sync(all_lanes, suspects != 0); suspects &= suspects - 1) {
    const Point other = from_lane(to, __ffs(suspects) - 1);
    overturned |= (suspects != 0) & (around.touch(to, other) == clear);
  }
  return overturned;
}

/// Each lane first tests its own move against the disks as they stand. Most fail, and cost nothing
/// more. The verdict is in doubt only if an earlier trial may move the same disk, or move its
/// blocker out of its way, or move into its way; or if the test could not tell. The sure moves are
/// made at once, and the doubtful are tested again in turn.
template <class Gate, class Surroundings>
__device__ inline void make_batch(const Proposal& mine, LaneTable picks, Bounds allowed,
                                  const Gate& gate, Surroundings& around, Tally& tally) {
  Point from = around.points[mine.disk];
  Point to = from + mine.move;
  const std::uint32_t blocker = around.find_blocker(mine.disk, to);
  bool passes = gate.allows(mine, around.sizes.centre(from));
  const bool clear = mine.active && blocker == nobody && passes;
  const std::uint32_t neighbours = around.lanes_near(clear, to);
  const std::uint32_t suspects = clear ? neighbours : picks.at(blocker);

  std::uint32_t moving = __ballot_sync(all_lanes, clear);
  const bool in_doubt = is_overturned(clear, to, suspects & moving & lanes_before(), around) |
                        ((mine.rivals & moving) != 0) | (blocker == mine.disk) |
                        !allowed.contains(around.sizes.centre(to));
  std::uint32_t doubtful = __ballot_sync(all_lanes, mine.active && in_doubt);

#pragma unroll 1
  for (;;) {
    const std::uint32_t before_doubt = (doubtful - 1) & ~doubtful;
    const std::uint32_t sure = moving & before_doubt;
    __syncwarp();  // Every lane has made its test, which the votes do not promise.
    if (sure != 0) around.move((sure & this_lane()) != 0, mine.disk, from, to);
    tally.accepted += __popc(sure);
    if (doubtful == 0) return;

    const std::uint32_t trial = __popc(before_doubt);
    const std::uint32_t later = ~1U << trial;
    moving &= later;
    doubtful &= later;
    __syncwarp();  // Every lane sees the moves so far.
    const Point judged = from;
    from = around.points[mine.disk];
    to = from + mine.move;
    if (gate.depends_on_place() && __any_sync(all_lanes, from != judged && lane() >= trial))
      passes = gate.allows(mine, around.sizes.centre(from));
    if (Gate::filters && (__ballot_sync(all_lanes, passes) >> trial & 1) == 0) continue;
    const std::uint32_t disk = from_lane(mine.disk, trial);
    const Point target = from_lane(to, trial);
    // The compiler knows that a vote is the same in all lanes, but not that a shuffle is.
    if (!__any_sync(all_lanes, allowed.contains(around.sizes.centre(target)))) {
      ++tally.beyond_margin;
    } else if (!__any_sync(all_lanes, around.blocks(disk, target))) {
      moving |= 1U << trial;
      const bool upset =
          (mine.disk == disk) | (blocker == disk) | (clear & around.touch(to, target));
      doubtful |= later & __ballot_sync(all_lanes, mine.active & upset);
    }
  }
}

/// `picks` is empty.
template <class Gate, class Surroundings>
__device__ inline void make_trials(const BoardView& view, const Dice& dice, std::uint32_t cell,
                                   std::uint32_t trials, const Members& members, Bounds allowed,
                                   const Gate& gate, Surroundings around, LaneTable picks) {
  Tally tally{trials, 0, 0};
  const SpeciesTable species = members.species(view);
#pragma unroll 1
  for (std::uint32_t first = 0; first < tally.trials; first += warp_size) {
    const Proposal mine(typename Gate::Rules(), view.rule, dice, cell, first, tally.trials,
                        members.size, species, members.phases, picks);
    make_batch(mine, picks, allowed, gate, around, tally);
    mine.withdraw(picks);
    __syncwarp();  // The next batch sees the moves, and no picks.
  }
  tally.add_to(view.totals->counters);
}

}  // namespace activedisks::gpu
