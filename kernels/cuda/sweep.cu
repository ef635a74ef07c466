// The trials. One warp takes one cell, so a dense cluster makes a warp run longer but never makes
// its lanes diverge: every branch round a warp call below is the same in all 32 lanes.

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/proposals.cuh"
#include "kernels/cuda/surroundings.cuh"
#include "kernels/poisson.hpp"

namespace activedisks::gpu {
namespace {

/// A cell whose turn it is.
struct Turn {
  std::uint32_t cell;
  std::uint32_t disks;
  Phase* phases;
  Bounds allowed;
};

__device__ inline void tally(const Common& view, Counters counters) {
  if (lane() == 0) view.tallies[warp_number()] += counters;
}

constexpr std::uint32_t nobody = 0xFFFFFFFF;

/// A disk of the cell that blocks this lane's move, as things stand, or nobody.
__device__ inline std::uint32_t find_blocker(const Point* points, const Turn& turn,
                                             const Proposal& mine) {
  const Point to = points[mine.disk] + mine.move;
  std::uint32_t blocker = nobody;
#pragma unroll 4
  for (std::uint32_t i = 0; i < turn.disks; ++i) {
    if (overlap(to, points[i]) && i != mine.disk) blocker = i;
  }
  // A move beyond the margin fails too, but it has to be counted.
  return turn.allowed.contains(to) ? blocker : nobody;
}

/// As on the CPU, a batch of trials is drawn at once and screened for those that certainly fail.
/// The rest are made one by one, each with one vote. A screened trial comes back if its disk or its
/// blocker moves before it.
template <class Surroundings>
__device__ inline void make_trials(const Common& view, Turn turn, Surroundings surroundings) {
  const Dice dice = view.clock->dice;
  const std::uint32_t trials = trial_count(view.poisson, dice, turn.cell, turn.disks);
  Point* points = surroundings.points;
  std::uint32_t accepted = 0;
  std::uint32_t beyond_margin = 0;
#pragma unroll 1
  for (std::uint32_t first = 0; first < trials; first += warp_size) {
    const Proposal mine =
        propose(view.rule, dice, turn.cell, first, trials, turn.disks, turn.phases);
    const std::uint32_t blocker = find_blocker(points, turn, mine);
    const bool active = mine.peers != 0;
    std::uint32_t pending = __ballot_sync(all_lanes, active && blocker == nobody);
#pragma unroll 1
    while (pending != 0) {
      const std::uint32_t t = __ffs(pending) - 1;
      const std::uint32_t disk = from_lane(mine.disk, t);
      const Point move = from_lane(mine.move, t);
      const Point to = points[disk] + move;
      const bool allowed = turn.allowed.contains(to);
      const bool blocked = __any_sync(all_lanes, surroundings.blocks(disk, to));
      const bool moves = allowed && !blocked;
      const bool affected = active && lane() > t && (mine.disk == disk || blocker == disk);
      pending = (pending & (pending - 1)) | __ballot_sync(all_lanes, moves && affected);
      accepted += moves ? 1 : 0;
      beyond_margin += allowed ? 0 : 1;

      __syncwarp();  // Every lane has read the old position.
      if (moves && lane() == 0) points[disk] = to;
      __syncwarp();  // Every lane sees the move.
    }
  }
  tally(view, {trials, accepted, beyond_margin});
}

/// A warp writes only its own cell's disks and reads only its neighbours', which have other colours
/// and so are at rest.
__global__ void __launch_bounds__(block_size)
    sweep_colour(BoardView view, std::uint32_t turn_number) {
  __shared__ Point tiles[warps_per_block][tile_capacity];
  const Board board = view.board;
  if (warp_number() >= board.cells_per_colour()) return;

  const CellIndex index = board.cell_of_colour(view.clock->colours[turn_number], warp_number());
  const Neighbour mine = Neighbour::look_up(view, index);
  const Neighbour own = mine.of_lane(Neighbour::centre);
  if (own.begin == own.end) return;

  const Point size{view.widths[index.x], view.widths[index.y]};
  const Bounds reachable = widened(size, board.reach());
  const Turn turn{board.number(index), own.end - own.begin, view.sorted.phases + own.begin,
                  widened(size, board.margin)};
  Point* points = view.sorted.points + own.begin;

  const Tile tile = Tile::stage(tiles[warp_in_block()], view.sorted.points, mine, reachable);
  if (tile.fits()) {
    make_trials(view, turn, tile);
#pragma unroll 1
    for (std::uint32_t i = lane(); i < turn.disks; i += warp_size) points[i] = tile.points[i];
  } else {
    make_trials(view, turn, Crowd{points, view.sorted.points, mine, reachable});
  }
}

__global__ void __launch_bounds__(warp_size) sweep_whole_box(BoardView view) {
  const std::int32_t box = view.widths[0];
  // A lone cell sets no margin. This bound only keeps points within 32 bits, and to meet it a disk
  // would need twenty of the longest moves in one sweep.
  constexpr auto far = static_cast<std::int32_t>(2 * widest_margin * diameter);
  static_assert(widest_cell * diameter + 2.0 * far < 0x1p31);
  const Turn turn{0, view.disks, view.sorted.phases, widened({box, box}, far)};
  make_trials(view, turn, WholeBox{view.sorted.points, view.disks, box});
}

/// One warp to a group. Every move is accepted, so all 32 are made at once.
__global__ void __launch_bounds__(block_size) sweep_free_groups(FreeView view) {
  const std::uint32_t group = warp_number();
  const std::uint32_t begin = group * free_group_size;
  if (begin >= view.disks) return;
  const std::uint32_t left = view.disks - begin;
  const std::uint32_t disks = left < free_group_size ? left : free_group_size;

  const Dice dice = view.clock->dice;
  const std::uint32_t trials = trial_count(view.poisson, dice, group, disks);
#pragma unroll 1
  for (std::uint32_t first = 0; first < trials; first += warp_size) {
    // The barriers in `propose` also order this round's update after the last round's.
    const Proposal mine =
        propose(view.rule, dice, group, first, trials, disks, view.phases + begin);
    const Point moved = running_sum(mine.move, mine.peers);
    if (is_last_of(mine.peers))
      view.positions[begin + mine.disk] += vector_cast<std::int64_t>(moved);
  }
  tally(view, {trials, trials, 0});
}

__global__ void count_free_sweep(Clock* clock) { ++clock->dice.sweep; }

}  // namespace

void take_turns(const BoardView& view, cudaStream_t stream) {
  if (view.board.side == 1) return launch(sweep_whole_box, 1, warp_size, stream, view);
  for (std::uint32_t turn = 0; turn < 4; ++turn) {
    launch(sweep_colour, blocks_for_warps(view.board.cells_per_colour()), block_size, stream, view,
           turn);
  }
}

void move_free_disks(const FreeView& view, cudaStream_t stream) {
  const std::uint32_t groups = (view.disks + free_group_size - 1) / free_group_size;
  launch(sweep_free_groups, blocks_for_warps(groups), block_size, stream, view);
  launch(count_free_sweep, 1, 1, stream, view.clock);
}

cudaError_t load_kernels() {
  cudaFuncAttributes attributes{};
  return cudaFuncGetAttributes(&attributes, reinterpret_cast<const void*>(&sweep_colour));
}

}  // namespace activedisks::gpu
