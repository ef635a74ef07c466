#pragma once

// The pairs of disks that are near each other, once a frame has been sorted into bins. This repeats
// the host's arithmetic exactly, so that no result depends on where it was measured.

#include "kernels/cuda/batch.cuh"

namespace activedisks::gpu {

__device__ inline CellIndex bin_of(const FrameView& view, Vec2 point) {
  const auto along = [](double place, std::int32_t bins) {
    const auto bin = static_cast<std::int32_t>(place);
    return bin < bins ? bin : bins - 1;
  };
  return {along(point.x * view.bins_per_length.x, view.bins.x),
          along(point.y * view.bins_per_length.y, view.bins.y)};
}

__device__ inline std::uint32_t* start_of(const FrameView& view, CellIndex bin) {
  return view.starts + bin.y * view.bins.x + bin.x;
}

__device__ inline double diameter_at(const FrameView& view, std::uint32_t place) {
  return view.species.has_two_sizes() && view.kinds[place] == Species::b ? view.diameter_b : 1;
}

/// Calls visit(j, distance², image of j) for the disks in half of the bins round disk i. That meets
/// each pair once, since its other disk looks the other way. Every adjacent image counts, unless a
/// wall is between, so in a tiny box a disk may meet itself.
template <class Visit>
__device__ inline void for_each_neighbour(const FrameView& view, std::uint32_t i, Visit visit) {
  const Vec2 point = view.points[i];
  const CellIndex home = bin_of(view, point);
  const std::uint32_t before = view.starts[0];
  const Board bins{.x = {.cells = view.bins.x}, .y = {.cells = view.bins.y}};
#pragma unroll 1
  for (std::int32_t k = 4; k < 9; ++k) {
    const CellIndex bin = home + CellIndex{k % 3 - 1, k / 3 - 1};
    const Winding image = bins.image(bin);
    if ((image.x != 0 && !view.periodic.x) || (image.y != 0 && !view.periodic.y)) continue;
    const Vec2 shift = view.box.times(image);
    const std::uint32_t* range = start_of(view, bins.wrapped(bin));
#pragma unroll 1
    for (std::uint32_t j = k == 4 ? i + 1 : range[0] - before, end = range[1] - before; j < end;
         ++j) {
      const Vec2 d = view.points[j] - point + shift;
      visit(j, dot(d, d), image);
    }
  }
}

}  // namespace activedisks::gpu
