// The sum behind the pressure. One thread takes one disk.

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/neighbours.cuh"

namespace activedisks::gpu {
namespace {

/// Over the warp, into one atomic addition.
__device__ inline void add_up(std::int64_t& total, std::int64_t own) {
#pragma unroll
  for (std::uint32_t apart = 1; apart < warp_size; apart *= 2)
    own += from_lane(own, threadIdx.x % warp_size ^ apart);
  // Signed and unsigned sums have the same bits.
  if (threadIdx.x % warp_size == 0) atomicAdd(reinterpret_cast<Wide*>(&total), Wide(own));
}

__global__ void __launch_bounds__(block_size, 6) weigh_contacts(Batch<FrameView> batch) {
  const Duty<FrameView> duty = duty_in(batch);
  const FrameView view = duty.task;
  const ContactFit fit = view.fit;
  const std::uint32_t i = duty.thread();
  ExactSum own;
  if (i < view.disks) {
    const double size = diameter_at(view, i);
    for_each_neighbour(view, i, [&](std::uint32_t j, double squared, Winding /*image*/) {
      if (i == j || !(squared < fit.cutoff() * fit.cutoff())) return;
      own.add(fit.weight(ContactFit::gap(std::sqrt(squared), size, diameter_at(view, j))));
    });
  }
  ExactSum& sum = view.contacts[duty.block % contact_sums];
  add_up(sum.coarse, own.coarse);
  add_up(sum.fine, own.fine);
}

}  // namespace

void sum_contacts(Batch<FrameView> batch, cudaStream_t stream) {
  launch(weigh_contacts, {batch.blocks, block_size}, stream, batch);
}

}  // namespace activedisks::gpu
