#pragma once

// The checkerboard: who makes trials when. In each sweep the four colours take turns, in a random
// order. A cell owns the disks that it held when the sweep began, in order of id, and applies the
// paper's rule to them.

#include <cstdint>

#include "activedisks/state.hpp"
#include "kernels/rule.hpp"
#include "model/host_device.hpp"
#include "model/random.hpp"

namespace activedisks {

/// Every board of several cells moves when the sweep is a multiple of this.
inline constexpr std::uint64_t longest_shift_period = 256;

/// Free disks need no cells. They are grouped by id instead, this many to a group.
inline constexpr std::uint32_t free_group_size = 128;

/// In diameters. It keeps every Point, and every difference of two, within 32 bits.
inline constexpr double widest_cell = 1024;
/// With two sizes, a GPU needs one of those bits for the species. It is twice the narrowest cell
/// for the longest moves.
inline constexpr double widest_cell_of_two_sizes = 410;
/// In diameters: ten of the longest moves that `Parameters` allows.
inline constexpr double widest_margin = 100;

/// Column and row. Values beyond the board name periodic images.
using CellIndex = Vector2<std::int32_t>;

/// The times that a disk has crossed the board.
using Winding = Vector2<std::int32_t>;

ACTIVEDISKS_SHARED std::int64_t floor_divide(std::int64_t a, std::int64_t positive) {
  return a / positive - (a % positive < 0 ? 1 : 0);
}

/// A rectangle of points, closed below and open above.
struct Bounds {
  Point corner;
  Point size;

  ACTIVEDISKS_SHARED bool contains(Point p) const {
    // What lies below the corner wraps round to a large number.
    const auto offset = vector_cast<std::uint32_t>(p) - vector_cast<std::uint32_t>(corner);
    return offset.x < static_cast<std::uint32_t>(size.x) &&
           offset.y < static_cast<std::uint32_t>(size.y);
  }
};

/// A cell of this size, with `border` added on all four sides.
ACTIVEDISKS_SHARED Bounds widened(Point size, std::int32_t border) {
  return {{-border, -border}, {size.x + 2 * border, size.y + 2 * border}};
}

/// Where a disk lies on the board.
struct Place {
  CellIndex cell;
  Point point;
  Winding winding;
};

/// One side of the box, cut into columns or rows.
struct Axis {
  /// In ticks.
  std::int64_t length;
  /// Even, or 1 on both axes of a box that is not divided.
  std::int32_t cells;

  /// −1, 0 or 1: the image of the board that holds a column or row at most one beyond it.
  ACTIVEDISKS_SHARED std::int32_t image(std::int32_t i) const {
    return (i >= cells ? 1 : 0) - (i < 0 ? 1 : 0);
  }
  /// Where a column or row begins. Widths differ by a tick at most, and the first is the widest.
  ACTIVEDISKS_SHARED std::int64_t edge(std::int32_t i) const {
    return -floor_divide(-i * length, cells);
  }
  ACTIVEDISKS_SHARED std::int32_t width(std::int32_t i) const {
    return static_cast<std::int32_t>(edge(i + 1) - edge(i));
  }
  ACTIVEDISKS_SHARED std::uint32_t least_width() const {
    return static_cast<std::uint32_t>(length / cells);
  }
  ACTIVEDISKS_SHARED bool has_wide_cells() const {
    return length >= std::int64_t{32} * diameter * cells;
  }
};

struct Board {
  Axis x;
  Axis y;
  /// How far a disk may leave its cell within a sweep, in ticks. A lone cell sets no such limit.
  std::int32_t margin;
  SpeciesTable species;

  ACTIVEDISKS_SHARED TickBox box() const { return {x.length, y.length}; }
  ACTIVEDISKS_SHARED std::uint32_t cells() const {
    return static_cast<std::uint32_t>(x.cells * y.cells);
  }
  ACTIVEDISKS_SHARED bool is_one_cell() const { return x.cells == 1; }
  /// Whether Points can cover a cell. They cannot if a box is too thin to divide, and very long.
  bool fits_points() const;

  ACTIVEDISKS_SHARED std::uint32_t number(CellIndex cell) const {
    return static_cast<std::uint32_t>(cell.y * x.cells + cell.x);
  }
  ACTIVEDISKS_SHARED CellIndex index(std::uint32_t number) const {
    const auto columns = static_cast<std::uint32_t>(x.cells);
    return vector_cast<std::int32_t>(Vector2<std::uint32_t>{number % columns, number / columns});
  }

  ACTIVEDISKS_SHARED Winding image(CellIndex cell) const {
    return {x.image(cell.x), y.image(cell.y)};
  }
  ACTIVEDISKS_SHARED CellIndex wrapped(CellIndex cell) const {
    return cell - CellIndex{x.cells * x.image(cell.x), y.cells * y.image(cell.y)};
  }
  ACTIVEDISKS_SHARED Position corner(CellIndex cell) const {
    return {x.edge(cell.x), y.edge(cell.y)};
  }
  ACTIVEDISKS_SHARED Point size(CellIndex cell) const { return {x.width(cell.x), y.width(cell.y)}; }

  /// A bound on each component of a move, with room for its rounding.
  std::int32_t longest_move() const { return margin / 10 + 8; }
  /// A disk of another cell matters only if it is this close to the edge of ours.
  ACTIVEDISKS_SHARED std::int32_t reach() const { return margin + species.widest_contact(); }

  /// The sweeps after which the board moves to a random offset. Wide cells have little edge for
  /// their area, so they wait longer, which spares the CPU the cost of refilling them.
  ACTIVEDISKS_SHARED std::uint64_t shift_period() const {
    return x.has_wide_cells() && y.has_wide_cells() ? longest_shift_period
                                                    : longest_shift_period / 4;
  }

  /// The offset of the board during a sweep. One cell has no edges to move.
  ACTIVEDISKS_SHARED Position shift(Dice dice) const {
    if (is_one_cell()) return {0, 0};
    const Words words = Dice{dice.key, dice.sweep / shift_period()}.roll(Stream::grid_shift);
    return {below(words.a, x.least_width()), below(words.b, y.least_width())};
  }

  ACTIVEDISKS_SHARED Place place(Position position, Position shift) const {
    const Position shifted = position - shift;
    const Position winding{floor_divide(shifted.x, x.length), floor_divide(shifted.y, y.length)};
    const Position inside = shifted - box().times(winding);
    const Position cell{inside.x * x.cells / x.length, inside.y * y.cells / y.length};
    return {vector_cast<std::int32_t>(cell),
            vector_cast<std::int32_t>(inside - corner(vector_cast<std::int32_t>(cell))),
            vector_cast<std::int32_t>(winding)};
  }

  /// Undoes `place`. `origin` is the shift plus the corner of the cell.
  ACTIVEDISKS_SHARED Position position(Position origin, Point point, Winding winding) const {
    return origin + vector_cast<std::int64_t>(point) + box().times(winding);
  }

  ACTIVEDISKS_SHARED std::uint32_t cells_per_colour() const { return cells() / 4; }
  ACTIVEDISKS_SHARED static std::uint32_t colour_of(CellIndex cell) {
    return static_cast<std::uint32_t>((cell.x & 1) + 2 * (cell.y & 1));
  }
  /// The cells of a colour are two apart on both axes, so their margins keep a diameter apart.
  ACTIVEDISKS_SHARED CellIndex cell_of_colour(std::uint32_t colour, std::uint32_t k) const {
    const auto per_row = static_cast<std::uint32_t>(x.cells / 2);
    return {static_cast<std::int32_t>(2 * (k % per_row) + colour % 2),
            static_cast<std::int32_t>(2 * (k / per_row) + colour / 2)};
  }
};

/// The colour that takes each turn of a sweep: one of the 24 orders, two bits to a turn.
struct ColourOrder {
  std::uint32_t bits;

  ACTIVEDISKS_SHARED std::uint32_t operator[](std::uint32_t turn) const {
    return bits >> (2 * turn) & 3;
  }
};

ACTIVEDISKS_SHARED ColourOrder colour_order(Dice dice) {
  std::uint32_t code = below(dice.roll(Stream::colour_order).a, 24);
  std::uint32_t bits = 0;
  // Each colour in turn is inserted at a random place among those before it.
  for (std::uint32_t colour = 1; colour < 4; ++colour) {
    const std::uint32_t place = 2 * (code % (colour + 1));
    code /= colour + 1;
    bits = (bits >> place << 2 | colour) << place | (bits & ((1U << place) - 1));
  }
  return {bits};
}

/// The largest diameter plus twice the margin, which is ten largest moves.
double narrowest_cell(const System& system);

/// The most cells, at least `cell_width` wide, that tile the box in four colours. A side too
/// short for two such cells gets narrower ones if the other is divided.
Board make_board(const System& system, double cell_width);

}  // namespace activedisks
