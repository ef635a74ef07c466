#pragma once

// Two ways for a warp to see the disks that a move could hit. Each has:
//
//   points          the disks, beginning with the cell's own
//   sizes           what their marks mean
//   touch           whether two of them overlap
//   find_blocker    for each lane, a disk in the way of its own move; or its own, if it cannot tell
//   lanes_near      for each lane whose way is clear, at least those others whose moves it touches
//   blocks          for one move, whether this lane's share of the disks is in its way
//   move            makes the moves of some lanes, which have different disks

#include <type_traits>
#include <utility>

#include "kernels/cuda/sizes.cuh"
#include "kernels/cuda/warp.cuh"

namespace activedisks::gpu {

inline constexpr std::uint32_t nobody = 0xFFFFFFFF;

/// Which lanes aim at which columns and rows of the plane.
struct Strips {
  std::uint32_t columns[warp_size];
  std::uint32_t rows[warp_size];
};
static_assert(sizeof(Strips) + sizeof(Point) == TileLayout::points);

/// Numbers modulo one that is known only at run time, without a division for each.
class Ring {
 public:
  __device__ explicit Ring(std::uint32_t size) : size_(size), reciprocal_(~0U / size) {}

  /// The quotient may come out one too small.
  __device__ std::uint32_t of(std::uint32_t number) const {
    return of_small(number - __umulhi(number, reciprocal_) * size_);
  }
  /// For a number under twice the size.
  __device__ std::uint32_t of_small(std::uint32_t number) const {
    return at_most(number, number - size_);
  }

 private:
  std::uint32_t size_;
  std::uint32_t reciprocal_;
};

/// A cell and its halo, on a grid whose slots hold one disk at most.
///
/// A grid that would be larger than its memory wraps round, so that any width of cell will do. The
/// few disks that then find their slot taken are loose, and every move is tested against them.
template <class Entry, class Geometry>
class SlotGrid {
 public:
  /// `disks` has a free place before it. `slots` has `slot_count` and an overhang, all zero.
  __device__ SlotGrid(const BoardView& view, Geometry geometry, Point* disks, std::uint32_t size,
                      Entry* slots, std::uint32_t slot_count, Entry* loose, Strips& strips)
      : points(disks),
        sizes(geometry),
        slots_(slots),
        loose_(loose),
        strips_(strips),
        ring_(slot_count),
        pitch_(ring_.of(view.grid_pitch)),
        whole_pitch_(view.grid_pitch),
        origin_(view.grid_origin) {
    // An empty slot names this point, which no move can reach, so that no test needs a branch.
    if (lane() == 0) points[-1] = {-view.board.reach(), -view.board.reach()};
    __syncwarp();  // The grid is empty before any lane fills it.
#pragma unroll 1
    for (std::uint32_t first = 0; first < size; first += warp_size) {
      const bool present = first + lane() < size;
      file(present, first + lane(), points[present ? first + lane() : 0]);
    }
  }

  __device__ bool touch(Point a, Point b) const { return sizes.touch(a, b); }

  __device__ std::uint32_t find_blocker(std::uint32_t disk, Point to) const {
    // The last two disks that it touches. One may be the moving disk. Both are only if the grid
    // wraps two rows of the window onto each other.
    constexpr int entry_bits = 8 * sizeof(Entry);
    std::conditional_t<entry_bits == 16, std::uint32_t, std::uint64_t> touched = 0;
    const auto test = [&](std::uint32_t entry) {
      if (touch(to, point_of(entry))) touched = (touched << entry_bits) + entry;
    };
    std::uint32_t start = ring_.of(window_round(to));
#pragma unroll Geometry::rows_at_once
    for (std::uint32_t row = 0; row < sizes.rows(); ++row) {
      const Entry* run = slots_ + std::exchange(start, ring_.of_small(start + pitch_));
#pragma unroll
      for (std::uint32_t column = 0; column < Geometry::columns; ++column) test(run[column]);
    }
#pragma unroll 4
    for (std::uint32_t i = 0; i < loose_count_; ++i) test(loose_[i]);
    const auto last = static_cast<Entry>(touched);
    const auto blocker = static_cast<Entry>(last == entry_of(disk) ? touched >> entry_bits : last);
    return blocker / std::uint32_t{sizeof(Point)} - 1;
  }

  __device__ std::uint32_t lanes_near(bool clear, Point to) {
    const auto x = static_cast<std::uint32_t>(to.x >> Geometry::strip_bits);
    const auto y = static_cast<std::uint32_t>(to.y >> Geometry::strip_bits);
    static_assert((large_mark >> Geometry::strip_bits) % warp_size == 0);
    const auto columns = LaneTable::wrapping(strips_.columns, warp_size);
    const auto rows = LaneTable::wrapping(strips_.rows, warp_size);
    strips_.columns[lane()] = strips_.rows[lane()] = 0;
    __syncwarp();  // The strips are empty.
    if (clear) columns.enter(x), rows.enter(y);
    __syncwarp();  // Every lane sees them filled.
    return (columns.at(x - 1) | columns.at(x) | columns.at(x + 1)) &
           (rows.at(y - 1) | rows.at(y) | rows.at(y + 1));
  }

  __device__ bool blocks(std::uint32_t disk, Point to) const {
    bool hit = false;
    // Any slots past the window are tested too, which does no harm.
#pragma unroll 1
    for (std::uint32_t first = 0; first < sizes.rows() * Geometry::columns; first += warp_size) {
      const std::uint32_t k = first + lane();
      const Entry* run = slots_ + ring_.of(window_round(to) + k / Geometry::columns * pitch_);
      hit |= in_the_way(run[k % Geometry::columns], disk, to);
    }
#pragma unroll 1
    for (std::uint32_t first = 0; first < loose_count_; first += warp_size) {
      hit |= in_the_way(first + lane() < loose_count_ ? loose_[first + lane()] : 0, disk, to);
    }
    return hit;
  }

  __device__ void move(bool moves, std::uint32_t disk, Point from, Point to) {
    if (moves) points[disk] = to;
    const bool changes_slot = moves & (((from.x ^ to.x) | (from.y ^ to.y)) >> slot_bits != 0);
    if (!__any_sync(all_lanes, changes_slot)) return;
    const bool leaves = changes_slot & (slots_[slot(from)] == entry_of(disk));
    __syncwarp();  // Every lane has looked before any leaves.
    if (leaves) slots_[slot(from)] = 0;
    __syncwarp();  // Every lane sees the slots that were left.
    file(leaves, disk, to);
  }

  Point* points;
  Geometry sizes;

 private:
  /// An entry is a disk's offset in bytes from the point before the first.
  __device__ static std::uint32_t entry_of(std::uint32_t disk) {
    return (disk + 1) * sizeof(Point);
  }

  __device__ Point point_of(std::uint32_t entry) const {
    return *reinterpret_cast<const Point*>(reinterpret_cast<const char*>(points - 1) + entry);
  }

  __device__ bool in_the_way(std::uint32_t entry, std::uint32_t disk, Point to) const {
    return touch(to, point_of(entry)) & (entry != entry_of(disk));
  }

  /// Before it wraps round.
  __device__ std::uint32_t whole_slot(Point stored) const {
    const Point p = sizes.centre(stored);
    return (p.y >> slot_bits) * whole_pitch_ + (p.x >> slot_bits) + origin_;
  }
  __device__ std::uint32_t slot(Point stored) const { return ring_.of(whole_slot(stored)); }
  __device__ std::uint32_t window_round(Point p) const {
    return whole_slot(p - Point{sizes.range(), sizes.range()});
  }

  __device__ void file(bool present, std::uint32_t disk, Point point) {
    const std::uint32_t place = slot(point);
    // A row of a window does not wrap, and so would miss the first slots.
    const bool claims = present & (place >= Geometry::columns - 1) & (slots_[place] == 0);
    __syncwarp();  // Every lane has looked before any claims.
    // Several lanes may claim one slot. CUDA promises that one of the writes is made.
    if (claims) static_cast<volatile Entry*>(slots_)[place] = entry_of(disk);
    __syncwarp();  // Every lane sees who won.
    const bool loose = present & (slots_[place] != entry_of(disk));
    if (!__any_sync(all_lanes, loose)) return;
    const std::uint32_t rank = queue_up(loose, loose_count_);
    if (loose) loose_[rank] = entry_of(disk);
  }

  Entry* slots_;
  Entry* loose_;
  Strips& strips_;
  std::uint32_t loose_count_ = 0;
  Ring ring_;
  /// From one row to the next, round the ring and in the whole grid.
  std::uint32_t pitch_;
  std::uint32_t whole_pitch_;
  std::uint32_t origin_;
};

/// In a box that is one cell, a disk meets the nearest image of each other disk.
template <class Geometry>
struct WholeBox {
  Point* points;
  Geometry sizes;
  std::uint32_t size;
  Point box;

  __device__ static std::int32_t shortest(std::int32_t separation, std::int32_t period) {
    const std::int32_t d = separation % period;
    return d > period / 2 ? d - period : d < -period / 2 ? d + period : d;
  }

  __device__ bool touch(Point a, Point b) const {
    const Point d = sizes.centre(a) - sizes.centre(b);
    return overlap({shortest(d.x, box.x), shortest(d.y, box.y)}, {0, 0}, sizes.contact(a, b));
  }

  __device__ std::uint32_t search(std::uint32_t disk, Point to, std::uint32_t first,
                                  std::uint32_t stride) const {
    std::uint32_t blocker = nobody;
#pragma unroll 1
    for (std::uint32_t i = first; i < size; i += stride) {
      if (touch(to, points[i]) && i != disk) blocker = i;
    }
    return blocker;
  }

  __device__ std::uint32_t find_blocker(std::uint32_t disk, Point to) const {
    return search(disk, to, 0, 1);
  }
  __device__ bool blocks(std::uint32_t disk, Point to) const {
    return search(disk, to, lane(), warp_size) != nobody;
  }
  __device__ static std::uint32_t lanes_near(bool /*clear*/, Point /*to*/) { return all_lanes; }
  __device__ void move(bool moves, std::uint32_t disk, Point /*from*/, Point to) const {
    if (moves) points[disk] = to;
  }
};

}  // namespace activedisks::gpu
