// The sweeps. One warp takes one cell, so a dense cluster makes a warp run longer but never makes
// its lanes diverge: every branch round a warp call is the same in all 32 lanes.

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/rims.cuh"
#include "kernels/cuda/trials.cuh"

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
  } else {
    view.clocks[0] = next_sweep(clock);
    view.filled[generation_of(clock.dice.sweep)] = 0;
  }
}

struct SharedMemory {
  alignas(16) std::uint16_t slots[shared_slots + slot_overhang];
  Point points[1 + shared_points];
  Phase phases[shared_disks];
  std::uint16_t loose[shared_points];
  Proposal::Picks picks;
  Strips strips;
};

// These stand outside the templates that use them, where the tests' emulator could not find them.
__shared__ SharedMemory shared;
__shared__ Proposal::Picks lone_picks;

/// A warp writes only its own cell's disks and reads only its neighbours', which have other colours
/// and so are at rest.
template <bool two_sizes>
__global__ void __launch_bounds__(warp_size) sweep_colour(BoardView view, std::uint32_t turn) {
  const Clock clock = read_clock(view.clocks[turn]);
  if (blockIdx.x == 0 && lane() == 0) wind_clock(view, clock, turn);

  const CellIndex index = view.board.cell_of_colour(clock.colours[turn], blockIdx.x);
  const std::uint32_t number = view.board.number(index);
  const std::uint32_t generation = generation_of(clock.dice.sweep);
  const Cell old = view.cell(generation, number);
  const std::uint32_t begin = open_range(view, generation, number, old.members);
  if (old.members == 0) return;

  shared.picks.clear();
  const Point size = view.size(index);
  const Neighbour neighbour(view, clock, index, size);
  const std::uint32_t total =
      neighbour.append_halo(view, shared.points + 1, old.members, shared_points);

  const auto take_turn = [&](Point* points, Phase* phases, auto* slots, std::uint32_t slot_count,
                             auto* loose) {
    const Members members{begin, old.members, points, phases};
    members.gather(view, old);
    make_trials(view, clock.dice, number, members, widened(size, view.board.margin),
                Tile(view, Sizes<two_sizes>{view.species}, points, total, slots, slot_count, loose,
                     shared.strips),
                shared.picks);
    publish_rims(view, view.cell(generation ^ 1, number), size, members);
    members.disperse(view, generation ^ 1, index);
  };

  if (old.members <= shared_disks && total <= shared_points) {
    take_turn(shared.points + 1, shared.phases, shared.slots,
              at_most(view.grid_slots, shared_slots), shared.loose);
  } else {
    const std::uint32_t slot_count =
        at_most(view.grid_slots, 0x80000000U >> __clz(total * slots_per_point));
    const Wide first = reserve(wide(&view.clocks[turn].points_taken), Wide{total} + 1);
    const Wide first_slot =
        reserve(wide(&view.clocks[turn].slots_taken), Wide{slot_count} + slot_overhang);
    Point* points = view.spare.points + first + 1;
    neighbour.append_halo(view, points, old.members, total);
    take_turn(points, view.phases + begin, view.spare.slots + first_slot, slot_count,
              view.spare.loose + first);
  }
}

template <bool two_sizes>
__global__ void __launch_bounds__(warp_size) sweep_whole_box(BoardView view) {
  lone_picks.clear();
  const Clock clock = read_clock(view.clocks[0]);
  const std::uint32_t generation = generation_of(clock.dice.sweep);
  const Cell old = view.cell(generation, 0);
  const std::uint32_t begin = open_range(view, generation, 0, view.disks);
  if (lane() == 0) wind_clock(view, clock, turns - 1);

  const Point box = view.size({0, 0});
  const Members members{begin, view.disks, view.points + begin, view.phases + begin};
  members.gather(view, old);
  make_trials(view, clock.dice, 0, members, widened(box, lone_margin),
              WholeBox<Sizes<two_sizes>>{members.points, {view.species}, view.disks, box},
              lone_picks);
  members.disperse(view, generation ^ 1, {0, 0});
}

/// One warp to a group. Every move is accepted, so all 32 are made at once.
__global__ void __launch_bounds__(warp_size) sweep_free_groups(FreeView view) {
  __shared__ Proposal::Picks picks;
  picks.clear();
  const std::uint32_t group = blockIdx.x;
  const std::uint32_t begin = group * free_group_size;
  const std::uint32_t disks = at_most(view.disks - begin, free_group_size);

  const Dice dice = view.clocks->dice;
  const std::uint32_t trials = trial_count(view.poisson, dice, group, disks);
#pragma unroll 1
  for (std::uint32_t first = 0; first < trials; first += warp_size) {
    __syncwarp();  // There are no picks.
    const Proposal mine(view.rule, dice, group, first, trials, disks, view.species.from(begin),
                        view.phases + begin, picks);
    mine.in_order(
        [&] { view.positions[begin + mine.disk] += vector_cast<std::int64_t>(mine.move); });
    picks.erase(mine.disk);
  }
  Tally{trials, trials, 0}.add_to(*view.counters);
}

__global__ void count_free_sweep(Clock* clock) { ++clock->dice.sweep; }

}  // namespace

void sweep(const BoardView& view, cudaStream_t stream) {
  const bool two_sizes = view.species.has_two_sizes();
  if (view.board.is_one_cell()) {
    return launch(two_sizes ? sweep_whole_box<true> : sweep_whole_box<false>, 1, warp_size, stream,
                  view);
  }
  for (std::uint32_t turn = 0; turn < turns; ++turn) {
    launch(two_sizes ? sweep_colour<true> : sweep_colour<false>, view.board.cells_per_colour(),
           warp_size, stream, view, turn);
  }
}

void sweep(const FreeView& view, cudaStream_t stream) {
  const std::uint32_t groups = (view.disks + free_group_size - 1) / free_group_size;
  launch(sweep_free_groups, groups, warp_size, stream, view);
  launch(count_free_sweep, 1, 1, stream, view.clocks);
}

cudaError_t load_kernels() {
  cudaFuncAttributes attributes{};
  return cudaFuncGetAttributes(&attributes, reinterpret_cast<const void*>(&sweep_colour<false>));
}

int oldest_architecture() {
  const int compiled[]{__CUDA_ARCH_LIST__};  // nvcc lists them in increasing order.
  return compiled[0] / 10;
}

}  // namespace activedisks::gpu
