// Between cells and the order of id: samples, and the dealing of disks to their cells, which
// happens at the start and whenever the board moves.

#include "kernels/cuda/batch.cuh"
#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/rims.cuh"

namespace activedisks::gpu {
namespace {

/// One thread takes one disk, and makes it an arrival of its cell in an empty generation.
__global__ void __launch_bounds__(block_size) deal(Batch<Dealing> batch) {
  const Duty<Dealing> duty = duty_in(batch);
  const Dealing& dealing = duty.task;
  const BoardView& view = dealing.view;
  const std::uint32_t id = duty.thread();
  if (id >= view.disks) return;
  const Place place = view.board.place(dealing.positions[id], view.shift);
  const std::uint32_t index = dealing.generation * view.disks + id;
  const bool large = view.species.has_two_sizes() && view.species.of(id) == Species::b;
  view.points[index] = place.point + Point{0, large ? large_mark : 0};
  view.phases[index] = dealing.phases[id];
  view.ids[index] = id | departed;
  view.windings[id] = place.winding;
  arrive(view, view.cell(dealing.generation, view.board.number(place.cell)), index);
}

/// The cells of a colour cannot disturb each other, so any order will do.
__device__ inline void join_queue(const BoardView& view, CellIndex index, std::uint32_t members) {
  const std::uint32_t bin = at_most((members - 1) / Crowding::bin_width, Crowding::bins - 1);
  atomicAdd(&view.crowding->disks[bin], members);
  const std::uint32_t colour = Board::colour_of(index);
  const bool crowded = members > view.crowded;
  const std::uint32_t before = atomicAdd(&view.crowding->queued[colour][crowded ? 1 : 0], 1U);
  view.queue(colour)[crowded ? before : view.board.cells_per_colour() - 1 - before] = index;
}

/// A turn without trials, for every cell at once.
__global__ void __launch_bounds__(warp_size) regroup(Batch<Regrouping> batch) {
  const Duty<Regrouping> duty = duty_in(batch);
  const BoardView& view = duty.task.view;
  const std::uint32_t generation = duty.task.generation;
  const std::uint32_t number = duty.block;
  const Cell old = view.cell(generation, number);
  const std::uint32_t begin = NewRange(view, generation, old.members).open(view, number);
  const Members members{begin, old.members, view.points + begin, view.phases + begin};
  members.gather(view, old);
  Cell& cell = view.cell(generation ^ 1, number);
  publish_rims(view, view.marks, cell, view.size(view.board.index(number)), members);
  if (lane() != 0) return;
  cell.members = old.members;
  if (!view.board.is_one_cell()) join_queue(view, view.board.index(number), old.members);
}

__device__ inline bool is_sampled(std::uint32_t id, const SampleView& sample) {
  return (id & (departed | ((1U << sample.stride_bits) - 1))) == 0;
}

__device__ inline void put(const SampleView& sample, std::uint32_t id, Position position,
                           const Phase& phase) {
  const std::uint32_t place = id >> sample.stride_bits;
  if (!sample.positions.is_null()) sample.positions[place] = position;
  if (!sample.phases.is_null()) sample.phases[place] = phase;
  if (!sample.tracers.is_null()) sample.tracers[place] = to_diameters(position);
}

__device__ inline void sample_cell(const Sampling& sampling, std::uint32_t number) {
  const BoardView view = sampling.view;
  const SampleView sample = sampling.sample;
  const Cell cell = view.cell(sampling.generation, number);
  const Position origin = view.shift + view.corner(view.board.index(number));
  const auto visit = [&](std::uint32_t index, std::uint32_t id) {
    if (!is_sampled(id, sample)) return;
    put(sample, id,
        view.board.position(origin, view.marks.centre(view.points[index]), view.windings[id]),
        view.phases[index]);
  };
#pragma unroll 1
  for (std::uint32_t index = cell.begin + lane(); index < cell.begin + cell.size;
       index += warp_size) {
    visit(index, view.ids[index]);
  }
  if (lane() != 0) return;
#pragma unroll 1
  for (std::uint32_t link = cell.arrivals; link != 0; link = view.links[link - 1]) {
    visit(link - 1, view.ids[link - 1] ^ departed);
  }
}

__device__ inline void sample_free_group(const Sampling& sampling, std::uint32_t group) {
  const BoardView& view = sampling.view;
  const std::uint32_t end = at_most((group + 1) * free_group_size, view.disks);
#pragma unroll 1
  for (std::uint32_t id = group * free_group_size + lane(); id < end; id += warp_size) {
    if (is_sampled(id, sampling.sample))
      put(sampling.sample, id, view.free_positions[id], view.phases[id]);
  }
}

__global__ void __launch_bounds__(warp_size) sample_disks(Batch<Sampling> batch) {
  const Duty<Sampling> duty = duty_in(batch);
  if (duty.task.view.is_free()) return sample_free_group(duty.task, duty.block);
  sample_cell(duty.task, duty.block);
}

}  // namespace

void deal_disks(Batch<Dealing> batch, cudaStream_t stream) {
  launch(deal, {batch.blocks, block_size}, stream, batch);
}

void regroup_cells(Batch<Regrouping> batch, cudaStream_t stream) {
  launch(regroup, {batch.blocks, warp_size}, stream, batch);
}

void take_samples(Batch<Sampling> batch, cudaStream_t stream) {
  launch(sample_disks, {batch.blocks, warp_size}, stream, batch);
}

}  // namespace activedisks::gpu
