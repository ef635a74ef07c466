// The sums behind the MSD. They repeat the host's arithmetic exactly, so that no result depends on
// where it was measured.

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/warp.cuh"

namespace activedisks::gpu {
namespace {

constexpr std::uint32_t chunk = 1024;
/// The numbers in a DisplacementSums.
constexpr std::uint32_t columns = 4;
constexpr std::uint32_t workers = 512;

/// One block takes one group of tracers and one origin. A sum of doubles depends on its order, so
/// all the threads work out the terms, and then one thread adds up each column of them.
__global__ void __launch_bounds__(workers) sum_displacements(const __grid_constant__ Pairs pairs) {
  __shared__ double terms[chunk][columns];
  const auto groups = static_cast<std::uint32_t>(pairs.groups.count());
  const std::uint32_t group = blockIdx.x % groups;
  const Vec2* from = pairs.origins[blockIdx.x / groups];
  const auto end = static_cast<std::uint32_t>(pairs.groups.first(group + 1));

  double sum = 0;
  for (auto first = static_cast<std::uint32_t>(pairs.groups.first(group)); first < end;
       first += chunk) {
    const std::uint32_t count = at_most(end - first, chunk);
    for (std::uint32_t i = threadIdx.x; i < count; i += workers) {
      const auto term = DisplacementSums::of(pairs.frame[first + i] - from[first + i]);
      terms[i][0] = term.squares;
      terms[i][1] = term.fourth_powers;
      terms[i][2] = term.total.x;
      terms[i][3] = term.total.y;
    }
    __syncthreads();  // The terms are there.
    if (threadIdx.x < columns) {
#pragma unroll 64
      for (std::uint32_t i = 0; i < count; ++i) sum += terms[i][threadIdx.x];
    }
    __syncthreads();  // They have been added.
  }
  if (threadIdx.x == 0) pairs.sums[blockIdx.x].squares = sum;
  if (threadIdx.x == 1) pairs.sums[blockIdx.x].fourth_powers = sum;
  if (threadIdx.x == 2) pairs.sums[blockIdx.x].total.x = sum;
  if (threadIdx.x == 3) pairs.sums[blockIdx.x].total.y = sum;
}

}  // namespace

void compare_frames(const Pairs& pairs, std::uint32_t origins, cudaStream_t stream) {
  const auto groups = static_cast<std::uint32_t>(pairs.groups.count());
  launch(sum_displacements, {origins * groups, workers}, stream, pairs);
}

}  // namespace activedisks::gpu
