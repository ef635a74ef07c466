// The sums behind the MSD. They repeat the host's arithmetic exactly, so that no result depends on
// where it was measured.

#include "kernels/cuda/batch.cuh"
#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"

namespace activedisks::gpu {
namespace {

constexpr std::uint32_t chunk = 256;
/// The numbers in a DisplacementSums.
constexpr std::uint32_t columns = 4;
/// A small system has only about a hundred tracers in a group.
constexpr std::uint32_t workers = 64;

/// One block takes one group of tracers and one origin. A sum of doubles depends on its order, so
/// all the threads work out the terms, and then one thread adds up each column of them.
__global__ void __launch_bounds__(workers) sum_displacements(Batch<Comparison> batch) {
  __shared__ double terms[chunk][columns];
  const Duty<Comparison> duty = duty_in(batch);
  const Comparison pairs = duty.task;
  const std::uint32_t group = duty.block;
  const auto end = static_cast<std::uint32_t>(pairs.groups.first(group + 1));

  double sum = 0;
  for (auto first = static_cast<std::uint32_t>(pairs.groups.first(group)); first < end;
       first += chunk) {
    const std::uint32_t count = at_most(end - first, chunk);
#pragma unroll
    for (std::uint32_t row = 0; row < chunk; row += workers) {
      // Without a branch, the loads of all the rows are under way at once.
      const std::uint32_t i = row + threadIdx.x;
      const std::uint32_t tracer = first + at_most(i, count - 1);
      const auto term = DisplacementSums::of(pairs.frame[tracer] - pairs.origin[tracer]);
      terms[i][0] = term.squares;
      terms[i][1] = term.fourth_powers;
      terms[i][2] = term.total.x;
      terms[i][3] = term.total.y;
    }
    __syncthreads();  // The terms are there.
    if (threadIdx.x < columns) {
#pragma unroll 32
      for (std::uint32_t i = 0; i < count; ++i) sum += terms[i][threadIdx.x];
    }
    __syncthreads();  // They have been added.
  }
  if (threadIdx.x == 0) pairs.sums[group].squares = sum;
  if (threadIdx.x == 1) pairs.sums[group].fourth_powers = sum;
  if (threadIdx.x == 2) pairs.sums[group].total.x = sum;
  if (threadIdx.x == 3) pairs.sums[group].total.y = sum;
}

}  // namespace

void compare_frames(Batch<Comparison> batch, cudaStream_t stream) {
  launch(sum_displacements, {batch.blocks, workers}, stream, batch);
}

}  // namespace activedisks::gpu
