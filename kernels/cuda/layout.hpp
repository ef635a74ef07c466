#pragma once

// How a system of disks lies in device memory.
//
// The disks and the cells are stored twice over, as two generations. A cell's turn reads its disks
// from one and writes them to the other, and picks up on the way those that have crossed into it.
// So nothing has to be sorted between sweeps, and no cell has a capacity that could overflow.

#include <algorithm>
#include <cstdint>

#include "activedisks/engine.hpp"
#include "kernels/cuda/global.hpp"
#include "kernels/cuda/tile.hpp"
#include "kernels/filter.hpp"
#include "kernels/schedule.hpp"

namespace activedisks::gpu {

inline constexpr std::uint32_t warp_size = 32;
/// In a sweep: one for each colour.
inline constexpr std::uint32_t turns = 4;

/// The most slots that a grid in global memory has for each point.
inline constexpr std::uint32_t slots_per_point = 16;

/// A slot is a square of 2^slot_bits ticks, which holds one centre at most.
inline constexpr int slot_bits = 20;

/// A square of this many slots a side covers every disk that can touch a given one.
ACTIVEDISKS_SHARED constexpr std::uint32_t window_for(std::int32_t contact) {
  return (2 * contact >> slot_bits) + 2;
}

/// A lone cell sets no margin. This one only keeps points within their bits, and to meet it a disk
/// would need fourteen of the longest moves in one sweep.
inline constexpr auto lone_margin = static_cast<std::int32_t>(1.4 * widest_margin * diameter);
static_assert(widest_cell * diameter + 2.0 * lone_margin < 0x1p31);

/// If there are two sizes, the stored points of the larger disks have this added to y. So a point
/// tells its disk's size wherever it is copied or moved.
inline constexpr std::int32_t large_mark = 1 << 30;
/// No point that a move aims at is lower than this, or as high as its marked copy.
inline constexpr auto lowest_point = static_cast<std::int32_t>(-1.5 * widest_margin * diameter);
static_assert(widest_cell_of_two_sizes * diameter - 2.0 * lowest_point < large_mark);

/// Reads those marks.
struct Marks {
  std::int32_t highest_unmarked;

  ACTIVEDISKS_SHARED static constexpr Marks of(bool two_sizes) {
    return {two_sizes ? lowest_point + large_mark - 1 : INT32_MAX};
  }
  ACTIVEDISKS_SHARED Species species(Point stored) const {
    return stored.y > highest_unmarked ? Species::b : Species::a;
  }
  ACTIVEDISKS_SHARED Point centre(Point stored) const {
    return {stored.x, stored.y > highest_unmarked ? stored.y - large_mark : stored.y};
  }
};

/// The turn about to be taken. A graph's arguments are frozen, so this is read from memory.
struct Clock {
  Dice dice;
  ColourOrder colours;
  /// A bit for each colour that has had its turn in this sweep.
  std::uint32_t done;
  /// How much of the Spare the cells of this turn have taken.
  std::uint64_t points_taken;
  std::uint64_t slots_taken;
};

/// In an id: the disk has crossed into another cell.
inline constexpr std::uint32_t departed = 1U << 31;

/// A cell as a turn leaves it. Its members in the next sweep are the disks of its range that have
/// not departed, and its arrivals. All zeros is an empty cell.
struct alignas(16) Cell {
  /// The range, which is in order of id.
  std::uint32_t begin;
  std::uint32_t size;
  std::uint32_t members;
  /// The head of a list that runs through `links`. A link is one more than a disk's index.
  std::uint32_t arrivals;
  /// By axis, the lengths of its rims at the low side and at the high side.
  std::uint32_t rims[2][2];
};

/// Global memory for the cells of one turn that do not fit in their tiles.
/// Each takes a multiple of four slots, so that its grid can be zeroed 16 bytes at a time.
struct Spare {
  Global<Point> points;
  Global<std::uint32_t> loose;
  Global<std::uint32_t> slots;
};

/// How full the cells were when the disks were last dealt.
struct Crowding {
  static constexpr std::uint32_t bin_width = 8;
  /// The last is for cells that no tile could hold.
  static constexpr std::uint32_t bins = 256;

  /// The disks in cells of 1 to 8 members, of 9 to 16, and so on.
  std::uint32_t disks[bins];
  /// By colour: the cells that have been put at the back of its queue, and at the front.
  std::uint32_t queued[turns][2];
};

/// What the sweeps of a leg add up.
struct Totals {
  Counters counters;
  std::uint64_t trials_outside_tiles;
};

/// One system, as the kernels see it. The host sends it afresh with each task.
struct alignas(16) BoardView {
  std::uint32_t disks;
  Rule rule;
  Filter filter;
  SpeciesTable species;
  Global<const std::uint32_t> poisson;
  /// One for each turn of a sweep. A launch winds the next one, which nobody is reading.
  Global<Clock> clocks;
  /// Once its clock has reached this sweep, it rests while others go on.
  std::uint64_t end;
  Global<Totals> totals;

  /// Null, unless the disks are free. Then they stay here and in `phases`, in order of id, and the
  /// rest is not used.
  Global<Position> free_positions;

  Board board;
  Marks marks;
  /// Of the columns, and then of the rows.
  Global<const std::int32_t> widths[2];
  Global<const std::int64_t> edges[2];

  // Each of these holds generation 0 and then generation 1. A sweep reads that of its parity.
  Global<Cell> cells;
  /// From the corner of the cell that the disk belongs to, and marked.
  Global<Point> points;
  Global<Phase> phases;
  Global<std::uint32_t> ids;
  Global<std::uint32_t> links;
  /// Copies of the points near a cell's sides, for its neighbours' halos. For each axis a cell has
  /// `rim_room` places a disk, which the low side fills from one end and the high from the other.
  Global<Point> rims[2];
  std::uint32_t rim_room;
  /// The disks that have been given a range, for each generation.
  Global<std::uint32_t> filled;

  /// By id.
  Global<Winding> windings;
  /// Where the board lies.
  Position shift;

  /// By colour, its cells in the order in which a launch starts them. A launch lasts as long as its
  /// fullest cell, so those with more members than `crowded` come first.
  Global<CellIndex> queues;
  std::uint32_t crowded;
  Global<Crowding> crowding;

  /// A cell's grid: the slots in a row, the slot of the cell's corner, and all its slots.
  std::uint32_t grid_pitch;
  std::uint32_t grid_origin;
  std::uint32_t grid_slots;
  Spare spare;

  /// The kernels for the paper's model know no other rule, and no filter.
  bool is_plain() const { return rule.steps == StepRule::walk && filter.is_open(); }
  ACTIVEDISKS_SHARED bool is_free() const { return !free_positions.is_null(); }
  ACTIVEDISKS_SHARED std::uint32_t free_groups() const {
    return (disks + free_group_size - 1) / free_group_size;
  }
  /// Those of one launch of a sweep.
  std::uint32_t blocks() const {
    return is_free() ? free_groups() : std::max(1U, board.cells_per_colour());
  }

  ACTIVEDISKS_SHARED Point size(CellIndex index) const {
    return {widths[0][index.x], widths[1][index.y]};
  }
  ACTIVEDISKS_SHARED Position corner(CellIndex index) const {
    return {edges[0][index.x], edges[1][index.y]};
  }
  ACTIVEDISKS_SHARED CellIndex* queue(std::uint32_t colour) const {
    return queues + colour * board.cells_per_colour();
  }
  ACTIVEDISKS_SHARED Cell& cell(std::uint32_t generation, std::uint32_t number) const {
    return cells[generation * board.cells() + number];
  }
};

/// A tile begins with a copy of the view. This is the rest, which a TileLayout divides.
constexpr std::uint32_t beside_view(std::uint32_t tile_bytes) {
  return tile_bytes - sizeof(BoardView);
}

ACTIVEDISKS_SHARED std::uint32_t generation_of(std::uint64_t sweep) { return sweep % 2; }

}  // namespace activedisks::gpu
