#pragma once

// Those that take a stream queue kernels on it and return.

#include <cuda_runtime_api.h>

#include "kernels/cuda/layout.hpp"

namespace activedisks::gpu {

/// One sweep, with the same launches and arguments every time, so that a graph can replay them.
void sweep(const BoardView& view, std::uint32_t tile_bytes, cudaStream_t stream);
void sweep(const FreeView& view, cudaStream_t stream);
/// How many of a sweep's warps one multiprocessor of the current device holds at once.
std::uint32_t resident_warps(const BoardView& view, std::uint32_t tile_bytes);

/// Puts all the disks in the cells that they have in the sweep of `dice`, queues the cells, and
/// notes their crowding.
void copy_in(const BoardView& view, const DiskSample& disks, Dice dice, cudaStream_t stream);
/// The disks as `sweep` would find them, on a board that lies at `shift`.
void copy_out(const BoardView& view, const SampleView& sample, std::uint64_t sweep, Position shift,
              cudaStream_t stream);
void copy_out(const FreeView& view, const SampleView& sample, cudaStream_t stream);

void compare_frames(const Pairs& pairs, std::uint32_t origins, cudaStream_t stream);

/// Adds the disks of each bin to `starts`.
void count_disks_by_bin(const BinsView& view, cudaStream_t stream);
/// Once `starts` has been scanned.
void fill_bins(const BinsView& view, cudaStream_t stream);

// These two need the bins filled.
/// Fills in `sizes` and `wraps`.
void find_cluster_sizes(const LabellingView& view, cudaStream_t stream);
/// Adds the pairs' weights to `sums`, of which there are `contact_sums`.
void sum_contacts(const BinsView& view, ContactFit fit, ExactSum* sums, cudaStream_t stream);

/// Fails if this binary has no code that the current device can run.
cudaError_t load_kernels();
/// The least compute capability that this binary has code for, such as 75.
int oldest_architecture();

}  // namespace activedisks::gpu
