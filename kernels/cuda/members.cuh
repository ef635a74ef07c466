#pragma once

// A cell's disks on their way from one generation to the next.

#include "kernels/cuda/warp.cuh"

namespace activedisks::gpu {

/// Makes the disk at `index` an arrival of a cell. Arrivals come in any order, which is harmless,
/// because `gather` puts them in order of id.
__device__ inline void arrive(const BoardView& view, Cell& cell, std::uint32_t index) {
  view.links[index] = atomicExch(&cell.arrivals, index + 1);
  atomicAdd(&cell.members, 1U);
}

/// For each of the first `askers` lanes, how many of the `count` ids are below its own. It is quick
/// when few ask.
__device__ inline std::uint32_t count_lower(const std::uint32_t* ids, std::uint32_t count,
                                            std::uint32_t id, std::uint32_t askers) {
  std::uint32_t lower = 0;
#pragma unroll 1
  for (std::uint32_t first = 0; first < count; first += warp_size) {
    const std::uint32_t other = first + lane() < count ? ids[first + lane()] : departed;
#pragma unroll 1
    for (std::uint32_t asker = 0; asker < askers; ++asker) {
      const std::uint32_t votes = __ballot_sync(all_lanes, other < from_lane(id, asker));
      if (lane() == asker) lower += __popc(votes);
    }
  }
  return lower;
}

/// The disks of a cell during its turn, in order of id.
struct Members {
  /// Their range in the generation being written, which has their ids already.
  std::uint32_t begin;
  std::uint32_t size;
  Point* points;
  Phase* phases;

  /// Merges the disks that stayed in the cell with its arrivals.
  __device__ void gather(const BoardView& view, const Cell& old) const {
    const auto row_from = [&](std::uint32_t first) {
      return first + lane() < old.size ? Stored::at(view, old.begin + first + lane()) : Stored{};
    };
    std::uint32_t stayers = 0;
    // Each row is on its way from memory while the one before it is placed.
    Stored next = row_from(0);
#pragma unroll 1
    for (std::uint32_t first = 0; first < old.size; first += warp_size) {
      const Stored disk = next;
      next = row_from(first + warp_size);
      std::uint32_t place = queue_up(disk.id < departed, stayers);
#pragma unroll 1
      for (std::uint32_t link = old.arrivals; link != 0; link = view.links[link - 1]) {
        place += (view.ids[link - 1] ^ departed) < disk.id ? 1 : 0;
      }
      if (disk.id < departed) take(view, disk, place);
    }
    if (stayers < size) gather_arrivals(view, old, size - stayers);
    __syncwarp();  // Every lane sees every member.
  }

  /// The table for their places here, and not for ids.
  __device__ SpeciesTable species(const BoardView& view) const {
    if (!view.species.has_two_species()) return view.species;
    std::uint32_t first_b = 0;
#pragma unroll 1
    for (std::uint32_t first = 0; first < size; first += warp_size) {
      const bool present = first + lane() < size;
      queue_up(present && view.ids[begin + first + lane()] < view.species.first_b, first_b);
    }
    return {first_b, view.species.excess};
  }

  /// Writes the disks to their range, and hands on those that have left the cell.
  __device__ void disperse(const BoardView& view, Marks marks, std::uint32_t generation,
                           CellIndex index) const {
    const Bounds home = widened(view.size(index), 0);
    std::uint32_t leavers = 0;
#pragma unroll 1
    for (std::uint32_t i = lane(); i < size; i += warp_size) {
      Point point = points[i];
      if (const Point centre = marks.centre(point); !home.contains(centre)) {
        point += depart(view, generation, index, centre, begin + i) - centre;
        ++leavers;
      }
      view.points[begin + i] = point;
      view.phases[begin + i] = phases[i];
    }
    const std::uint32_t change = (lane() == 0 ? size : 0) - leavers;
    if (change != 0) atomicAdd(&view.cell(generation, view.board.number(index)).members, change);
  }

 private:
  struct Stored {
    std::uint32_t id = departed;
    Point point{};
    Phase phase{};

    __device__ static Stored at(const BoardView& view, std::uint32_t index) {
      return {view.ids[index], view.points[index], view.phases[index]};
    }
  };

  __device__ void take(const BoardView& view, const Stored& disk, std::uint32_t place) const {
    points[place] = disk.point;
    phases[place] = disk.phase;
    view.ids[begin + place] = disk.id & ~departed;
  }

  __device__ void gather_arrivals(const BoardView& view, const Cell& old,
                                  std::uint32_t count) const {
    // The range's own links are idle until its disks depart, so they can hold the list laid flat.
    std::uint32_t* indices = view.links + begin;
    if (lane() == 0) {
#pragma unroll 1
      for (std::uint32_t k = 0, link = old.arrivals; k < count; ++k, link = view.links[link - 1]) {
        indices[k] = link - 1;
      }
    }
    __syncwarp();  // Every lane sees the list.

    const auto id_at = [&](std::uint32_t k) {
      return k < count ? view.ids[indices[k]] ^ departed : departed;
    };
#pragma unroll 1
    for (std::uint32_t first = 0; first < count; first += warp_size) {
      const std::uint32_t id = id_at(first + lane());
      // A disk that has departed from the range has an id above all others, so it is not counted.
      std::uint32_t place =
          count_lower(view.ids + old.begin, old.size, id, at_most(count - first, warp_size));
#pragma unroll 1
      for (std::uint32_t row = 0; row < count; row += warp_size) {
        const std::uint32_t other = id_at(row + lane());
#pragma unroll
        for (std::uint32_t k = 0; k < warp_size; ++k) place += from_lane(other, k) < id ? 1 : 0;
      }
      if (id < departed) take(view, Stored::at(view, indices[first + lane()]), place);
    }
  }

  /// Steps from column to column until the offset is inside one, and returns the times that it
  /// crossed the board. In a tiny box that may take laps.
  __device__ static std::int32_t settle(const std::int32_t* widths, std::int32_t columns,
                                        std::int32_t& column, std::int32_t& offset) {
    std::int32_t crossings = 0;
    while (offset < 0) {
      if (column-- == 0) column = columns - 1, --crossings;
      offset += widths[column];
    }
    while (offset >= widths[column]) {
      offset -= widths[column];
      if (++column == columns) column = 0, ++crossings;
    }
    return crossings;
  }

  /// Returns the point as the disk's new cell sees it.
  __device__ static Point depart(const BoardView& view, std::uint32_t generation, CellIndex cell,
                                 Point point, std::uint32_t index) {
    const Winding crossings{settle(view.widths[0], view.board.x.cells, cell.x, point.x),
                            settle(view.widths[1], view.board.y.cells, cell.y, point.y)};
    const std::uint32_t id = view.ids[index];
    if (crossings != Winding{0, 0}) view.windings[id] += crossings;
    view.ids[index] = id | departed;
    arrive(view, view.cell(generation, view.board.number(cell)), index);
    return point;
  }
};

/// Where a cell's disks go on their way out of a generation. Ranges are handed out in any order,
/// since no result depends on where a cell is stored.
class NewRange {
 public:
  /// This only asks for it. Every warp of a launch asks at once, so the answer takes a while.
  __device__ NewRange(const BoardView& view, std::uint32_t generation, std::uint32_t members)
      : next_(generation ^ 1), size_(members) {
    if (lane() == 0) before_ = atomicAdd(&view.filled[next_], members);
  }

  /// Gives it to the cell, and returns where it begins.
  __device__ std::uint32_t open(const BoardView& view, std::uint32_t number) const {
    const std::uint32_t begin = next_ * view.disks + from_lane(before_, 0);
    __syncwarp();  // Every lane has read the old cell.
    if (lane() == 0) {
      // Its neighbours have no more use for it, and next sweep's arrivals must find it empty.
      view.cell(next_ ^ 1, number) = {};
      view.cell(next_, number).begin = begin;
      view.cell(next_, number).size = size_;
    }
    return begin;
  }

 private:
  std::uint32_t next_;
  std::uint32_t size_;
  std::uint32_t before_ = 0;
};

}  // namespace activedisks::gpu
