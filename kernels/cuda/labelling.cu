// Clusters, by a union-find without locks as in ECL-CC (Jaiganesh and Burtscher, HPDC 2018). One
// thread takes one disk.

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/neighbours.cuh"

namespace activedisks::gpu {
namespace {

/// A periodic copy of the box, as x + 2^16 y. Sums wrap, which could hide only a cluster whose
/// every loop went round the box 2^16 times.
using Image = std::uint32_t;

/// A disk's parent in the forest, and the copy of that parent which the disk itself is joined to.
/// A root is its own parent. Every other disk comes after its parent.
struct Link {
  std::uint32_t parent;
  Image image;

  __device__ static Link of(Wide word) {
    return {static_cast<std::uint32_t>(word), static_cast<Image>(word >> 32)};
  }
  __device__ Wide word() const { return Wide{image} << 32 | parent; }
};

/// It halves the path as it goes. Threads race to do so, which is harmless: a link is read and
/// written whole, and every link that a disk has ever had stays true.
__device__ inline Link find_root(volatile Wide* forest, Link from) {
  for (Link up = Link::of(forest[from.parent]); up.parent != from.parent;) {
    const Link next = Link::of(forest[up.parent]);
    if (next.parent != up.parent)
      forest[from.parent] = Link{next.parent, up.image + next.image}.word();
    from = {up.parent, from.image + up.image};
    up = next;
  }
  return from;
}

/// Returns whether this closes a loop round the box.
__device__ inline bool join(Wide* forest, Link a, Link b) {
  for (;;) {
    a = find_root(forest, a);
    b = find_root(forest, b);
    if (a.parent == b.parent) return a.image != b.image;
    const Link low = a.parent < b.parent ? a : b;
    const Link high = a.parent < b.parent ? b : a;
    const Wide as_root = Link{high.parent, 0}.word();
    const Wide hooked = Link{low.parent, low.image - high.image}.word();
    if (atomicCAS(&forest[high.parent], as_root, hooked) == as_root) return false;
  }
}

__global__ void __launch_bounds__(block_size) plant_forest(Batch<FrameView> batch) {
  const Duty<FrameView> duty = duty_in(batch);
  const FrameView view = duty.task;
  const std::uint32_t i = duty.thread();
  if (i >= view.disks) return;
  view.sizes[i] = 0;
  view.forest[i] = Link{i, 0}.word();
}

/// Asking for only eight blocks at a time leaves it the registers that it needs.
__global__ void __launch_bounds__(block_size, 8) join_contacts(Batch<FrameView> batch) {
  const Duty<FrameView> duty = duty_in(batch);
  const FrameView view = duty.task;
  const std::uint32_t i = duty.thread();
  if (i >= view.disks) return;
  const double size = diameter_at(view, i);
  for_each_neighbour(view, i, [&](std::uint32_t j, double squared, Winding image) {
    const double contact = touching(view.contact_distance, size, diameter_at(view, j));
    if (squared < contact * contact &&
        join(wide(view.forest), {i, 0}, {j, static_cast<Image>(image.x + image.y * 0x10000)})) {
      atomicExch(&view.census[CensusWords::wraps], 1U);
    }
  });
}

/// Atomics on one word take turns, so the first of the lanes that share a key counts them all.
/// This gives their number to that lane, and zero to the others.
__device__ inline std::uint32_t count_for_peers(std::uint32_t key) {
  const std::uint32_t peers = __match_any_sync(all_lanes, key);
  return (peers & ((1U << threadIdx.x % warp_size) - 1)) == 0 ? __popc(peers) : 0;
}

__global__ void __launch_bounds__(block_size) count_members(Batch<FrameView> batch) {
  const Duty<FrameView> duty = duty_in(batch);
  const FrameView view = duty.task;
  const std::uint32_t i = duty.thread();
  const std::uint32_t root = i < view.disks ? find_root(wide(view.forest), {i, 0}).parent : i;
  const std::uint32_t members = count_for_peers(root);
  if (i < view.disks && members > 0) atomicAdd(&view.sizes[root], members);
}

__global__ void __launch_bounds__(block_size) count_clusters(Batch<FrameView> batch) {
  const Duty<FrameView> duty = duty_in(batch);
  const FrameView view = duty.task;
  const std::uint32_t size = duty.thread() < view.disks ? view.sizes[duty.thread()] : 0;
  const std::uint32_t clusters = count_for_peers(size);
  const CensusWords words = view.census_words;
  if (size > words.largest_counted) {
    // They come in any order, and the host sorts them.
    view.census[words.list() + atomicAdd(&view.census[CensusWords::listed], 1U)] = size;
  } else if (size > 0 && clusters > 0) {
    atomicAdd(&view.census[CensusWords::count_of(size)], clusters);
  }
}

}  // namespace

void take_censuses(Batch<FrameView> batch, cudaStream_t stream) {
  for (const auto kernel : {plant_forest, join_contacts, count_members, count_clusters}) {
    launch(kernel, {batch.blocks, block_size}, stream, batch);
  }
}

}  // namespace activedisks::gpu
