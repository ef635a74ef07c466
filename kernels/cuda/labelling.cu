// Clusters, by a union-find without locks as in ECL-CC (Jaiganesh and Burtscher, HPDC 2018). One
// thread takes one disk. The test for contact repeats the host's arithmetic exactly, so that no
// result depends on where it was measured.

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/warp.cuh"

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

__device__ inline Vec2 point_of(const LabellingView& view, std::uint32_t id) {
  return wrap(to_diameters(view.positions[id]), view.box);
}

__device__ inline CellIndex bin_of(const LabellingView& view, Vec2 point) {
  const auto along = [](double place, std::int32_t bins) {
    const auto bin = static_cast<std::int32_t>(place);
    return bin < bins ? bin : bins - 1;
  };
  return {along(point.x * view.bins_per_length.x, view.bins.x),
          along(point.y * view.bins_per_length.y, view.bins.y)};
}

__device__ inline std::uint32_t* start_of(const LabellingView& view, CellIndex bin) {
  return view.starts + bin.y * view.bins.x + bin.x;
}

__global__ void __launch_bounds__(block_size) draw_tickets(LabellingView view) {
  const std::uint32_t id = thread_number();
  if (id >= view.disks) return;
  // Tickets come in any order. That is harmless, because the clusters do not depend on it.
  view.sizes[id] = atomicAdd(start_of(view, bin_of(view, point_of(view, id))), 1U);
}

__global__ void __launch_bounds__(block_size) plant_forest(LabellingView view) {
  const std::uint32_t id = thread_number();
  if (id >= view.disks) return;
  const Vec2 point = point_of(view, id);
  const std::uint32_t place = *start_of(view, bin_of(view, point)) + view.sizes[id];
  view.points[place] = point;
  if (view.species.has_two_sizes()) view.kinds[place] = view.species.of(id);
  view.sizes[id] = 0;
  view.forest[id] = Link{id, 0}.word();
}

__device__ inline double diameter_at(const LabellingView& view, std::uint32_t place) {
  return view.species.has_two_sizes() && view.kinds[place] == Species::b ? view.diameter_b : 1;
}

/// Every adjacent image counts, so in a tiny box a disk may touch itself.
/// Asking for only eight blocks at a time leaves it the registers that it needs.
__global__ void __launch_bounds__(block_size, 8) join_contacts(LabellingView view) {
  const std::uint32_t i = thread_number();
  if (i >= view.disks) return;
  const Vec2 point = view.points[i];
  const CellIndex home = bin_of(view, point);
  const double size = diameter_at(view, i);
  const Board bins{.x = {.cells = view.bins.x}, .y = {.cells = view.bins.y}};
  // Half of the bins round a disk suffice, since the other disk of each pair looks the other way.
#pragma unroll 1
  for (std::int32_t k = 4; k < 9; ++k) {
    const CellIndex bin = home + CellIndex{k % 3 - 1, k / 3 - 1};
    const Winding image = bins.image(bin);
    const Vec2 shift = view.box.times(image);
    const std::uint32_t* range = start_of(view, bins.wrapped(bin));
#pragma unroll 1
    for (std::uint32_t j = k == 4 ? i + 1 : range[0], end = range[1]; j < end; ++j) {
      const Vec2 d = view.points[j] - point + shift;
      const double contact = touching(view.contact_distance, size, diameter_at(view, j));
      if (dot(d, d) < contact * contact &&
          join(wide(view.forest), {i, 0}, {j, static_cast<Image>(image.x + image.y * 0x10000)})) {
        atomicExch(view.wraps, 1U);
      }
    }
  }
}

__global__ void __launch_bounds__(block_size) count_members(LabellingView view) {
  const std::uint32_t i = thread_number();
  if (i < view.disks) atomicAdd(&view.sizes[find_root(wide(view.forest), {i, 0}).parent], 1U);
}

}  // namespace

void count_disks_by_bin(const LabellingView& view, cudaStream_t stream) {
  launch(draw_tickets, blocks_for(view.disks), block_size, stream, view);
}

void find_cluster_sizes(const LabellingView& view, cudaStream_t stream) {
  for (const auto kernel : {plant_forest, join_contacts, count_members}) {
    launch(kernel, blocks_for(view.disks), block_size, stream, view);
  }
}

}  // namespace activedisks::gpu
