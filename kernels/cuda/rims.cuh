#pragma once

// What cells publish of the disks near their sides, and how a neighbour makes its halo from that.

#include <algorithm>

#include "kernels/cuda/members.cuh"

namespace activedisks::gpu {

__device__ inline void publish_rims(const BoardView& view, Marks marks, Cell& cell, Point size,
                                    const Members& members) {
  const std::int32_t reach = view.board.reach();
  const std::uint32_t start = members.begin * view.rim_room;
  const std::uint32_t last = start + members.size * view.rim_room - 1;
  Point* const rims[]{view.rims[0], view.rims[1]};
  std::uint32_t lengths[2][2]{};
#pragma unroll 1
  for (std::uint32_t first = 0; first < members.size; first += warp_size) {
    const bool present = first + lane() < members.size;
    const Point point = members.points[present ? first + lane() : 0];
    const auto sort_along = [&](std::uint32_t axis, std::int32_t offset, std::int32_t width) {
      const bool low = present && offset < reach;
      const bool high = present && offset >= width - reach;
      const std::uint32_t from_start = queue_up(low, lengths[axis][0]);
      const std::uint32_t from_end = queue_up(high, lengths[axis][1]);
      if (low) rims[axis][start + from_start] = point;
      if (high) rims[axis][last - from_end] = point;
    };
    sort_along(0, point.x, size.x);
    sort_along(1, marks.centre(point).y, size.y);
  }
  if (lane() != 0) return;
  for (std::uint32_t side = 0; side < 4; ++side) {
    cell.rims[side / 2][side % 2] = lengths[side / 2][side % 2];
  }
}

/// Of two that overlap.
__device__ inline Bounds intersection(Bounds a, Bounds b) {
  const Point low{std::max(a.corner.x, b.corner.x), std::max(a.corner.y, b.corner.y)};
  // The far corners themselves might not fit in 32 bits.
  const Point in_a = a.size - (low - a.corner);
  const Point in_b = b.size - (low - b.corner);
  return {low, {std::min(in_a.x, in_b.x), std::min(in_a.y, in_b.y)}};
}

/// One of the eight cells round the one whose turn it is. Four lanes share each, so all eight are
/// read at once.
class Neighbour {
 public:
  __device__ Neighbour(const BoardView& view, const Clock& clock, CellIndex centre, Point size) {
    const auto k = static_cast<std::int32_t>(lane() / team + (lane() < warp_size / 2 ? 0 : 1));
    const CellIndex step{k % 3 - 1, k / 3 - 1};
    const CellIndex index = view.board.wrapped(centre + step);
    const Point other = view.size(index);
    offset_ = {step.x * (step.x < 0 ? other.x : size.x), step.y * (step.y < 0 ? other.y : size.y)};

    // Until a cell has had its turn, its rims are last sweep's: they still list the disks that have
    // departed, and lack the arrivals.
    const std::uint32_t done = clock.done >> Board::colour_of(index) & 1;
    const Cell& cell = view.cell(generation_of(clock.dice.sweep) ^ done, view.board.number(index));
    const Bounds reachable = widened(size, view.board.reach());
    wanted_ = intersection({reachable.corner - offset_, reachable.size},
                           widened(other, done != 0 ? view.board.margin : 0));
    arrivals_ = done == 0 && lane() % team == 0 ? cell.arrivals : 0;

    const std::uint32_t axis = step.x != 0 ? 0 : 1;
    const bool high = (step.x != 0 ? step.x : step.y) < 0;
    length_ = cell.rims[axis][high ? 1 : 0];
    rim_ = (axis == 0 ? view.rims[0] : view.rims[1]) +
           (high ? (cell.begin + cell.size) * view.rim_room - length_ : cell.begin * view.rim_room);
  }

  /// Appends the halo to the `size` points there are. It copies what fits, and counts everything.
  __device__ std::uint32_t append_halo(const BoardView& view, Marks marks, Point* points,
                                       std::uint32_t size, std::uint32_t capacity) const {
    const auto offer = [&](bool present, Point point) {
      const bool near = present & wanted_.contains(marks.centre(point));
      const std::uint32_t place = queue_up(near, size);
      if (near && place < capacity) points[place] = point + offset_;
    };
    const auto rim_at = [&](std::uint32_t i) { return i < length_ ? rim_[i] : Point{0, 0}; };
#pragma unroll 1
    for (std::uint32_t i = lane() % team; __any_sync(all_lanes, i < length_); i += 2 * team) {
      // Both loads are under way at once.
      const Point one = rim_at(i);
      const Point other = rim_at(i + team);
      offer(i < length_, one);
      offer(i + team < length_, other);
    }
#pragma unroll 1
    for (std::uint32_t link = arrivals_; __any_sync(all_lanes, link != 0);) {
      offer(link != 0, link != 0 ? view.points[link - 1] : Point{0, 0});
      if (link != 0) link = view.links[link - 1];
      __syncwarp();  // Without it, nvcc 13 guards every later warp call against divergence.
    }
    return size;
  }

 private:
  static constexpr std::uint32_t team = warp_size / 8;

  /// From the corner of the central cell to the corner of this one.
  Point offset_;
  /// Seen from this cell's corner. Testing it first keeps a far point from overflowing when the
  /// offset is added.
  Bounds wanted_;
  const Point* rim_;
  std::uint32_t length_;
  std::uint32_t arrivals_;
};

}  // namespace activedisks::gpu
