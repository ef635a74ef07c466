// Between cells and the order of id: samples, and the dealing of disks to their cells, which
// happens at the start and whenever the board moves.

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/rims.cuh"

namespace activedisks::gpu {
namespace {

/// One thread takes one disk, and makes it an arrival of its cell in an empty generation.
__global__ void __launch_bounds__(block_size)
    deal(BoardView view, DiskSample disks, Position shift, std::uint32_t generation) {
  const std::uint32_t id = thread_number();
  if (id >= view.disks) return;
  if (id == 0) *view.shift = shift;
  const Place place = view.board.place(disks.positions[id], shift);
  const std::uint32_t index = generation * view.disks + id;
  const bool large = view.species.has_two_sizes() && view.species.of(id) == Species::b;
  view.points[index] = place.point + Point{0, large ? large_mark : 0};
  view.phases[index] = disks.phases[id];
  view.ids[index] = id | departed;
  view.windings[id] = place.winding;
  arrive(view, view.cell(generation, view.board.number(place.cell)), index);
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
__global__ void __launch_bounds__(warp_size) regroup(BoardView view, std::uint32_t generation) {
  const std::uint32_t number = blockIdx.x;
  const Cell old = view.cell(generation, number);
  const std::uint32_t begin = NewRange(view, generation, old.members).open(view, number);
  const Members members{begin, old.members, view.points + begin, view.phases + begin};
  members.gather(view, old);
  Cell& cell = view.cell(generation ^ 1, number);
  publish_rims(view, cell, view.size(view.board.index(number)), members);
  if (lane() != 0) return;
  cell.members = old.members;
  if (!view.board.is_one_cell()) join_queue(view, view.board.index(number), old.members);
}

__device__ inline bool is_sampled(std::uint32_t id, std::uint32_t stride_bits) {
  return (id & (departed | ((1U << stride_bits) - 1))) == 0;
}

__device__ inline void put(const DiskSample& sample, std::uint32_t id, Position position,
                           const Phase& phase) {
  sample.positions[id >> sample.stride_bits] = position;
  if (sample.phases != nullptr) sample.phases[id >> sample.stride_bits] = phase;
}

__device__ inline void put(const TracerSample& sample, std::uint32_t id, Position position,
                           const Phase& /*phase*/) {
  sample.positions[id >> sample.stride_bits] = to_diameters(position);
}

template <class Sample>
__global__ void __launch_bounds__(warp_size)
    sample_board(BoardView view, Sample sample, Position shift, std::uint32_t generation) {
  const Cell cell = view.cell(generation, blockIdx.x);
  const Position origin = shift + view.corner(view.board.index(blockIdx.x));
  const auto visit = [&](std::uint32_t index, std::uint32_t id) {
    if (!is_sampled(id, sample.stride_bits)) return;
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

template <class Sample>
__global__ void __launch_bounds__(block_size) sample_free(FreeView view, Sample sample) {
  const std::uint32_t id = thread_number();
  if (id < view.disks && is_sampled(id, sample.stride_bits))
    put(sample, id, view.positions[id], view.phases[id]);
}

}  // namespace

void copy_in(const BoardView& view, const DiskSample& disks, Dice dice, cudaStream_t stream) {
  const std::uint32_t cells = view.board.cells();
  clear(view.cells, 2 * std::size_t{cells}, stream);
  clear(view.filled, 2, stream);
  clear(view.crowding, 1, stream);
  const std::uint32_t other = generation_of(dice.sweep) ^ 1;
  launch(deal, a_thread_each(view.disks), stream, view, disks, view.board.shift(dice), other);
  launch(regroup, {cells, warp_size}, stream, view, other);
}

void copy_out(const BoardView& view, const SampleView& sample, std::uint64_t sweep, Position shift,
              cudaStream_t stream) {
  const auto copy = [&]<class Sample>(const Sample& target) {
    launch(sample_board<Sample>, {view.board.cells(), warp_size}, stream, view, target, shift,
           generation_of(sweep));
  };
  std::visit(copy, sample);
}

void copy_out(const FreeView& view, const SampleView& sample, cudaStream_t stream) {
  const auto copy = [&]<class Sample>(const Sample& target) {
    launch(sample_free<Sample>, a_thread_each(view.disks), stream, view, target);
  };
  std::visit(copy, sample);
}

}  // namespace activedisks::gpu
