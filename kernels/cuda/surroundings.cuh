#pragma once

// Three ways for a warp to see the disks that a move could hit. Each has `points`, which begin with
// the cell's own, and `blocks(disk, to)`, in which every lane tests its share of the other disks.

#include "kernels/cuda/warp.cuh"

namespace activedisks::gpu {

/// The disks of one cell of the 3 × 3 block round the cell whose turn it is.
struct Neighbour {
  static constexpr std::uint32_t count = 9;
  static constexpr std::uint32_t centre = 4;

  std::uint32_t begin;
  std::uint32_t end;
  /// From the corner of the central cell to the corner of this one.
  Point offset;

  /// Lane k looks up neighbour k, so the nine loads overlap.
  __device__ static Neighbour look_up(const BoardView& view, CellIndex cell) {
    const auto k = static_cast<std::int32_t>(lane() < count ? lane() : centre);
    const CellIndex step{k % 3 - 1, k / 3 - 1};
    const CellIndex other = view.board.wrapped(cell + step);
    const std::uint32_t number = view.board.number(other);
    return {view.starts[number],
            view.starts[number + 1],
            {step.x * view.widths[step.x < 0 ? other.x : cell.x],
             step.y * view.widths[step.y < 0 ? other.y : cell.y]}};
  }

  __device__ Neighbour of_lane(std::uint32_t k) const {
    return {from_lane(begin, k), from_lane(end, k), from_lane(offset, k)};
  }

  /// `bounds`, seen from this neighbour's corner. Testing against it first keeps a far point from
  /// overflowing when the offset is added.
  __device__ Bounds translate(Bounds bounds) const { return {bounds.corner - offset, bounds.size}; }
};

/// The usual case: the cell and its halo in shared memory.
struct Tile {
  Point* points;
  std::uint32_t size;

  /// Copies what fits, and counts everything.
  __device__ static Tile stage(Point* shared, const Point* all, Neighbour mine, Bounds reachable) {
    const Neighbour own = mine.of_lane(Neighbour::centre);
    std::uint32_t size = own.end - own.begin;
#pragma unroll 1
    for (std::uint32_t i = lane(); i < size && i < tile_capacity; i += warp_size) {
      shared[i] = all[own.begin + i];
    }
#pragma unroll 1
    for (std::uint32_t k = 0; k < Neighbour::count; k += k == Neighbour::centre - 1 ? 2 : 1) {
      const Neighbour other = mine.of_lane(k);
      const Bounds there = other.translate(reachable);
#pragma unroll 1
      for (std::uint32_t first = other.begin; first < other.end; first += warp_size) {
        const bool present = first + lane() < other.end;
        const Point point = present ? all[first + lane()] : Point{0, 0};
        const bool near = present && there.contains(point);
        const std::uint32_t kept = __ballot_sync(all_lanes, near);
        const std::uint32_t i = size + __popc(kept & lanes_before());
        if (near && i < tile_capacity) shared[i] = point + other.offset;
        size += __popc(kept);
      }
    }
    __syncwarp();  // Every lane sees the whole tile.
    return {shared, size};
  }

  __device__ bool fits() const { return size <= tile_capacity; }

  __device__ bool blocks(std::uint32_t disk, Point to) const {
    bool hit = false;
#pragma unroll 1
    for (std::uint32_t i = lane(); i < size; i += warp_size) {
      hit |= overlap(to, points[i]) && i != disk;
    }
    return hit;
  }
};

/// A cell too full for a tile reads all nine cells from global memory.
struct Crowd {
  Point* points;
  const Point* all;
  Neighbour mine;
  Bounds reachable;

  __device__ bool blocks(std::uint32_t disk, Point to) const {
    bool hit = false;
#pragma unroll 1
    for (std::uint32_t k = 0; k < Neighbour::count; ++k) {
      const Neighbour other = mine.of_lane(k);
      const Bounds there = other.translate(reachable);
#pragma unroll 1
      for (std::uint32_t i = other.begin + lane(); i < other.end; i += warp_size) {
        const Point point = all[i];
        hit |=
            there.contains(point) && overlap(to, point + other.offset) && all + i != points + disk;
      }
    }
    return hit;
  }
};

/// In a box that is one cell, a disk meets the nearest image of each other disk.
struct WholeBox {
  Point* points;
  std::uint32_t size;
  std::int32_t box;

  __device__ std::int32_t shortest(std::int32_t separation) const {
    const std::int32_t d = separation % box;
    return d > box / 2 ? d - box : d < -box / 2 ? d + box : d;
  }

  __device__ bool blocks(std::uint32_t disk, Point to) const {
    bool hit = false;
#pragma unroll 1
    for (std::uint32_t i = lane(); i < size; i += warp_size) {
      const Point d = to - points[i];
      hit |= overlap({shortest(d.x), shortest(d.y)}, {0, 0}) && i != disk;
    }
    return hit;
  }
};

}  // namespace activedisks::gpu
