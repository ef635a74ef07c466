// The sums behind the MSD. They repeat the host's arithmetic exactly, so that no result depends on
// where it was measured.

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/warp.cuh"

namespace activedisks::gpu {
namespace {

/// One block takes one group of tracers and one origin. A sum of doubles depends on its order, so
/// all the threads work out the terms, and one adds them.
__global__ void __launch_bounds__(block_size)
    sum_displacements(const __grid_constant__ Pairs pairs) {
  constexpr std::uint32_t chunk = 8 * block_size;
  __shared__ Vec2 terms[chunk];
  const auto groups = static_cast<std::uint32_t>(pairs.groups.count());
  const std::uint32_t group = blockIdx.x % groups;
  const Vec2* from = pairs.origins[blockIdx.x / groups];
  const auto end = static_cast<std::uint32_t>(pairs.groups.first(group + 1));

  DisplacementSums sums;
  for (auto first = static_cast<std::uint32_t>(pairs.groups.first(group)); first < end;
       first += chunk) {
    const std::uint32_t count = end - first < chunk ? end - first : chunk;
    for (std::uint32_t i = threadIdx.x; i < count; i += block_size) {
      const auto term = DisplacementSums::of(pairs.frame[first + i] - from[first + i]);
      terms[i] = {term.squares, term.fourth_powers};
    }
    __syncthreads();  // The terms are there.
    if (threadIdx.x == 0) {
#pragma unroll 16
      for (std::uint32_t i = 0; i < count; ++i) sums += {terms[i].x, terms[i].y};
    }
    __syncthreads();  // They have been added.
  }
  if (threadIdx.x == 0) pairs.sums[blockIdx.x] = sums;
}

}  // namespace

void compare_frames(const Pairs& pairs, std::uint32_t origins, cudaStream_t stream) {
  launch(sum_displacements, origins * pairs.groups.count(), block_size, stream, pairs);
}

}  // namespace activedisks::gpu
