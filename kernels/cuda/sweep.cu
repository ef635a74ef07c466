// The sweeps. One warp takes one cell, so a dense cluster makes a warp run longer but never makes
// its lanes diverge: every branch round a warp call is the same in all 32 lanes.

#include "kernels/cuda/batch.cuh"
#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/rims.cuh"
#include "kernels/cuda/trials.cuh"
#include "kernels/poisson.hpp"

namespace activedisks::gpu {
namespace {

__device__ inline Clock next_sweep(const Clock& clock) {
  const Dice dice{clock.dice.key, clock.dice.sweep + 1};
  return {dice, colour_order(dice)};
}

/// Only what no warp changes during a launch.
__device__ inline Clock read_clock(const Clock& clock) {
  return {clock.dice, clock.colours, clock.done};
}

__device__ inline void wind_clock(const BoardView& view, const Clock& clock, std::uint32_t turn) {
  if (turn + 1 < turns) {
    view.clocks[turn + 1] = {clock.dice, clock.colours, clock.done | 1U << clock.colours[turn]};
  } else if (clock.dice.sweep != view.end) {
    view.clocks[0] = next_sweep(clock);
    view.filled[generation_of(clock.dice.sweep)] = 0;
  }
}

/// For a cell that is not in a tile, whose disks share the entries of a table of this size.
constexpr std::uint32_t pick_entries = 256;
constexpr std::uint32_t pick_bytes = pick_entries * sizeof(std::uint32_t);
static_assert(sizeof(Strips) + pick_bytes <= beside_view(GpuTuning::smallest_tile << 10));

template <class T>
__device__ inline T* in_tile(std::uint32_t offset) {
  return reinterpret_cast<T*>(dynamic_shared() + offset);
}

__device__ inline LaneTable empty_picks(std::uint32_t offset = 0) {
  zero(in_tile<char>(offset), pick_bytes);
  return LaneTable::wrapping(in_tile<std::uint32_t>(offset), pick_entries);
}

/// A turn reads its view hundreds of times. In global memory that would be slow, and the address
/// would take two registers that the kernel does not have.
__device__ inline const BoardView& shared_copy(const BoardView& view) {
  constexpr std::uint32_t runs = sizeof view / sizeof(Run);
  static_assert(runs <= warp_size);
  __shared__ Run copy[runs];
  if (lane() < runs) copy[lane()] = reinterpret_cast<const Run*>(&view)[lane()];
  __syncwarp();  // Every lane sees all of it.
  return *reinterpret_cast<const BoardView*>(copy);
}

/// A block is one warp. The registers are to leave room for 20 warps, or for 16 with two sizes or
/// beyond the paper's model. On sm_120, shared memory holds no more than 12 usual tiles anyway.
/// They count in pairs because sm_75 allows only 16 blocks.
constexpr int pairs_of_warps([[maybe_unused]] bool is_simplest) {
#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ >= 1200
  return 6;
#else
  return is_simplest ? 10 : 8;
#endif
}

/// A warp writes only its own cell's disks and reads only its neighbours', which have other colours
/// and so are at rest.
template <bool two_sizes, bool plain>
__global__ void __launch_bounds__(2 * warp_size, pairs_of_warps(plain && !two_sizes))
    sweep_colour(Batch<BoardView> batch, std::uint32_t turn, std::uint32_t tile_bytes) {
  __builtin_assume(lane() < warp_size);
  const Duty<BoardView> duty = duty_in(batch);
  const BoardView& view = shared_copy(duty.task);
  const Clock clock = read_clock(view.clocks[turn]);
  if (duty.block == 0 && lane() == 0) wind_clock(view, clock, turn);
  if (clock.dice.sweep == view.end || duty.block >= view.board.cells_per_colour()) return;

  // The view has them too, but as a constant they cost equal disks nothing.
  constexpr Marks marks = Marks::of(two_sizes);
  const CellIndex index = view.queue(clock.colours[turn])[duty.block];
  const std::uint32_t number = view.board.number(index);
  const std::uint32_t generation = generation_of(clock.dice.sweep);
  const Cell old = view.cell(generation, number);
  const Point size = view.size(index);
  const Neighbour neighbour(view, clock, index, size);
  const NewRange range(view, generation, old.members);
  // This keeps the warp busy while it waits for the memory.
  const std::uint32_t trials = trial_count(view.poisson, clock.dice, number, old.members);
  const std::uint32_t total =
      neighbour.append_halo(view, marks, in_tile<Point>(TileLayout::points), old.members,
                            TileLayout::points_within(tile_bytes));
  const std::uint32_t begin = range.open(view, number);
  if (old.members == 0) return;

  const auto take_turn = [&](const Dice& dice, Point* points, Phase* phases, LaneTable picks,
                             auto* slots, std::uint32_t slot_count, auto* loose) {
    const Members members{begin, old.members, points, phases};
    members.gather(view, old);
    make_trials(view, dice, number, trials, members, widened(size, view.board.margin),
                GateFor<plain>(view, index, begin),
                SlotGrid(view, Sizes<two_sizes>{view.species}, points, total, slots, slot_count,
                         loose, *in_tile<Strips>(0)),
                picks);
    publish_rims(view, marks, view.cell(generation ^ 1, number), size, members);
    members.disperse(view, marks, generation ^ 1, index);
  };

  if (const TileLayout tile(old.members, total, view.grid_slots); tile.needed <= tile_bytes) {
    using Entry = TileLayout::Entry;
    const std::uint32_t slot_count = at_most(view.grid_slots, tile.slots_within(tile_bytes));
    zero(in_tile<char>(tile.picks), tile.end_of(slot_count) - tile.picks);
    take_turn(clock.dice, in_tile<Point>(TileLayout::points), in_tile<Phase>(tile.phases),
              LaneTable::exact(in_tile<std::uint32_t>(tile.picks), old.members),
              in_tile<Entry>(tile.slots), slot_count, in_tile<Entry>(tile.loose));
  } else {
    const std::uint32_t slot_count = at_most(view.grid_slots, total * slots_per_point);
    const Wide first = reserve(wide(&view.clocks[turn].points_taken), Wide{total} + 1);
    std::uint32_t* slots = view.spare.slots + reserve(wide(&view.clocks[turn].slots_taken),
                                                      Wide{slot_count} + slot_overhang);
    zero(slots, (slot_count + slot_overhang) * sizeof *slots);
    Point* points = view.spare.points + first + 1;
    neighbour.append_halo(view, marks, points, old.members, total);
    // Dice that stay in memory are read for each batch. That is slower, but spares the registers
    // for Philox's round keys, which this path needs for its wider pointers.
    take_turn(view.clocks[turn].dice, points, view.phases + begin, empty_picks(sizeof(Strips)),
              slots, slot_count, view.spare.loose + first);
    if (lane() == 0) atomicAdd(wide(&view.totals->trials_outside_tiles), Wide{trials});
  }
}

/// One warp cannot be quick, so one kernel serves every model.
template <bool two_sizes>
__global__ void __launch_bounds__(warp_size, 1) sweep_whole_box(Batch<BoardView> batch) {
  const Duty<BoardView> duty = duty_in(batch);
  if (duty.block > 0) return;
  const BoardView& view = duty.task;
  const Clock clock = read_clock(view.clocks[0]);
  if (clock.dice.sweep == view.end) return;
  const std::uint32_t generation = generation_of(clock.dice.sweep);
  const Cell old = view.cell(generation, 0);
  const std::uint32_t begin = NewRange(view, generation, view.disks).open(view, 0);
  if (lane() == 0) wind_clock(view, clock, turns - 1);

  const Point box = view.size({0, 0});
  const Members members{begin, view.disks, view.points + begin, view.phases + begin};
  const LaneTable picks = empty_picks();
  members.gather(view, old);
  make_trials(view, clock.dice, 0, trial_count(view.poisson, clock.dice, 0, view.disks), members,
              widened(box, lone_margin), FilterGate(view, {0, 0}, begin),
              WholeBox<Sizes<two_sizes>>{members.points, {view.species}, view.disks, box}, picks);
  members.disperse(view, Marks::of(two_sizes), generation ^ 1, {0, 0});
}

/// One warp to a group. No move depends on another disk, so all 32 are made at once.
template <bool plain>
__global__ void __launch_bounds__(warp_size) sweep_free_groups(Batch<BoardView> batch) {
  const Duty<BoardView> duty = duty_in(batch);
  const BoardView& view = duty.task;
  const std::uint32_t group = duty.block;
  const Dice dice = view.clocks->dice;
  if (dice.sweep == view.end || group >= view.free_groups()) return;

  const LaneTable picks = empty_picks();
  const std::uint32_t begin = group * free_group_size;
  const std::uint32_t disks = at_most(view.disks - begin, free_group_size);
  const std::uint32_t trials = trial_count(view.poisson, dice, group, disks);
  const GateFor<plain> gate(view);
  std::uint32_t refused = 0;
#pragma unroll 1
  for (std::uint32_t first = 0; first < trials; first += warp_size) {
    __syncwarp();  // There are no picks.
    const Proposal mine(typename GateFor<plain>::Rules(), view.rule, dice, group, first, trials,
                        disks, view.species.from(begin), view.phases + begin, picks);
    bool passes = true;
    mine.in_order([&] {
      Position& position = view.free_positions[begin + mine.disk];
      passes = gate.allows(mine, position);
      if (passes) position += vector_cast<std::int64_t>(mine.move);
    });
    if (!plain) refused += __popc(__ballot_sync(all_lanes, !passes));
    mine.withdraw(picks);
  }
  Tally{trials, trials - refused, 0}.add_to(view.totals->counters);
}

__global__ void count_free_sweep(Batch<BoardView> batch) {
  const Duty<BoardView> duty = duty_in(batch);
  if (duty.block > 0) return;
  std::uint64_t& sweep = duty.task.clocks->dice.sweep;
  if (sweep != duty.task.end) ++sweep;
}

auto colour_kernel(SweepKind kind) {
  if (kind.two_sizes) return kind.plain ? sweep_colour<true, true> : sweep_colour<true, false>;
  return kind.plain ? sweep_colour<false, true> : sweep_colour<false, false>;
}

}  // namespace

void sweep(SweepKind kind, Batch<BoardView> batch, std::uint32_t tile_bytes, cudaStream_t stream) {
  if (kind.cells == SweepKind::Cells::none) {
    launch(kind.plain ? sweep_free_groups<true> : sweep_free_groups<false>,
           {batch.blocks, warp_size, pick_bytes}, stream, batch);
    launch(count_free_sweep, {batch.blocks, 1}, stream, batch);
  } else if (kind.cells == SweepKind::Cells::one) {
    launch(kind.two_sizes ? sweep_whole_box<true> : sweep_whole_box<false>,
           {batch.blocks, warp_size, pick_bytes}, stream, batch);
  } else {
    for (std::uint32_t turn = 0; turn < turns; ++turn) {
      launch(colour_kernel(kind), {batch.blocks, warp_size, beside_view(tile_bytes)}, stream, batch,
             turn, beside_view(tile_bytes));
    }
  }
}

std::uint32_t resident_warps(SweepKind kind, std::uint32_t tile_bytes) {
  int blocks = 0;
  check(cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(
            &blocks, reinterpret_cast<const void*>(colour_kernel(kind)), warp_size,
            beside_view(tile_bytes), cudaOccupancyDefault),
        "sizing the tiles");
  return blocks;
}

cudaError_t load_kernels() {
  cudaFuncAttributes attributes{};
  return cudaFuncGetAttributes(&attributes,
                               reinterpret_cast<const void*>(&sweep_colour<false, true>));
}

int oldest_architecture() {
  const int compiled[]{__CUDA_ARCH_LIST__};  // nvcc lists them in increasing order.
  return compiled[0] / 10;
}

}  // namespace activedisks::gpu
