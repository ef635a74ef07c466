// A counting sort of a frame into bins. One thread takes one disk.

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/neighbours.cuh"

namespace activedisks::gpu {
namespace {

__device__ inline Vec2 point_of(const BinsView& view, std::uint32_t id) {
  return wrap(to_diameters(view.positions[id]), view.box);
}

__global__ void __launch_bounds__(block_size) draw_tickets(BinsView view) {
  const std::uint32_t id = thread_number();
  if (id >= view.disks) return;
  // Tickets come in any order. That is harmless, because no sum over pairs depends on it.
  view.tickets[id] = atomicAdd(start_of(view, bin_of(view, point_of(view, id))), 1U);
}

__global__ void __launch_bounds__(block_size) take_places(BinsView view) {
  const std::uint32_t id = thread_number();
  if (id >= view.disks) return;
  const Vec2 point = point_of(view, id);
  const std::uint32_t place = *start_of(view, bin_of(view, point)) + view.tickets[id];
  view.points[place] = point;
  if (view.species.has_two_sizes()) view.kinds[place] = view.species.of(id);
}

}  // namespace

void count_disks_by_bin(const BinsView& view, cudaStream_t stream) {
  launch(draw_tickets, a_thread_each(view.disks), stream, view);
}

void fill_bins(const BinsView& view, cudaStream_t stream) {
  launch(take_places, a_thread_each(view.disks), stream, view);
}

}  // namespace activedisks::gpu
