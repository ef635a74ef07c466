#pragma once

// Those that take a stream queue kernels on it and return.

#include <cuda_runtime_api.h>

#include "kernels/cuda/tasks.hpp"

namespace activedisks::gpu {

/// One sweep of each system that has not reached its end. The launches and their arguments are the
/// same every time, so that a graph can replay them. The batch may have blocks to spare.
void sweep(SweepKind kind, Batch<BoardView> batch, std::uint32_t tile_bytes, cudaStream_t stream);
/// How many of a sweep's warps one multiprocessor of the current device holds at once.
std::uint32_t resident_warps(SweepKind kind, std::uint32_t tile_bytes);

void transfer(Batch<Transfer> batch, cudaStream_t stream);

void deal_disks(Batch<Dealing> batch, cudaStream_t stream);
void regroup_cells(Batch<Regrouping> batch, cudaStream_t stream);
void take_samples(Batch<Sampling> batch, cudaStream_t stream);

void compare_frames(Batch<Comparison> batch, cudaStream_t stream);

/// Adds the disks of each bin to `starts`.
void count_disks_by_bin(Batch<FrameView> batch, cudaStream_t stream);
/// Once `starts` has been scanned.
void fill_bins(Batch<FrameView> batch, cudaStream_t stream);
// These two need the bins filled. They add to `census` and to `contacts`.
void take_censuses(Batch<FrameView> batch, cudaStream_t stream);
void sum_contacts(Batch<FrameView> batch, cudaStream_t stream);

/// Fails if this binary has no code that the current device can run.
cudaError_t load_kernels();
/// The least compute capability that this binary has code for, such as 75.
int oldest_architecture();

}  // namespace activedisks::gpu
