// A counting sort of a frame into bins. One thread takes one disk.

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/neighbours.cuh"

namespace activedisks::gpu {
namespace {

__device__ inline Vec2 point_of(const FrameView& view, std::uint32_t id) {
  return wrap(to_diameters(view.positions[id]), view.box);
}

__global__ void __launch_bounds__(block_size) draw_tickets(Batch<FrameView> batch) {
  const Duty<FrameView> duty = duty_in(batch);
  const FrameView view = duty.task;
  const std::uint32_t id = duty.thread();
  if (id >= view.disks) return;
  // Tickets come in any order. That is harmless, because no sum over pairs depends on it.
  view.tickets[id] = atomicAdd(start_of(view, bin_of(view, point_of(view, id))), 1U);
}

__global__ void __launch_bounds__(block_size) take_places(Batch<FrameView> batch) {
  const Duty<FrameView> duty = duty_in(batch);
  const FrameView view = duty.task;
  const std::uint32_t id = duty.thread();
  if (id >= view.disks) return;
  const Vec2 point = point_of(view, id);
  const std::uint32_t place =
      *start_of(view, bin_of(view, point)) - view.starts[0] + view.tickets[id];
  view.points[place] = point;
  if (view.species.has_two_sizes()) view.kinds[place] = view.species.of(id);
}

}  // namespace

void count_disks_by_bin(Batch<FrameView> batch, cudaStream_t stream) {
  launch(draw_tickets, {batch.blocks, block_size}, stream, batch);
}

void fill_bins(Batch<FrameView> batch, cudaStream_t stream) {
  launch(take_places, {batch.blocks, block_size}, stream, batch);
}

}  // namespace activedisks::gpu
